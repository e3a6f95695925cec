package dev.soar.policy.internal;

import java.util.function.ToDoubleFunction;

/** Turns beliefs into shares of traffic: Thompson sampling's, with the floor under them. */
final class Allocation {
  /** After t readings each arm still gets about this many in t, so that none is ever shut out. */
  private static final double LEAST_EXPLORATION = 0.05;

  /** Widens beliefs in a race. More gets a winner in fewer rounds, and more of them are losses. */
  private static final double RACE_WIDTH = 2.5;

  private Allocation() {}

  /** Each arm's chance of being the best. */
  static double[] chances(Belief[] beliefs, Roster roster) {
    return chances(beliefs, roster, Belief::variance);
  }

  /** The same, with beliefs as narrow as open decisions will leave them, and widened in a race. */
  static double[] chancesToDraw(Belief[] beliefs, Roster roster) {
    double widening = roster.racing ? RACE_WIDTH * RACE_WIDTH : 1;
    return chances(beliefs, roster, belief -> widening * belief.pendingVariance());
  }

  private static double[] chances(
      Belief[] beliefs, Roster roster, ToDoubleFunction<Belief> variance) {
    double[] means = new double[beliefs.length];
    double[] deviations = new double[beliefs.length];
    for (int index = 0; index < beliefs.length; index++) {
      means[index] = roster.sign * beliefs[index].mean();
      deviations[index] = Math.sqrt(variance.applyAsDouble(beliefs[index]));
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
