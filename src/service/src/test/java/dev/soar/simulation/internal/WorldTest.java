package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorldTest {
  private final UniformRandomProvider random = RandomSource.SPLIT_MIX_64.create(1L);

  private final Panel panel =
      new Panel(
          "films",
          List.of(
              new Panel.Row("up", "ann", 5),
              new Panel.Row("up", "ann", 3),
              new Panel.Row("up", "bob", 2),
              new Panel.Row("jaws", "bob", 4)));

  @Test
  void shouldValueAnArmAtTheMeanOfItsRatersMeans() {
    assertThat(panel.armNames()).containsExactly("up", "jaws");
    assertThat(panel.trueValue(0, 1)).isEqualTo(3);
    assertThat(panel.regret(0, 1)).isEqualTo(1);
  }

  @Test
  void shouldAnswerWithWhatARaterGaveOrNotAtAll() {
    assertThat(readings(panel, 1, 50).distinct()).containsExactlyInAnyOrder(3.0, 5.0);
    assertThat(panel.start(1_000_000, random).read(1, 0, 1)).isEmpty();
  }

  @Test
  void shouldReadAPanelAsThePaperDoes() {
    Scenario reading = panel.paperReading();

    // Ann is off by 2 and 0, and Bob by 1 and 0.
    assertThat(reading.means()).containsExactly(3.0, 4.0);
    assertThat(reading.sources()).extracting(ScenarioSource::variance).containsExactly(2.0, 0.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'rewards': 'gaussian'", "'rewards': 'student-t', 'degreesOfFreedom': 6"})
  void shouldDrawNoiseOfTheGivenVariance(String keys) {
    Scenario scenario =
        Worlds.parse(
            "{'rounds': 1, 'means': [2], 'sources': [{'variance': 4, 'offset': 1}], " + keys + "}");

    assertThat(readings(scenario, 1, 50_000).map(value -> (value - 3) * (value - 3)).average())
        .hasValueCloseTo(4.0, within(0.15));
  }

  @Test
  void shouldFreezeAndFallSilentOnlyWithinTheirSpans() {
    Scenario scenario =
        Worlds.parse(
            "{'rounds': 9, 'means': [2], 'sources': [{'variance': 0, 'stuckAt': 7, 'stuckFrom': 2,"
                + " 'stuckUntil': 4, 'silence': 1, 'silentFrom': 5, 'silentUntil': 6}]}");

    assertThat(List.of(1, 2, 3, 4, 5, 6))
        .map(round -> scenario.start(1_000_000, random).read(0, 0, round).orElse(-1))
        .containsExactly(2.0, 7.0, 7.0, 2.0, -1.0, 2.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'sources': []| at least one source",
        "'sources': [{'variance': -1}]| variance must be between",
        "'sources': [{'stuckFrom': 3}]| need stuckAt",
        "'sources': [{}], 'rewards': 'bernoulli'| each of means must be between 0.0 and 1.0",
        "'sources': [{}], 'rewards': 'cauchy'| gaussian, bernoulli, student-t",
        "'sources': [{}], 'changeAt': 5, 'meansAfter': [1]| must have 2 means"
      })
  void shouldRefuseABadScenario(String keys, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Worlds.parse("{'rounds': 9, 'means': [1, 2], " + keys + "}"))
        .withMessageContaining(message);
  }

  private DoubleStream readings(World world, long round, int count) {
    return DoubleStream.generate(
            () -> world.start(1_000_000, random).read(0, 0, round).orElseThrow())
        .limit(count);
  }
}
