package dev.soar.fleet.internal;

import static dev.soar.fleet.internal.Deviation.DRIFT;
import static dev.soar.fleet.internal.Deviation.GAIN;
import static dev.soar.fleet.internal.Deviation.OFFSET;
import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one site shows of one probe, or several sites together. Its offset and gain are against the
 * reference, or else the consensus.
 *
 * @param bias how far its offset stands out, in typical standard deviations; null where nothing can
 *     say
 * @param drift the same for how far that has moved
 * @param loudness the logarithm of its variance over the other probes'
 */
record ProbeFinding(
    Estimate offset,
    Estimate gain,
    boolean flat,
    boolean wasBiased,
    boolean wasDrifting,
    double variance,
    long readings,
    @Nullable Estimate bias,
    @Nullable Estimate drift,
    @Nullable Estimate loudness) {

  /** With fewer readings, a loud neighbour's noise may still be taken for its own. */
  static final int LEAST_READINGS = 20;

  static ProbeFinding of(Site site, Calibration calibration, Jury jury, int place, int reference) {
    Probe probe = calibration.probes().get(place);
    int standard = calibration.placeOf(reference);
    Deviation own =
        standard < 0
            ? calibration.deviation(place)
            : calibration.deviation(new int[] {place, standard}, new double[] {1, -1});
    double standardGain =
        standard < 0 ? 1 : Math.max(0.2, 1 + calibration.deviation(standard).term(GAIN).mean());
    Estimate gain = own.term(GAIN).times(1 / standardGain);
    Estimate drift = excess(jury, place, DRIFT, standard < 0 ? null : own);
    return new ProbeFinding(
        calibration.offsetOf(own),
        probe.isFrozen(calibration.noises().typical())
            ? new Estimate(0, 0)
            : new Estimate(1 + gain.mean(), gain.variance()),
        probe.flat
            || (standard >= 0
                && 1 + gain.mean() + Health.SHOWN * Math.sqrt(gain.variance()) < Jury.LEAST_GAIN),
        probe.biased,
        probe.drifting,
        probe.noise.value() * site.noiseScale(),
        probe.readings,
        excess(jury, place, OFFSET, standard < 0 ? null : own),
        drift == null
            ? null
            : drift.times(
                standard < 0 && !hasMoved(probe, calibration.offsetOf(own), jury)
                    ? 0
                    : calibration.driftSpan(probe.firstAt)
                        / Math.max(1e-9, calibration.driftSpan(0))),
        loudness(probe, jury, calibration.noises().typical()));
  }

  /** Lingering errors have trends too, but do not get far. */
  private static boolean hasMoved(Probe probe, Estimate offset, Jury jury) {
    return new Estimate(offset.mean() - probe.usualOffset, jury.restlessness() + offset.variance())
        .exceeds(0, probe.drifting ? 1 : Health.SHOWN - 1);
  }

  /**
   * The other probes may show a fault sooner than a reference that is seldom read, unless it sides
   * with the probe.
   */
  private static @Nullable Estimate excess(
      Jury jury, int place, int term, @Nullable Deviation fromReference) {
    Estimate byPeers = jury.excess(place, term);
    if (fromReference == null) {
      return byPeers;
    }
    Estimate byReference = jury.lingering(jury.inNoise(fromReference, term), term);
    return byPeers != null
            && byPeers.variance() < byReference.variance()
            && byReference.mean() / byPeers.mean() > 0.7
            && byReference.exceeds(Jury.TOLERANCE, 2)
            && !byReference.exceeds(Jury.TOLERANCE, Health.SHOWN)
        ? byPeers
        : byReference;
  }

  /**
   * Against the upper median of the others, so that one which is fouled and quiet makes no other
   * look loud.
   */
  private static @Nullable Estimate loudness(Probe probe, Jury jury, double typical) {
    List<Probe> others =
        jury.probes().stream()
            .filter(other -> other.source != probe.source)
            .sorted(Comparator.comparingDouble(other -> other.noise.value()))
            .toList();
    // One other is enough if it has been seen to follow the signal.
    boolean enough =
        others.size() >= Consensus.QUORUM - 1
            || others.stream()
                .anyMatch(
                    other ->
                        !other.flat
                            && other.hasSeenMovement(typical)
                            && other.plainGain() > 2 * Jury.LEAST_GAIN
                            && other.readings >= LEAST_READINGS);
    if (!enough || probe.readings < LEAST_READINGS) {
      return null;
    }
    Probe usual = others.get(others.size() / 2);
    double own = Math.max(1e-300, Math.min(probe.noise.value(), probe.mostNoise()));
    // Two probes that read together can be given each other's noise. At one rate, their own steps
    // hold the same movement, and so show whose it is.
    boolean sameRate = Math.abs(probe.usualGap - usual.usualGap) < usual.usualGap / 2;
    double theirs =
        Math.max(
            usual.noise.value(),
            sameRate ? Math.min(own, usual.mostNoise() - (probe.mostNoise() - own)) : 0);
    return new Estimate(log(own / theirs), probe.noise.logVariance() + usual.noise.logVariance());
  }

  boolean isBiased() {
    return isShown(bias, wasBiased);
  }

  boolean isDrifting() {
    return isShown(drift, wasDrifting);
  }

  /**
   * A fault needs strong evidence at first, and far less to stand, so that an alert does not flap.
   */
  private boolean isShown(@Nullable Estimate excess, boolean standing) {
    return excess != null
        && 2 * readings >= LEAST_READINGS
        && excess.exceeds(Jury.TOLERANCE, standing ? 1 : Health.SHOWN);
  }

  ProbeFinding pooledWith(ProbeFinding other) {
    long both = readings + other.readings;
    return new ProbeFinding(
        offset.pooledWith(other.offset),
        gain.pooledWith(other.gain),
        flat || other.flat,
        wasBiased || other.wasBiased,
        wasDrifting || other.wasDrifting,
        variance + (other.variance - variance) * (double) other.readings / (double) both,
        both,
        pooled(bias, other.bias),
        pooled(drift, other.drift),
        pooled(loudness, other.loudness));
  }

  private static @Nullable Estimate pooled(@Nullable Estimate one, @Nullable Estimate other) {
    return one == null ? other : other == null ? one : one.pooledWith(other);
  }
}
