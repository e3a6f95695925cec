package dev.soar.policy.internal;

/** Turns beliefs into shares of traffic: Thompson sampling's, with the floor under them. */
final class Allocation {
  /** After t readings each arm still gets about this many in t, so that none is ever shut out. */
  private static final double LEAST_EXPLORATION = 0.25;

  private Allocation() {}

  /**
   * Each arm's chance of being the best, as the beliefs stand or, if {@code pending}, as narrow as
   * the open decisions will leave them.
   */
  static double[] chances(Belief[] beliefs, double sign, boolean pending) {
    double[] means = new double[beliefs.length];
    double[] deviations = new double[beliefs.length];
    for (int index = 0; index < beliefs.length; index++) {
      Belief belief = beliefs[index];
      means[index] = sign * belief.mean();
      deviations[index] = Math.sqrt(pending ? belief.pendingVariance() : belief.variance());
    }
    return ChanceOfBest.of(means, deviations);
  }

  /** The weights of the given arms, from their chances of being the best. */
  static double[] weights(Knowledge knowledge, int[] arms, double[] chances) {
    double least = LEAST_EXPLORATION / (knowledge.model.count + arms.length);
    double[] weights = new double[arms.length];
    double total = 0;
    for (int index = 0; index < arms.length; index++) {
      weights[index] = least + (knowledge.resting(arms[index]) ? 0 : chances[index]);
      total += weights[index];
    }
    double floor = knowledge.roster.strategy.floor();
    double free = Math.max(0, 1 - floor * arms.length);
    for (int index = 0; index < arms.length; index++) {
      weights[index] = Math.min(1, floor + free * weights[index] / total);
    }
    return weights;
  }
}
