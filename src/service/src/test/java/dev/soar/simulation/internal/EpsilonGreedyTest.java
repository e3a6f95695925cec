package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Choice;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The policy knows of neither the floor nor eligibility. Its chooser keeps both. */
class EpsilonGreedyTest {
  private static final int DRAWS = 20_000;

  @Test
  void shouldKeepTheFloorAndChooseOnlyEligibleArms() {
    Problem problem =
        new Problem(
            List.of(0, 1, 2, 3),
            List.of(0),
            List.of(1.0),
            new Strategy("epsilon-greedy", false, null, 0.2, 0, 0.95, 0),
            false,
            RewardRange.ANY);
    Learner learner = Learners.create(problem, 1, same -> new EpsilonGreedy());
    for (int arm = 0; arm < 4; arm++) {
      learner.learn(arm, 0, new Readings(100, arm, 1));
    }

    int[] draws = new int[4];
    // Of the 0.4 that three floors leave, a tenth is split evenly and the rest goes to arm 2.
    double[] expected = {0.2 + 0.04 / 3, 0.2 + 0.04 / 3, 0.56 + 0.04 / 3, 0};
    for (int draw = 0; draw < DRAWS; draw++) {
      Choice choice = learner.choose(new int[] {0, 1, 2}, null);
      draws[choice.arm()]++;
      assertThat(choice.probability()).isCloseTo(expected[choice.arm()], within(1e-12));
    }

    for (int arm = 0; arm < 4; arm++) {
      assertThat((double) draws[arm] / DRAWS).isCloseTo(expected[arm], within(0.012));
    }
  }
}
