package dev.soar.fleet.internal;

import java.util.Comparator;
import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import java.util.List;
import org.jspecify.annotations.Nullable;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.fleet.internal.Deviation.OFFSET;
import static dev.soar.fleet.internal.Deviation.DRIFT;
import static dev.soar.fleet.internal.Deviation.GAIN;

/**
 * What one site shows of one probe, or several sites together. Its offset and gain are against the
 * reference, or else the consensus.
 *
 * @param bias how far its offset stands out, in typical standard deviations; null where nothing can say
 * @param drift the same for how far that has moved
 * @param loudness the logarithm of its variance over the other probes'
 */
record ProbeFinding(
    Estimate offset,
    Estimate gain,
    double variance,
    long readings,
    @Nullable Estimate bias,
    @Nullable Estimate drift,
    @Nullable Estimate loudness) {

  static ProbeFinding of(Site site, Calibration calibration, Jury jury, int place, int reference) {
    Probe probe = calibration.probes().get(place);
    int standard = calibration.placeOf(reference);
    Deviation own =
        standard < 0 ? calibration.deviation(place) : calibration.deviation(new int[] {place, standard}, new double[] {1, -1});
    double standardGain = standard < 0 ? 1 : Math.max(0.2, 1 + calibration.deviation(standard).term(GAIN).mean());
    Estimate gain = own.term(GAIN).times(1 / standardGain);
    Estimate drift = excess(jury, place, DRIFT, standard < 0 ? null : own);
    return new ProbeFinding(
        own.term(OFFSET),
        new Estimate(1 + gain.mean(), gain.variance()),
        probe.noise.value() * site.noiseScale(),
        probe.readings,
        excess(jury, place, OFFSET, standard < 0 ? null : own),
        drift == null ? null : drift.times(calibration.driftSpan(probe.firstAt) / Math.max(1e-9, calibration.driftSpan(0))),
        loudness(probe, jury));
  }

  /** The other probes may show a fault sooner than a reference that is seldom read, unless it sides with the probe. */
  private static @Nullable Estimate excess(Jury jury, int place, int term, @Nullable Deviation fromReference) {
    Estimate byPeers = jury.excess(place, term);
    if (fromReference == null) {
      return byPeers;
    }
    Estimate byReference = jury.inNoise(fromReference.term(term), term);
    return byPeers != null
            && byPeers.variance() < byReference.variance()
            && byReference.mean() / byPeers.mean() > 0.7
            && byReference.exceeds(Jury.TOLERANCE, 2)
            && !byReference.exceeds(Jury.TOLERANCE, Health.SHOWN)
        ? byPeers
        : byReference;
  }

  /** Against the upper median of the others, so that one which is fouled and quiet makes no other look loud. */
  private static @Nullable Estimate loudness(Probe probe, Jury jury) {
    List<Probe> others =
        jury.probes().stream()
            .filter(other -> other.source != probe.source)
            .sorted(Comparator.comparingDouble(other -> other.noise.value()))
            .toList();
    if (others.size() < Consensus.QUORUM - 1) {
      return null;
    }
    Variance usual = others.get(others.size() / 2).noise;
    return new Estimate(log(probe.noise.value() / usual.value()), probe.noise.logVariance() + usual.logVariance());
  }

  ProbeFinding pooledWith(ProbeFinding other) {
    long both = readings + other.readings;
    return new ProbeFinding(
        offset.pooledWith(other.offset),
        gain.pooledWith(other.gain),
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
