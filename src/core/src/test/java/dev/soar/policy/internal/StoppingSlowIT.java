package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Strategy;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Measures the stopping rule at 95% confidence, and prints the figures of docs/regret.md. */
class StoppingSlowIT {
  private static final int RUNS = Boolean.getBoolean("thorough") ? 2_000 : 600;

  static Stream<Arguments> cases() {
    List<Double> gaps = List.of(0.3, 0.9, 0.1, 0.7, 0.5);
    List<Double> tie = List.of(0.0, 0.0);
    return Stream.of(
        Arguments.of("gaps, one good source", gaps, 0, Stopping.ONE_GOOD_SOURCE, 50_000),
        Arguments.of("gaps, biased sources", gaps, 0, Stopping.BIASED, 50_000),
        Arguments.of("tie, one good source", tie, 0, Stopping.ONE_GOOD_SOURCE, 5_000),
        Arguments.of("tie, biased sources", tie, 0, Stopping.BIASED, 5_000),
        Arguments.of("tie, slightly biased sources", tie, 0, Stopping.SLIGHTLY_BIASED, 5_000),
        Arguments.of("tie, 5% clicks", List.of(0.05, 0.05), 0, Stopping.CLICKS, 5_000),
        Arguments.of("tie, 50% clicks", List.of(0.5, 0.5), 0, Stopping.CLICKS, 5_000),
        Arguments.of(
            "just past the tolerance", List.of(-0.21, 0.0, -0.21), 0.2, Stopping.BIASED, 50_000));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void shouldKeepItsConfidence(
      String name, List<Double> means, double tolerance, Stopping.Noise noise, int rounds) {
    Strategy strategy = new Strategy("soar", false, null, 0, 0, 0.95, tolerance);
    Problem race =
        Problems.racing(Problems.of(strategy, Problems.slots(means.size()), Problems.slots(3)));
    double[] values = means.stream().mapToDouble(mean -> mean).toArray();

    Stopping stopping = Stopping.measure(race, values, noise, RUNS, rounds);

    System.out.println(name + ": " + stopping);
    assertThat(stopping.wrong()).isLessThanOrEqualTo(0.05);
    assertThat(stopping.covered()).isGreaterThanOrEqualTo(0.95);
  }

  @Test
  void shouldReachAWinnerForAThirdOfTheSpendByHeedingCost() {
    double heeding = Stopping.spendToWinner(List.of(1.0, 10.0), 500);
    double ignoring = Stopping.spendToWinner(List.of(1.0, 1.0), 500);

    System.out.printf(
        "spend to a winner: %.0f heeding cost, %.0f ignoring it%n", heeding, ignoring);
    assertThat(heeding).isLessThan(ignoring / 3);
  }
}
