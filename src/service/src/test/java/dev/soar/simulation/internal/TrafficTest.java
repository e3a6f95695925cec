package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A few seeded runs of each kind of real traffic. {@link TrafficSlowIT} has the limits in full. */
class TrafficTest {
  @ParameterizedTest
  @ValueSource(strings = {"open-clicks", "trend", "correlated", "drifting-source"})
  void shouldSeldomNameAWinnerInATie(String tie) {
    Result result = SetUp.RACE.run("ties/" + tie, 20);

    assertThat(result.wrongWinners()).isLessThanOrEqualTo(0.1);
    assertThat(result.coverage()).isGreaterThanOrEqualTo(0.95);
  }

  @ParameterizedTest
  @CsvSource({
    "level-cycle, 190",
    "late-worse-arm, 260",
    "correlated-noise, 200",
    "unresponsive-source, 180",
    "mild-spikes, 190"
  })
  void shouldKeepRegretLow(String scenario, double limit) {
    assertThat(SetUp.DEFAULT.run("traffic/" + scenario, 20).meanRegret())
        .isLessThanOrEqualTo(limit);
  }
}
