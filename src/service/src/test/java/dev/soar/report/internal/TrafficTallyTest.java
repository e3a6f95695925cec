package dev.soar.report.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import dev.soar.serde.internal.Outputs;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TrafficTallyTest {
  private final TrafficTally tally = new TrafficTally();

  @Test
  void shouldCountEachRoundOnceFromWhicheverTopicStillHasIt() {
    // The decisions of rounds 1 to 3 have left their topic, though a later visit repeats round 2.
    decided("f-", 2, "old", "holdout", 35);
    decided("f-", 4, "new", "exploit", 40);
    decided("f-", 4, "new", "sticky", 45);
    decided("f-", 6, "new", "exploit", 60);
    settled("f-", 1, "old", "explore", 10);
    settled("f-", 2, "old", "holdout", 20);
    settled("f-", 3, "new", "explore", 30);
    settled("f-", 4, "new", "exploit", 40);
    settled("f-", 5, "old", "external", 50);

    assertThat(tally.asOf(status(6, 70)).totals()).isEqualTo(Map.of("old", 3.0, "new", 3.0));
  }

  @Test
  void shouldForgetADeletedExperimentOfTheSameName() {
    decided("a-", 1, "gone", "explore", 10);
    decided("a-", 2, "gone", "explore", 20);
    assertThat(tally.asOf(status(1, 90)).totals()).isEmpty();

    decided("b-", 1, "here", "explore", 80);
    settled("a-", 1, "gone", "explore", 10);
    assertThat(tally.asOf(status(1, 90)).totals()).isEqualTo(Map.of("here", 1.0));
  }

  @Test
  void shouldLengthenPeriodsAndLoseNothingOverThirtyDays() {
    Traffic traffic = new Traffic();
    for (int minute = 0; minute < 30 * 24 * 60; minute++) {
      traffic.add(minute * 60_000L, "arm-" + minute % 720, 1);
    }

    assertThat(traffic.periodSeconds()).isEqualTo(12 * 3_600);
    assertThat(traffic.periods().values())
        .hasSize(60)
        .allSatisfy(
            arms -> {
              assertThat(arms).hasSizeLessThanOrEqualTo(501);
              assertThat(arms.values().stream().mapToDouble(count -> count).sum()).isEqualTo(720);
            });
  }

  private void decided(String prefix, long round, String arm, String reason, long millis) {
    tally.add(
        new Decision(
            "test", prefix + round, round, arm, "s", 1.0, reason, Instant.EPOCH, null, null),
        millis,
        1);
  }

  private void settled(String prefix, long round, String arm, String reason, long millis) {
    Outcome outcome = new Outcome();
    outcome.setDecisionId(prefix + round);
    outcome.setRound(round);
    outcome.setArm(arm);
    outcome.setReason(reason);
    outcome.setDecidedAt(Instant.ofEpochMilli(millis));
    tally.add(outcome, 1);
  }

  private static Status status(long rounds, long millis) {
    Status status = Outputs.blankStatus("test", millis);
    status.setRounds(rounds);
    return status;
  }
}
