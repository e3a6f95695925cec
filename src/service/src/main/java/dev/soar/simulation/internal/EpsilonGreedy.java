package dev.soar.simulation.internal;

import dev.soar.model.internal.Belief;
import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.Slots;
import dev.soar.policy.internal.ArmPolicy;
import dev.soar.policy.internal.Shares;
import java.util.Arrays;

/** The rival {@code epsilon-greedy}: the best mean so far, and an even split one time in ten. */
final class EpsilonGreedy implements ArmPolicy {
  private static final double EPSILON = 0.1;

  @Override
  public Shares shares(Beliefs beliefs) {
    Slots arms = beliefs.query().arms();
    int best = 0;
    for (int position = 1; position < arms.size(); position++) {
      best = gain(beliefs, arms.at(position)) > gain(beliefs, arms.at(best)) ? position : best;
    }
    double[] weights = new double[arms.size()];
    Arrays.fill(weights, EPSILON / arms.size());
    weights[best] += 1 - EPSILON;
    return new Shares.Weighted(weights);
  }

  /** An arm with no reading comes first. */
  private static double gain(Beliefs beliefs, int arm) {
    Belief belief = beliefs.of(arm);
    return belief.known() ? beliefs.problem().sign() * belief.mean() : Double.POSITIVE_INFINITY;
  }
}
