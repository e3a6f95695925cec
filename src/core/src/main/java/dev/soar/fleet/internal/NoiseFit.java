package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Learns each probe's noise at one site, from how far each calibrated reading lies from the line
 * between its two neighbours in time. That residual holds the three probes' noise, and a little of
 * the level's own movement.
 *
 * <pre>
 * typical double, resolution double, Variance, has a previous reading boolean, [Reading]
 * </pre>
 */
final class NoiseFit {
  /**
   * A residual of more squared standard deviations than this is a spike, and counts as the second
   * figure.
   */
  private static final double MOST_SURPRISE = 16;

  private static final double SPIKE = 5;

  /** No probe is taken to be quieter than this share of the typical one. */
  private static final double LEAST_SHARE = 1e-4;

  /**
   * A fouled probe is quiet too. So one counts as quieter than this share of the typical one only
   * as far as its gain is known, to within about the root of the second figure.
   */
  private static final double UNPROVEN_SHARE = 0.5;

  private static final double PROVEN_GAIN = 0.02;

  private double typical;

  /** The least change between two readings in a row, which shows how coarsely they are rounded. */
  private double resolution;

  private final Variance movement;
  private @Nullable Reading previous;

  NoiseFit(double guess) {
    typical = guess;
    movement = new Variance(guess / 10);
  }

  /** The variance of the median probe's readings. */
  double typical() {
    return typical;
  }

  /** The probe's noise, drawn toward the typical one unless it clearly differs. */
  double shrunk(Probe probe) {
    double gap = log(probe.noise.value() / typical);
    return typical * exp(gap * square(gap) / (square(gap) + 2 * probe.noise.logVariance()));
  }

  double trusted(Probe probe, double gainVariance) {
    return Math.max(
        shrunk(probe), typical * UNPROVEN_SHARE * Math.min(1, gainVariance / PROVEN_GAIN));
  }

  /** Takes the steps from the previous reading to this one, and from this one to the next. */
  void learn(Calibration calibration, Reading reading, Reading next, double since, double until) {
    Reading last = previous;
    previous = reading;
    if (last == null) {
      return;
    }
    double change = Math.abs(reading.value() - last.value());
    resolution = change > 0 && (resolution == 0 || change < resolution) ? change : resolution;
    double toNext = since + until > 0 ? since / (since + until) : 0.5;
    Reading[] three = {last, reading, next};
    double[] factors = {toNext - 1, 1, -toNext};
    Map<Variance, Double> parts = new LinkedHashMap<>();
    parts.put(movement, movement.value() * toNext * until);
    double residual = 0;
    for (int index = 0; index < three.length; index++) {
      Estimate corrected = calibration.corrected(three[index]);
      Probe probe =
          corrected == null
              ? null
              : calibration.probes().get(calibration.placeOf(three[index].source()));
      if (corrected == null || probe == null || (index == 1 && probe.readings == 1)) {
        return;
      }
      residual += factors[index] * corrected.mean();
      parts.merge(probe.noise, square(factors[index]) * probe.noise.value(), Double::sum);
    }
    double variance = parts.values().stream().mapToDouble(part -> part).sum();
    double surprise =
        square(residual) > MOST_SURPRISE * variance ? SPIKE : square(residual) / variance;
    double least = Math.max(LEAST_SHARE * typical, Math.min(typical, square(resolution) / 12));
    parts.forEach(
        (part, size) ->
            part.learn(
                size / variance, surprise, part.equals(movement) ? LEAST_SHARE * typical : least));
  }

  /** Takes the typical noise anew from these probes. */
  void review(List<Probe> probes) {
    // Two probes that read together show only the sum of their noises, so their own steps share it
    // out.
    for (int place = 0; probes.size() == 2 && place < 2; place++) {
      Probe probe = probes.get(place);
      if (probe.readings > ProbeFinding.LEAST_READINGS
          && probe.mostNoise() > 0
          && 4 * probe.mostNoise() < probes.get(1 - place).mostNoise()) {
        probe.noise.limitTo(probe.mostNoise());
      }
    }
    double[] sorted = probes.stream().mapToDouble(probe -> probe.noise.value()).sorted().toArray();
    typical = Math.max(1e-200, sorted[sorted.length / 2]);
  }

  void write(ByteWriter out) {
    out.writeDoubles(typical, resolution);
    movement.write(out);
    out.writeBoolean(previous != null);
    if (previous != null) {
      previous.write(out, 0);
    }
  }

  void read(ByteReader in) {
    typical = in.readDouble();
    resolution = in.readDouble();
    movement.read(in);
    previous = in.readBoolean() ? Reading.read(in, 0) : null;
  }
}
