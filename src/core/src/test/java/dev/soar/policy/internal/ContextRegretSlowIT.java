package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.DoubleSummaryStatistics;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The contextual policy's regret where features are useless, rewards are rare, or arms come and go.
 */
class ContextRegretSlowIT {
  private static final Set<String> QUICK = Set.of("arms-5", "segments", "catalogue");
  private static final double[] MEANS = {0.3, 0.9, 0.1, 0.7, 0.5};
  private static final double[] ONE_GOOD = {10, 1, 10};
  private static final double[] TRUE = new double[3];

  static Stream<Arguments> problems() {
    return Stream.of(
        limit(
            "one-good-source",
            50,
            145,
            seed ->
                ContextProblems.withUselessFeatures(20, MEANS, ONE_GOOD, TRUE, 0, 20_000, seed)),
        limit(
            "miscalibrated",
            50,
            170,
            seed ->
                ContextProblems.withUselessFeatures(
                    20,
                    MEANS,
                    new double[] {1.5, 1, 2},
                    new double[] {-1, 1.5, -0.5},
                    0,
                    20_000,
                    seed)),
        limit(
            "arms-5",
            50,
            55,
            seed ->
                ContextProblems.withUselessFeatures(
                    20,
                    new double[] {3.91, 2.36, 6.86, 1.65, 5.82},
                    new double[] {5, 1, 10},
                    TRUE,
                    0,
                    10_000,
                    seed)),
        limit(
            "delayed",
            50,
            190,
            seed ->
                ContextProblems.withUselessFeatures(20, MEANS, ONE_GOOD, TRUE, 100, 20_000, seed)),
        limit("segments", 20, 300, seed -> ContextProblems.clicks("segments", 100_000, seed)),
        limit("long-tail", 10, 1_570, seed -> ContextProblems.clicks("long-tail", 100_000, seed)),
        limit("hours", 10, 1_000, seed -> ContextProblems.clicks("hours", 100_000, seed)),
        limit("catalogue", 10, 650, seed -> ContextProblems.catalogue(true, 20_000, seed)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("problems")
  void shouldStayWithinTheLimit(String name, int runs, double most, IntToDoubleFunction run) {
    assumeTrue(Boolean.getBoolean("thorough") || QUICK.contains(name), "it runs with -Dthorough");
    DoubleSummaryStatistics regret =
        IntStream.range(0, runs).parallel().mapToDouble(run).summaryStatistics();

    System.out.printf("| %s | %.0f | %.0f |%n", name, regret.getAverage(), regret.getMax());
    assertThat(regret.getAverage()).isLessThanOrEqualTo(most);
  }

  private static Arguments limit(String name, int runs, double most, IntToDoubleFunction run) {
    return Arguments.of(name, runs, most, run);
  }
}
