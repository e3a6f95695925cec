package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import dev.soar.avro.Status;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

/** The fault in these stories is real: stored bytes that do not decode. */
class ParkingTest extends TopologyStory {
  private final Map<Bytes, byte[]> sound = new HashMap<>();

  @Test
  void shouldParkOnlyTheBrokenExperimentAndLearnItsRewardsOnceItIsResumed() {
    river("'missingReward':0");
    soar.define("{'id':'other','arms':['a']}");
    Decision answeredInTime = ask("");
    damageRiversHeader();

    soar.reward(answeredInTime, 5);
    soar.reward("{'experiment':'other','arm':'a','value':1}");
    for (int reading = 0; reading < 500; reading++) {
      soar.reward(
          "{'experiment':'river','arm':'north','source':'p1','value':%d}".formatted(reading % 7));
    }
    soar.settle(20);

    assertThat(soar.status("river").getState()).isEqualTo("parked");
    assertThat(soar.status("river").getReason()).contains("unexpected error", "resume");
    assertThat(soar.parked()).containsOnlyKeys("river");
    assertThat(soar.status("other").getRewards()).isEqualTo(1);
    assertThat(soar.rejects()).isEmpty();
    soar.request("{'experiment':'river','requestId':'while-parked'}");
    assertRejected("not-deciding", "is parked");

    repair();
    assertThat(soar.status("river").getState())
        .as("a restart does not resume it")
        .isEqualTo("parked");
    river("'missingReward':0");
    soar.settle(20);

    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getRewards, Status::getExpired)
        .containsExactly("running", 501L, 0L);
    assertThat(soar.parked()).isEmpty();
    assertThat(soar.rejects()).isEmpty();
  }

  @Test
  void shouldUndoAHalfAppliedEventAndRejectItIfItFailsAgain() {
    river("");
    Decision decision = ask("'unit':'u'");
    // The unit is read after the decision has been closed.
    soar.damage(key -> isRowOf('u', key), value -> Arrays.copyOf(value, 9));

    soar.reward(decision, 1);
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':2}");

    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getOpen, Status::getRewards)
        .containsExactly("parked", 1L, 0L);
    assertThat(soar.outcomes()).isEmpty();

    river("");

    assertRejected("failed", "unexpected error");
    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getRewards)
        .containsExactly("running", 1L);
  }

  @Test
  void shouldExpireDecisionsAgainAfterAResume() {
    river("");
    ask("");
    damageRiversHeader();
    soar.settle(10);
    assertThat(soar.status("river").getState()).as("parked by its timer").isEqualTo("parked");

    repair();
    river("");
    soar.settle(10);

    assertThat(soar.status("river").getExpired()).isEqualTo(1);
  }

  @Test
  void shouldStayParkedAndSaySoWhereTheFaultRemains() {
    river("");
    damageRiversHeader();
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':2}");

    river("");

    assertRejected("failed", "unexpected error");
    assertThat(soar.status("river").getState()).isEqualTo("parked");
  }

  @Test
  void shouldRejectTheKeptEventsOfADeletedExperimentAndStartItAfresh() {
    river("");
    damageRiversHeader();
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':2}");

    soar.delete("river");
    river("");
    soar.settle(2);

    assertRejected("unknown-experiment", "was deleted");
    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getRewards)
        .containsExactly("running", 0L);
    soar.delete("river");
    soar.settle(2);
    assertThat(soar.rows()).as("only the format's mark").hasSize(1);
  }

  private void damageRiversHeader() {
    Bytes header = Bytes.wrap("eriver".getBytes(UTF_8));
    soar.damage(
        header::equals,
        value -> {
          sound.put(header, value);
          return Arrays.copyOf(value, 20);
        });
  }

  private void repair() {
    sound.forEach((key, value) -> soar.damage(key::equals, broken -> value));
  }

  private static boolean isRowOf(char table, Bytes key) {
    return key.get()[0] == 'r' && key.get()[9] == table;
  }
}
