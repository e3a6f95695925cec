package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;

/**
 * Intervals and a winner that stay valid however often they are looked at.
 *
 * <p>Both use Robbins' normal mixture: an estimate with r times the precision of the mixing
 * distribution ever strays z standard errors, where z² = (1 + 1/r)(ln(1 + r) − 2 ln α), with a
 * chance of at most α. That is then widened as Student's t is, since variances are estimated.
 */
public final class StoppingRule {
  /** The readings at which the boundary is tightest. It loosens slowly on either side. */
  private static final double MIXING_READINGS = 10;

  /** With fewer readings than this, a run of luck in yes-or-no rewards passes for no noise. */
  private static final int LEAST_READINGS = 30;

  private StoppingRule() {}

  /** The half-width of an interval about an arm's mean. */
  public static double margin(FittedModel model, Belief belief, double confidence) {
    // The level of the whole panel is uncertain too, although that cancels between arms.
    double level = 0;
    for (SourceFit source : model.sources()) {
      double imbalance = Math.max(0, source.panelShare() - source.usualShare());
      level += imbalance * imbalance * source.offsetVariance();
    }
    double risk = 1 - confidence;
    return Math.sqrt(
        belief.variance() * squaredBoundary(model.pooled(), belief.count(), risk)
            + level * squaredBoundary(model.pooled(), 1, risk));
  }

  /** The leader, if it is shown to be within the tolerance of every other arm; else -1. */
  public static int winner(Problem problem, FittedModel model, Evidence evidence) {
    PooledFit pooled = model.pooled();
    if (model.leader() < 0
        || !pooled.varied()
        || pooled.count() < LEAST_READINGS + problem.arms().size()) {
      return -1;
    }
    Belief leader = model.unshrunkBelief(evidence.arm(model.leader()));
    for (int arm : problem.arms()) {
      if (arm == model.leader()) {
        continue;
      }
      Belief rival = model.unshrunkBelief(evidence.arm(arm));
      double lead =
          problem.sign() * (leader.mean() - rival.mean()) + problem.strategy().tolerance();
      double readings = Math.min(leader.count(), rival.count());
      double variance = leader.variance() + rival.variance();
      if (!rival.known()
          || lead <= 0
          || lead * lead <= variance * squaredThreshold(problem, pooled, readings)) {
        return -1;
      }
    }
    return model.leader();
  }

  /** The squared standard errors by which a winner must lead an arm with this many readings. */
  public static double squaredThreshold(Problem problem, PooledFit pooled, double readings) {
    // Each arm may wrongly pass the best, and only one of the boundary's two sides does that.
    double risk = 2 * (1 - problem.strategy().confidence()) / problem.arms().size();
    return squaredBoundary(pooled, readings, risk);
  }

  private static double squaredBoundary(PooledFit pooled, double readings, double risk) {
    double precision = Math.max(1, readings / MIXING_READINGS);
    double normal = (1 + 1 / precision) * (log(1 + precision) - 2 * log(risk));
    double degrees = Math.max(1, pooled.count() / pooled.tailFactor());
    return degrees * (exp(normal / degrees) - 1);
  }
}
