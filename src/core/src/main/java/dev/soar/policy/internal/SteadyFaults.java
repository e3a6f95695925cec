package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.FreshFit;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.SourceFit;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds biased and noisy sources in a fit. A level that moves would fake both, so it then finds
 * none.
 */
final class SteadyFaults {
  /** The standard errors that show a fault. */
  private static final double SHOWN = 4.5;

  /** The offset that is no fault, in standard deviations of a typical reading. */
  private static final double TOLERANCE = 0.5;

  /** A source is noisy once it is shown to have this many times the typical variance. */
  private static final double NOISY = 2.5;

  private static final int LEAST_READINGS = 10;

  private final AdditiveModel live;
  private final FreshFit fit;
  private final List<Integer> judged;
  private final int typical;
  private final @Nullable Consensus offsets;

  SteadyFaults(AdditiveModel live, FreshFit fit, boolean measurements) {
    this.live = live;
    this.fit = fit;
    Problem problem = live.problem();
    boolean steady =
        measurements
            && problem.screened()
            && !live.levelMoves()
            && !live.levelSeenToMove()
            && !problem.reach().isLimited();
    judged =
        problem.sources().stream()
            .filter(
                source ->
                    steady
                        && readings(source) >= LEAST_READINGS
                        && fit.variance(source) > 0
                        && !fit.responses().of(source).isMuted())
            .sorted(Comparator.comparingDouble(fit::variance))
            .toList();
    typical = judged.isEmpty() ? -1 : judged.get(judged.size() / 2);
    if (judged.contains(problem.reference())) {
      offsets = new Consensus(0, offset(problem.reference()).variance(), 0);
    } else {
      offsets =
          judged.size() < Consensus.QUORUM
              ? null
              : Consensus.of(judged.stream().map(this::offset).toList());
    }
  }

  /** The source's flags, each with its phrase. */
  Map<String, String> of(int source) {
    Map<String, String> faults = new LinkedHashMap<>();
    int reference = live.problem().reference();
    if (source == reference || !judged.contains(source)) {
      return faults;
    }
    if (offsets != null
        && offsets
            .excess(offset(source))
            .exceeds(TOLERANCE * Math.sqrt(fit.variance(typical)), SHOWN)) {
      faults.put(
          SourceFlag.BIASED,
          SourceFlag.biased(
              offset(source).mean() - offsets.centre(),
              judged.contains(reference) ? "the reference" : "the other sources"));
    }
    Estimate loudness =
        new Estimate(
            log(fit.variance(source) / fit.variance(typical)),
            2 * fit.model().pooled().tailFactor() * (1 / readings(source) + 1 / readings(typical)));
    if (judged.size() >= Consensus.QUORUM
        && loudness.mean() > 0
        && loudness.exceeds(log(NOISY), SHOWN - 1)) {
      faults.put(SourceFlag.NOISY, SourceFlag.noisy(loudness.mean()));
    }
    return faults;
  }

  private Estimate offset(int source) {
    SourceFit found = fit.model().source(source);
    return new Estimate(found.offset(), found.offsetVariance());
  }

  private double readings(int source) {
    return (double) live.evidence().source(source).readings();
  }
}
