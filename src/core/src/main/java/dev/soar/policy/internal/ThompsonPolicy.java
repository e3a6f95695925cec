package dev.soar.policy.internal;

import dev.soar.model.internal.Belief;
import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * The policy {@code soar-thompson}: each arm in proportion to its chance of being the best. It
 * works those chances out instead of sampling the beliefs, so a decision's probability is exact.
 */
final class ThompsonPolicy implements ArmPolicy {
  /** After t readings each arm still gets about this many in t, so that none is ever shut out. */
  private static final double LEAST_EXPLORATION = 0.05;

  /** Widens beliefs in a race. More gets a winner in fewer rounds, and more of them are losses. */
  private static final double RACE_WIDTH = 2.5;

  /** What is added to the arm on which the main source's sign is being checked. */
  private static final double CHECK_WEIGHT = 0.1;

  @Override
  public Shares shares(Beliefs beliefs) {
    Slots arms = beliefs.query().arms();
    Belief[] each = new Belief[arms.size()];
    Arrays.setAll(each, position -> beliefs.of(arms.at(position)));
    return weights(beliefs, chancesToDraw(each, beliefs.problem()));
  }

  @Override
  public boolean reusesWeights() {
    return true;
  }

  /** Each arm's chance of being the best. */
  static double[] chances(Belief[] beliefs, Problem problem) {
    return chances(beliefs, problem, Belief::variance);
  }

  /** The same, with beliefs as narrow as open decisions will leave them, and widened in a race. */
  static double[] chancesToDraw(Belief[] beliefs, Problem problem) {
    double widening = problem.racing() ? RACE_WIDTH * RACE_WIDTH : 1;
    return chances(beliefs, problem, belief -> widening * belief.pendingVariance());
  }

  /** The weights of the query's arms, from their chances. */
  static Shares.Weighted weights(Beliefs beliefs, double[] chances) {
    Slots arms = beliefs.query().arms();
    double least = LEAST_EXPLORATION / (beliefs.pooled().count() + arms.size());
    double[] weights = new double[arms.size()];
    Arrays.setAll(
        weights,
        position -> least + (beliefs.isResting(arms.at(position)) ? 0 : chances[position]));
    int toCheck = beliefs.responses().armToCheck(beliefs.problem(), beliefs.rounds());
    if (toCheck >= 0 && beliefs.problem().strategy().floor() == 0 && arms.contains(toCheck)) {
      weights[arms.indexOf(toCheck)] += CHECK_WEIGHT;
    }
    return new Shares.Weighted(weights);
  }

  private static double[] chances(
      Belief[] beliefs, Problem problem, ToDoubleFunction<Belief> variance) {
    double[] means = new double[beliefs.length];
    double[] deviations = new double[beliefs.length];
    for (int index = 0; index < beliefs.length; index++) {
      means[index] = problem.sign() * beliefs[index].mean();
      deviations[index] = Math.sqrt(variance.applyAsDouble(beliefs[index]));
    }
    return ChanceOfBest.of(means, deviations);
  }
}
