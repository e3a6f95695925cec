package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SimulatorTest {
  private final Simulator simulator = new Simulator(1);

  static List<String> policies() {
    return Simulation.policies().stream().filter(policy -> !policy.equals("random-pairs")).toList();
  }

  @ParameterizedTest
  @MethodSource("policies")
  void shouldGiveTheSameResultOnAnyNumberOfThreads(String policy) {
    Simulation simulation = new Simulation(Worlds.scenario("delayed"), policy, 7, 1_000, 3);

    assertThat(new Simulator(3).run(simulation)).isEqualTo(simulator.run(simulation));
  }

  @Test
  void shouldGiveAnotherResultForAnotherSeed() {
    World world = Worlds.scenario("arms-5");

    assertThat(simulator.run(new Simulation(world, "soar", 3, 500, 1)).meanRegret())
        .isNotEqualTo(simulator.run(new Simulation(world, "soar", 3, 500, 2)).meanRegret());
  }

  @Test
  void shouldChargeAnEvenSplitTheAverageGap() {
    AtomicInteger finished = new AtomicInteger();
    Simulation simulation =
        new Simulation(Worlds.scenario("one-good-source"), "even-split", 4, 1_000, 1);

    Result result = simulator.run(simulation, finished::incrementAndGet);

    // The gaps are 0.6, 0, 0.8, 0.2 and 0.4, which average 0.4.
    assertThat(result.meanRegret()).isCloseTo(400, within(1e-9));
    assertThat(result.maxRegret()).isCloseTo(400, within(1e-9));
    assertThat(result.curve()).hasSize(100);
    assertThat(result.curve().get(49).round()).isEqualTo(500);
    assertThat(result.curve().get(49).upper()).isCloseTo(200, within(1e-9));
    assertThat(result.sourceShares()).allSatisfy(share -> assertThat(share).isBetween(0.3, 0.37));
    assertThat(finished).hasValue(4);
  }

  @Test
  void shouldMeasureRegretAgainstTheBestArmOfEachRound() {
    Scenario scenario =
        Worlds.parse(
            "{'rounds': 200, 'means': [1, 0], 'sources': [{}], 'changeAt': 101, 'meansAfter': [0, 3]}");

    Result result = simulator.run(new Simulation(scenario, "even-split", 1, 200, 1));

    assertThat(result.meanRegret()).isEqualTo(50 * 1 + 50 * 3);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void shouldStopAtTheBudget(String policy) {
    Scenario scenario =
        Worlds.parse(
            "{'rounds': 900, 'means': [1, 0], 'sources': [{'cost': 7}, {'cost': 2}], 'budget': 301}");

    Result result = simulator.run(new Simulation(scenario, policy, 3, 900, 1));

    assertThat(result.meanSpent()).isBetween(300.0, 301.0);
  }

  @Test
  void shouldPlayOnThroughSilenceAndReadingsOutOfRange() {
    Scenario scenario =
        Worlds.parse(
            "{'rounds': 300, 'means': [1, 0], 'delay': 3, 'minReward': -50,"
                + " 'sources': [{'silence': 0.5, 'spikeRate': 0.2}]}");

    Result result = simulator.run(new Simulation(scenario, "soar", 5, 300, 1));

    assertThat(result.meanRounds()).isEqualTo(300);
    assertThat(result.meanRegret()).isLessThan(75);
  }

  @Test
  void shouldRankTheRivalsByWhatTheyKnowOfTheSources() {
    World world = Worlds.scenario("one-good-source");

    assertThat(List.of("oracle", "etc-ucb", "uniform-ucb", "even-split"))
        .map(policy -> simulator.run(new Simulation(world, policy, 20, 5_000, 1)).meanRegret())
        .isSorted();
  }

  @Test
  void shouldNameThePoliciesWhenOneIsUnknown() {
    assertThatThrownBy(() -> new Simulation(Worlds.scenario("arms-5"), "sore", 1, 1, 1))
        .hasMessageContaining("\"sore\"")
        .hasMessageContaining("soar, soar-thompson, soar-paper, soar-contextual, uniform-ucb");
  }

  @Test
  void shouldRunEveryExperimentOfThePaperWithinItsHorizon() {
    assertThat(PaperExperiments.scenarios(null))
        .hasSize(8)
        .allSatisfy(
            scenario ->
                assertThat(
                        simulator
                            .run(new Simulation(scenario, "soar-paper", 1, 2_500, 1))
                            .meanRounds())
                    .isEqualTo(2_500));
  }
}
