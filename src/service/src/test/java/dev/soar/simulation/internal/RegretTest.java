package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A few seeded runs that catch a policy which got worse. {@link RegretSlowIT} has them all. */
class RegretTest {

  @ParameterizedTest
  @CsvSource({"arms-5, 58", "sources-30, 52", "needle, 120", "delayed, 175", "sticks-later, 200"})
  void shouldKeepRegretWithinItsLimit(String scenario, double limit) {
    assertThat(run(Worlds.scenario(scenario)).meanRegret()).isLessThanOrEqualTo(limit);
  }

  @Test
  void shouldKeepRegretWithinItsLimitOnRealRatings() {
    assertThat(run(Worlds.panel("movielens")).meanRegret()).isLessThanOrEqualTo(215);
  }

  @Test
  void shouldLoseLittleToSpikes() {
    assertThat(run(Worlds.scenario("spiking")).meanRegret())
        .isLessThan(2 * run(Worlds.scenario("one-good-source")).meanRegret());
  }

  @Test
  void shouldFollowADriftWithAHalfLife() {
    Result forgetting = run(Worlds.scenario("drifting"));

    assertThat(forgetting.meanRegret())
        .isLessThan(run(Worlds.scenario("drifting", "halfLife")).meanRegret() / 2);
    assertThat(forgetting.curve().get(99).sourceShares().get(0)).isGreaterThan(0.8);
  }

  private static Result run(World world) {
    return new Simulator(1).run(new Simulation(world, "soar", 25, world.defaultRounds(), 1));
  }
}
