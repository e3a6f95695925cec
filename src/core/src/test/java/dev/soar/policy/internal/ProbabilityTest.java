package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Strategy;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ProbabilityTest {

  /**
   * If the probabilities are true, an arm's decisions, each weighted by one over its probability,
   * add up to the number of decisions for which it was eligible.
   */
  @ParameterizedTest
  @CsvSource({"soar-thompson, 4, 0.02", "soar-thompson, 40, 0.01", "soar, 4, 0.05"})
  void shouldLogTheTrueProbabilityAfterEligibilityAndFloor(String policy, int arms, double floor) {
    Strategy strategy = new Strategy(policy, false, null, floor, 0, 0.95, 0);
    Loop loop = new Loop(Problems.of(strategy, Problems.slots(arms), Problems.slots(2)), 1);
    double[] weighted = new double[arms];
    double[] variances = new double[arms];
    double[] eligible = new double[arms];
    for (int round = 0; round < 100_000; round++) {
      int[] some = round % 10 == 0 ? new int[] {0, 2} : null;
      Choice choice = loop.learner.choose(some, null);
      loop.answer(choice, 0.02 * (choice.arm() % 4) + loop.random.nextGaussian());
      assertThat(choice.probability()).isGreaterThanOrEqualTo(floor);
      weighted[choice.arm()] += 1 / choice.probability();
      variances[choice.arm()] += (1 - choice.probability()) / Math.pow(choice.probability(), 2);
      Arrays.setAll(
          eligible, arm -> eligible[arm] + (some == null || arm == 0 || arm == 2 ? 1 : 0));
    }

    for (int arm = 0; arm < arms; arm++) {
      assertThat(weighted[arm]).isCloseTo(eligible[arm], within(4 * Math.sqrt(variances[arm])));
    }
  }

  @Test
  void shouldChooseAnArmAsOftenAsItsLoggedProbabilitySays() {
    Loop loop = new Loop(Problems.of("soar-thompson", 2, 1), 1);
    double expected = 0;
    int observed = 0;
    for (Choice choice : loop.play(100_000, loop.gaussian(new double[] {0, 0.005}, 1))) {
      expected += choice.arm() == 0 ? choice.probability() : 1 - choice.probability();
      observed += choice.arm() == 0 ? 1 : 0;
    }

    // Four standard deviations of a count of 100,000 fair coins.
    assertThat((double) observed).isCloseTo(expected, within(632.0));
  }

  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Learners#policies")
  void shouldPublishWeightsThatFindTheBestArmWithNoDecisionAtAll(String policy) {
    Loop loop = new Loop(Problems.of(policy, 3, 1), 1);
    double[] rates = {0.05, 0.08, 0.04};
    for (int batch = 0; batch < 40; batch++) {
      List<Estimates.Arm> arms = loop.learner.estimates().arms();
      for (Estimates.Arm arm : arms) {
        for (long unit = Math.round(500 * arm.weight()); unit > 0; unit--) {
          double click = loop.random.nextDouble() < rates[arm.slot()] ? 1 : 0;
          loop.learner.learn(arm.slot(), 0, Readings.of(click));
        }
      }
    }

    assertThat(loop.arm(1).weight()).isBetween(0.9, 1 - 1e-6);
  }

  @Test
  void shouldWorkOutTheChancesThatSamplingGives() {
    Random random = new Random(1);
    for (int arms : new int[] {2, 3, 5, 10, 40}) {
      double[] means = random.doubles(arms).toArray();
      double[] deviations = random.doubles(arms, -6, 0.5).map(Math::exp).toArray();
      double[] wins = new double[arms];
      for (int draw = 0; draw < 50_000; draw++) {
        double[] values = new double[arms];
        Arrays.setAll(values, arm -> means[arm] + deviations[arm] * random.nextGaussian());
        int best = 0;
        for (int arm = 0; arm < arms; arm++) {
          best = values[arm] > values[best] ? arm : best;
        }
        wins[best] += 1 / 50_000.0;
      }

      assertThat(ChanceOfBest.of(means, deviations)).containsExactly(wins, within(0.012));
    }
  }
}
