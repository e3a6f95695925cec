package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Strategy;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StoppingRuleTest {

  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Problems#plainAdaptivePolicies")
  void shouldDeclareTheBestArmInARace(String policy) {
    Problem race = Problems.racing(Problems.of(policy, 3, 3));

    Stopping stopping =
        Stopping.measure(race, new double[] {0, 1, 0.4}, Stopping.BIASED, 50, 10_000);

    assertThat(stopping.declared()).isEqualTo(1);
    assertThat(stopping.wrong()).isZero();
    assertThat(stopping.covered()).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  void shouldRarelyDeclareAWinnerBetweenEqualArms() {
    Problem race = Problems.racing(Problems.of("soar", 2, 3));

    assertThat(Stopping.measure(race, new double[2], Stopping.BIASED, 400, 1_000).wrong())
        .isLessThanOrEqualTo(0.05);
  }

  @Test
  void shouldEndATieWithinATolerance() {
    Strategy tolerant = new Strategy("soar", false, null, 0, 0, 0.95, 0.3);
    Problem race = Problems.racing(Problems.of(tolerant, Problems.slots(2), Problems.slots(3)));

    assertThat(Stopping.measure(race, new double[2], Stopping.BIASED, 20, 5_000).declared())
        .isEqualTo(1);
  }

  @Test
  void shouldWithdrawTheWinnerWhenAnArmIsAdded() {
    Loop loop = new Loop(Problems.racing(Problems.of("soar", 2, 1)), 1);
    loop.play(500, loop.gaussian(new double[] {0, 2}, 1));
    assertThat(loop.learner.winner()).isEqualTo(1);

    loop.learner.redefine(Problems.racing(Problems.of("soar", 3, 1)));

    assertThat(loop.learner.winner()).isEqualTo(-1);
  }

  @Test
  void shouldReachAWinnerForAThirdOfTheSpendByHeedingCost() {
    assertThat(Stopping.spendToWinner(List.of(1.0, 10.0), 30))
        .isLessThan(Stopping.spendToWinner(List.of(1.0, 1.0), 30) / 3);
  }
}
