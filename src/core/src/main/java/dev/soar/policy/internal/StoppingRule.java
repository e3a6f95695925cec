package dev.soar.policy.internal;

import static dev.soar.policy.internal.PortableMath.exp;
import static dev.soar.policy.internal.PortableMath.log;

/**
 * Intervals and a winner that stay valid however often they are looked at.
 *
 * <p>Both use Robbins' normal mixture: an estimate with r times the precision of the mixing
 * distribution ever strays z standard errors, where z² = (1 + 1/r)(ln(1 + r) − 2 ln α), with a
 * chance of at most α. That is then widened as Student's t is, since variances are estimated.
 */
final class StoppingRule {
  /** The readings at which the boundary is tightest. It loosens slowly on either side. */
  private static final double MIXING_READINGS = 10;

  /** With fewer readings than this, a run of luck in yes-or-no rewards passes for no noise. */
  private static final int LEAST_READINGS = 30;

  private StoppingRule() {}

  /** The half-width of an interval about an arm's mean. */
  static double margin(Model model, Belief belief, double confidence) {
    // The level of the whole panel is uncertain too, although that cancels between arms.
    double level = 0;
    for (int source = 0; source < model.sourceSlots(); source++) {
      double imbalance = Math.max(0, model.panelShare(source) - model.usualShare(source));
      level += imbalance * imbalance * model.offsetVariance(source);
    }
    double risk = 1 - confidence;
    return Math.sqrt(
        belief.variance() * squaredBoundary(model, belief.count(), risk)
            + level * squaredBoundary(model, 1, risk));
  }

  /** The leader, if it is shown to be within the tolerance of every other arm; else -1. */
  static int winner(Knowledge knowledge) {
    Model model = knowledge.model;
    Roster roster = knowledge.roster;
    if (model.leader < 0 || !model.varied || model.count < LEAST_READINGS + roster.arms.length) {
      return -1;
    }
    Belief leader = model.plainBelief(knowledge.evidence.arm(model.leader));
    for (int arm : roster.arms) {
      if (arm == model.leader) {
        continue;
      }
      Belief rival = model.plainBelief(knowledge.evidence.arm(arm));
      double lead = roster.sign * (leader.mean() - rival.mean()) + roster.strategy.tolerance();
      double readings = Math.min(leader.count(), rival.count());
      double variance = leader.variance() + rival.variance();
      if (!rival.known()
          || lead <= 0
          || lead * lead <= variance * squaredThreshold(knowledge, readings)) {
        return -1;
      }
    }
    return model.leader;
  }

  /** The squared standard errors by which a winner must lead an arm with this many readings. */
  static double squaredThreshold(Knowledge knowledge, double readings) {
    // Each arm may wrongly pass the best, and only one of the boundary's two sides does that.
    double risk = 2 * (1 - knowledge.roster.strategy.confidence()) / knowledge.roster.arms.length;
    return squaredBoundary(knowledge.model, readings, risk);
  }

  private static double squaredBoundary(Model model, double readings, double risk) {
    double precision = Math.max(1, readings / MIXING_READINGS);
    double normal = (1 + 1 / precision) * (log(1 + precision) - 2 * log(risk));
    double degrees = Math.max(1, model.count / model.tails);
    return degrees * (exp(normal / degrees) - 1);
  }
}
