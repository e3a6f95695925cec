package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Consensus;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** First guesses from a site's first readings, which are in order of time. */
record WarmUp(List<Reading> readings) {
  /** The changes between a probe's successive readings that give a first idea of the noise. */
  private static final int LEAST_CHANGES = 6;

  /** For normal noise, the median squared change is this many variances. */
  private static final double MEDIAN_CHANGE = 0.91;

  /** The noise of readings that have never varied, as a share of their size. */
  private static final double NO_NOISE = 1e-6;

  /** The median of each probe's latest reading. */
  double level() {
    Map<Integer, Double> latest = new HashMap<>();
    readings.forEach(reading -> latest.put(reading.source(), reading.value()));
    return Consensus.median(latest.values().stream().mapToDouble(value -> value));
  }

  boolean isComplete() {
    return changes().length >= LEAST_CHANGES;
  }

  boolean hasVaried() {
    return Arrays.stream(changes()).anyMatch(change -> change > 0);
  }

  /** A guess at a reading's variance, which holds the level's movement too. */
  double noise() {
    double[] changes = changes();
    double[] moved = Arrays.stream(changes).filter(change -> change > 0).toArray();
    double least = Math.max(1e-100, square(NO_NOISE * level()));
    return moved.length == 0
        ? least
        : Math.max(
            1e-100,
            Consensus.median(Arrays.stream(moved)) / MEDIAN_CHANGE * moved.length / changes.length);
  }

  private double[] changes() {
    Map<Integer, Double> latest = new HashMap<>();
    DoubleStream.Builder changes = DoubleStream.builder();
    for (Reading reading : readings) {
      Double before = latest.put(reading.source(), reading.value());
      if (before != null) {
        changes.add(square(reading.value() - before));
      }
    }
    return changes.build().toArray();
  }
}
