package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds {@code soar} to every limit in docs/regret.md, over a fifth of the runs. */
class RegretSlowIT {
  private static final int RUNS = 200;

  @ParameterizedTest
  @CsvSource({
    "arms-5, 58",
    "arms-15, 170",
    "arms-30, 335",
    "sources-5, 50",
    "sources-15, 53",
    "sources-30, 52",
    "one-good-source, 145",
    "needle, 120",
    "near-equal-sources, 290",
    "delayed, 175",
    "miscalibrated, 135",
    "stuck, 150",
    "sticks-later, 200",
    "clicks, 150"
  })
  void shouldKeepRegretWithinItsLimit(String scenario, double limit) {
    assertWithin(run(Worlds.scenario(scenario), "soar", RUNS), limit);
  }

  @ParameterizedTest
  @CsvSource({"movielens, 215", "netflix-video, 280", "wordsim353, 1650"})
  void shouldKeepRegretWithinItsLimitOnRealRatings(String panel, double limit) {
    assertWithin(run(Worlds.panel(panel), "soar", RUNS), limit);
  }

  @ParameterizedTest
  @CsvSource({"heavy-tails, 200", "arms-500, 20"})
  void shouldBeatThompsonSampling(String scenario, int runs) {
    World world = Worlds.scenario(scenario);

    assertWithin(run(world, "soar", runs), run(world, "thompson", runs).meanRegret());
  }

  @Test
  void shouldHardlyAskADeadSource() {
    assertThat(run(Worlds.scenario("silent"), "soar", RUNS).sourceShares().get(1)).isLessThan(0.02);
  }

  @Test
  void shouldReturnToARepairedSource() {
    Result result = run(Worlds.scenario("repaired"), "soar", RUNS);

    assertThat(result.curve().get(20).sourceShares().get(1)).isLessThan(0.02);
    assertThat(result.curve().get(30).sourceShares().get(1)).isGreaterThan(0.9);
  }

  private static void assertWithin(Result result, double limit) {
    assertThat(result.meanRegret()).isLessThanOrEqualTo(limit);
    assertThat(result.maxRegret()).isLessThanOrEqualTo(10 * result.meanRegret());
  }

  private static Result run(World world, String policy, int runs) {
    return new Simulator(Runtime.getRuntime().availableProcessors())
        .run(new Simulation(world, policy, runs, world.defaultRounds(), 2026));
  }
}
