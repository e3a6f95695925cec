package dev.soar.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.experiment.internal.Status;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FleetLoopTest {
  @ParameterizedTest
  @CsvSource({"2, true", "2, false", "200, true", "200, false"})
  void shouldLearnEveryEventThatItTimes(int sites, boolean polled) {
    FleetLoop loop = new FleetLoop(sites, polled);

    loop.nanosPerEvent(3_000);

    Status status = loop.status();
    assertThat(status.sources()).hasSize(5 * sites);
    assertThat(status.rewards()).isEqualTo(3_000);
    assertThat(status.rounds()).isEqualTo(polled ? 3_000 : 0);
    // Each site cycles between 7 and 9.
    assertThat(status.estimates().arms())
        .hasSize(sites)
        .allSatisfy(site -> assertThat(site.mean()).isBetween(6.0, 10.0));
  }
}
