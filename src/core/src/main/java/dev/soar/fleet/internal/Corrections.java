package dev.soar.fleet.internal;

import static dev.soar.fleet.internal.Deviation.GAIN;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a site's {@link Calibration}, as it stands between two reviews: it puts readings on the
 * scale of the probes' consensus, and puts the level on that of the reference.
 */
final class Corrections {
  /** The variance of a reading from a probe that has yet to be compared, in typical variances. */
  private static final double UNCALIBRATED = 10;

  /** A probe that follows less of the signal than this says nothing of the level. */
  private static final double LEAST_GAIN = 0.2;

  /**
   * Errors are measured after a wandering offset has taken up most of what lingers. This restores
   * that.
   */
  private static final double LINGERING = 3;

  /** A probe has a say from this share of an equal vote. */
  private static final double LEAST_VOTE = 0.05;

  private final Calibration calibration;
  private final Pace pace;
  private final int reference;
  private final int referencePlace;

  /** The reference, or else the consensus, less the mix of probes that the level rests on. */
  private final Deviation mixError;

  Corrections(Calibration calibration, Pace pace, int reference) {
    this.calibration = calibration;
    this.pace = pace;
    this.reference = reference;
    referencePlace = calibration.placeOf(reference);
    List<Probe> probes = calibration.probes();
    double[] weights = new double[probes.size()];
    double total = probes.stream().mapToDouble(probe -> probe.share).sum();
    Arrays.setAll(
        weights, place -> (place == referencePlace ? 1 : 0) - probes.get(place).share / total);
    mixError = calibration.deviation(IntStream.range(0, weights.length).toArray(), weights);
  }

  boolean hasReference() {
    return referencePlace >= 0;
  }

  /**
   * What a reading says of the level, which is expected to be near this. Its variance is infinite
   * if it says nothing.
   */
  Estimate of(Reading reading, double expected) {
    int place = calibration.placeOf(reading.source());
    if (place < 0) {
      return new Estimate(reading.value(), UNCALIBRATED * calibration.noises().typical());
    }
    Estimate deviation = deviation(place, reading.time(), expected);
    double gain = gain(place);
    Probe probe = calibration.probes().get(place);
    return Math.abs(gain) < LEAST_GAIN || probe.isFrozen(calibration.noises().typical())
        ? new Estimate(expected, Double.POSITIVE_INFINITY)
        : new Estimate(
            expected + (reading.value() - shrunk(deviation) - expected) / gain,
            (calibration.noiseOf(place, reference) + deviation.variance()) / square(gain));
  }

  /**
   * The variance that a reading of this source would have, apart from any doubt about its
   * calibration.
   */
  double noiseOf(int source) {
    int place = calibration.placeOf(source);
    return place < 0
        ? calibration.noises().typical()
        : calibration.noiseOf(place, reference)
            / square(Math.max(LEAST_GAIN / 4, Math.abs(gain(place))));
  }

  /** What is being subtracted from the readings of the first so many probes. */
  double[] subtracted(int probes, long time, double level) {
    return IntStream.range(0, probes)
        .mapToDouble(place -> shrunk(deviation(place, time, level)))
        .toArray();
  }

  /** The median of the voting probes' latest readings, corrected, with their scatter about it. */
  @Nullable Estimate ofLatest(List<Reading> waiting, double expected) {
    Map<Integer, Reading> latest = new HashMap<>();
    for (Probe probe : calibration.probes()) {
      if (probe.vote * calibration.probes().size() > LEAST_VOTE) {
        latest.put(
            probe.source, new Reading(probe.source, calibration.time(), true, probe.lastValue()));
      }
    }
    waiting.forEach(reading -> latest.replace(reading.source(), reading));
    double[] values =
        latest.values().stream()
            .map(reading -> of(reading, expected))
            .filter(it -> Double.isFinite(it.variance()))
            .mapToDouble(Estimate::mean)
            .toArray();
    if (values.length == 0) {
      return null;
    }
    double median = Consensus.median(Arrays.stream(values));
    return new Estimate(
        median,
        calibration.noises().typical()
            + 2 * Consensus.median(Arrays.stream(values).map(value -> square(value - median))));
  }

  /** The doubt about the level that more readings from the same probes would not remove. */
  double doubt(long time, double level) {
    double variance = mixError.at(stepsTo(time), level - calibration.centre()).variance();
    return hasReference() ? variance : variance + disagreement(time, level);
  }

  /**
   * With no reference, the probes are a sample of all that could have been installed. This is the
   * variance of their mean, from how far they differ.
   */
  double disagreement(long time, double level) {
    double scatter = 0;
    double squaredVotes = 0;
    for (int place = 0; place < calibration.probes().size(); place++) {
      double vote = calibration.probes().get(place).vote;
      Estimate deviation = deviation(place, time, level);
      scatter += vote * square(deviation.mean());
      squaredVotes += square(vote);
    }
    // The scatter of a few probes understates that of all, as Student's t allows.
    return (scatter * (1 + 3 * squaredVotes) + lingering())
        * squaredVotes
        / Math.max(0.5, 1 - squaredVotes);
  }

  /**
   * The part of a typical probe's noise that lingers, and so is taken for the signal as far as the
   * probes share it.
   */
  private double lingering() {
    List<Probe> probes = calibration.probes();
    double persistence = Consensus.median(probes.stream().mapToDouble(probe -> probe.persistence));
    return probes.size() < Consensus.QUORUM
        ? 0
        : Math.max(0, Math.min(1, LINGERING * persistence)) * calibration.noises().typical();
  }

  /** The level as the reference would read it, with all the doubt about it. */
  Estimate finish(Estimate level, long time) {
    double variance = doubt(time, level.mean());
    return hasReference()
        ? new Estimate(
            level.mean() + shrunk(deviation(referencePlace, time, level.mean())),
            square(gain(referencePlace)) * level.variance() + variance + unexplained())
        : new Estimate(level.mean(), level.variance() + variance);
  }

  /**
   * A reference that seems noisier than the probes is showing an error that they share, such as a
   * lag.
   */
  private double unexplained() {
    return Math.max(
        0, calibration.probes().get(referencePlace).noise.value() - calibration.noises().typical());
  }

  private Estimate deviation(int place, long time, double level) {
    return calibration.deviation(place).at(stepsTo(time), level - calibration.centre());
  }

  private double gain(int place) {
    return 1 + shrunk(calibration.deviation(place).term(GAIN));
  }

  /** A drift is not followed for longer than it has been seen. */
  private double stepsTo(long time) {
    return Math.max(
        -calibration.now(),
        Math.min(calibration.now(), pace.steps((double) (time - calibration.time()))));
  }

  /** Most probes are right, so a deviation that may be chance is not corrected for. */
  private static double shrunk(Estimate deviation) {
    return deviation.mean() == 0
        ? 0
        : deviation.mean() / (1 + square(2 * deviation.variance() / square(deviation.mean())));
  }
}
