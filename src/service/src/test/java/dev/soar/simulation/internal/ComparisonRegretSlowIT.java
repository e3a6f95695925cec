package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonRegretSlowIT {
  @ParameterizedTest
  @CsvSource({"one-good-judge, 21", "careless-judges, 45", "alike-judges, 22"})
  void shouldKeepWithinItsLimitOnAScenario(String name, double limit) {
    assertThat(regret(Worlds.scenario("comparisons/" + name))).isLessThanOrEqualTo(limit);
  }

  @ParameterizedTest
  @CsvSource({"movielens, 75", "netflix-video, 47"})
  void shouldKeepWithinItsLimitOnARealPanel(String name, double limit) {
    assertThat(regret(Worlds.panel(name).compared())).isLessThanOrEqualTo(limit);
  }

  private static double regret(World world) {
    return new Simulator(2).run(new Simulation(world, "soar", 200, 3_000, 1)).meanRegret();
  }
}
