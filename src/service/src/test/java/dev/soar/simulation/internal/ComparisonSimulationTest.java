package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.rng.simple.RandomSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonSimulationTest {
  @Test
  void shouldPreferTheFirstArmWhenGainTimesGapPlusOffsetPlusNoiseIsPositive() {
    World.Episode episode =
        Worlds.parse(
                "{'rounds':1,'feedback':'comparison','means':[0.5,0],'sources':[{'gain':2,'offset':1,'variance':4}]}")
            .start(1, RandomSource.SPLIT_MIX_64.create(1));

    // The normal curve gives 0.841 at (1 + 1) / 2, and 0.5 at (-1 + 1) / 2.
    assertThat(
            DoubleStream.generate(() -> episode.compare(0, 1, 0, 1).orElseThrow())
                .limit(20_000)
                .average()
                .orElseThrow())
        .isCloseTo(0.841, within(0.01));
    assertThat(
            DoubleStream.generate(() -> episode.compare(1, 0, 0, 1).orElseThrow())
                .limit(20_000)
                .average()
                .orElseThrow())
        .isCloseTo(0.5, within(0.01));
  }

  @Test
  void shouldHaveARaterPreferWhatTheyScoredHigher() {
    World.Episode episode =
        new Panel(
                "p",
                List.of(
                    new Panel.Row("x", "ann", 4),
                    new Panel.Row("y", "ann", 2),
                    new Panel.Row("z", "ann", 4)))
            .compared()
            .start(1, RandomSource.SPLIT_MIX_64.create(1));

    assertThat(episode.compare(0, 1, 0, 1)).hasValue(1);
    assertThat(episode.compare(1, 0, 0, 1)).hasValue(0);
    assertThat(episode.compare(0, 2, 0, 1)).hasValue(0.5);
  }

  @Test
  void shouldLoseLessThanRivalsThatAskAnyJudgeAndMoreThanTheOracle() {
    World world = Worlds.scenario("comparisons/careless-judges");

    List<Double> regrets =
        Stream.of("oracle", "soar", "thompson", "random-pairs")
            .map(
                policy ->
                    new Simulator(2).run(new Simulation(world, policy, 30, 1_000, 1)).meanRegret())
            .toList();

    assertThat(regrets).isSorted();
  }

  @ParameterizedTest
  @CsvSource({
    "comparisons/alike-judges, uniform-ucb, compares no pairs",
    "needle, random-pairs, needs comparisons"
  })
  void shouldRefuseARivalOfTheOtherKind(String scenario, String policy, String cause) {
    assertThatThrownBy(
            () -> new Simulator(1).run(new Simulation(Worlds.scenario(scenario), policy, 1, 10, 1)))
        .hasMessageContaining(cause);
  }
}
