package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the limits on real traffic, and prints the figures of docs/regret.md. */
class TrafficSlowIT {
  private static final int RUNS = 200;

  /**
   * Scenarios whose figures are far from their limits get fewer runs, unless {@code -Dthorough} is
   * given.
   */
  private static final int FEWER_RUNS = Boolean.getBoolean("thorough") ? RUNS : 80;

  private static final Pattern CLOSE =
      Pattern.compile(
          "traffic/.*|needle|ties/revenue|mixed/(inverted-source|cycle-unresponsive|tie-slow-errors)");

  private static final Map<String, Result> RESULTS = new HashMap<>();

  private static Result run(SetUp setUp, String scenario) {
    return RESULTS.computeIfAbsent(
        setUp + scenario,
        first -> setUp.run(scenario, CLOSE.matcher(scenario).matches() ? RUNS : FEWER_RUNS));
  }

  static Stream<String> scenarios() throws IOException {
    return Stream.of(
            Worlds.scenariosIn("ties"),
            Worlds.scenariosIn("traffic"),
            Worlds.scenariosIn("mixed"),
            Stream.of(
                "one-good-source",
                "needle",
                "miscalibrated",
                "heavy-tails",
                "delayed",
                "stuck",
                "spiking"))
        .flatMap(names -> names);
  }

  @ParameterizedTest
  @MethodSource("scenarios")
  void shouldKeepItsConfidenceUnderEverySetUp(String scenario) {
    for (SetUp setUp : SetUp.values()) {
      Result result = run(setUp, scenario);
      System.out.printf(
          "%s %s: regret %.0f, winners %.3f, wrong %.3f, median %s, coverage %s%n",
          scenario,
          setUp,
          result.meanRegret(),
          result.winners(),
          result.wrongWinners(),
          result.medianRoundsToWinner(),
          result.coverage());

      assertThat(result.wrongWinners()).as("%s", setUp).isLessThanOrEqualTo(0.05);
      assertThat(Objects.requireNonNullElse(result.coverage(), 1.0))
          .as("%s", setUp)
          .isGreaterThanOrEqualTo(0.95);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"level-cycle", "level-walk", "correlated-noise", "unresponsive-source"})
  void shouldStillFindTheWinner(String scenario) {
    assertThat(run(SetUp.RACE, "traffic/" + scenario).winners()).isGreaterThanOrEqualTo(0.9);
  }

  @ParameterizedTest
  @CsvSource({
    "level-cycle, 155",
    "level-trend, 155",
    "level-walk, 160",
    "late-worse-arm, 220",
    "late-better-arm, 290",
    "correlated-noise, 150",
    "unresponsive-source, 145",
    "weak-source, 145",
    "coarse-source, 110",
    "late-conversions, 80",
    "mild-spikes, 150",
    "long-window, 2250"
  })
  void shouldKeepRegretWithinItsLimit(String scenario, double limit) {
    assertThat(run(SetUp.DEFAULT, "traffic/" + scenario).meanRegret()).isLessThanOrEqualTo(limit);
  }

  @Test
  void shouldNotBeMisledByLazyRaters() {
    Result result =
        new Simulator(Runtime.getRuntime().availableProcessors())
            .run(new Simulation(Worlds.panel("lazy-raters"), "soar", RUNS, 20_000, 2026));

    assertThat(result.meanRegret()).isLessThanOrEqualTo(360);
    assertThat(result.coverage()).isGreaterThanOrEqualTo(0.95);
  }
}
