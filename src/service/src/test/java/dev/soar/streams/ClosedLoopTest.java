package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import dev.soar.testing.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;

class ClosedLoopTest extends TopologyStory {
  @Test
  void shouldKeepInFlightDecisionsOpenWhateverTheOrderOfRewards() {
    river("'inFlight':3");
    List<Decision> open = soar.decisions();
    assertThat(open).extracting(Decision::getRound).containsExactly(1L, 2L, 3L);

    soar.reward(open.get(2), 7);
    soar.reward(open.get(0), 5);

    assertThat(soar.decisions()).extracting(Decision::getRound).containsExactly(4L, 5L);
    assertThat(soar.outcomes())
        .extracting(Outcome::getResult, Outcome::getRound, Outcome::getArm, Outcome::getValue)
        .containsExactly(
            tuple("rewarded", 3L, open.get(2).getArm(), 7.0),
            tuple("rewarded", 1L, open.get(0).getArm(), 5.0));
    assertThat(soar.status("river"))
        .extracting(Status::getRounds, Status::getRewards, Status::getOpen)
        .containsExactly(5L, 2L, 3L);
  }

  @Test
  void shouldDecideTheSameWithNoRoomToCacheAnExperiment() {
    try (Driver cramped =
        new Driver(
            folder.resolve("cramped"),
            Map.of("soar.output.format", "json", "soar.cache.bytes", "1"))) {
      assertThat(playTwoLoops(cramped)).hasSize(240).isEqualTo(playTwoLoops(soar));
    }
  }

  private static List<Decision> playTwoLoops(Driver driver) {
    for (String id : List.of("one", "two")) {
      driver.define(
          "{'id':'%s','arms':['a','b','c'],'sources':['x','y'],'inFlight':20}".formatted(id));
    }
    List<Decision> decisions = new ArrayList<>(driver.decisions());
    Random random = new Random(1);
    for (int next = 0; next < 200; next++) {
      Collections.swap(decisions, next, next + random.nextInt(40));
      driver.reward(decisions.get(next), random.nextGaussian());
      decisions.addAll(driver.decisions());
    }
    return decisions;
  }

  @Test
  void shouldKeyDecisionsByExperimentAndNameTheSourceInAHeader() {
    soar.send(
        "experiments",
        null,
        Json.bytes(RIVER.formatted(",'inFlight':1")),
        new RecordHeaders().add("trace", new byte[1]));

    TestRecord<String, Decision> record = only(soar.records("decisions", Decision.class));

    assertThat(record.key()).isEqualTo("river");
    assertThat(record.headers())
        .extracting(Header::key, Header::value)
        .containsExactly(tuple("soar.source", record.value().getSource().getBytes(UTF_8)));
    assertThat(record.value().getExpiresAt()).isEqualTo(Driver.START.plusSeconds(30));
  }

  @Test
  void shouldReleaseTheNextDecisionOnTimeoutAndLearnNothing() {
    river("'inFlight':1,'timeout':'5s'");
    Decision lost = only(soar.decisions());

    soar.pass(ofMillis(4_990));
    assertThat(soar.decisions()).isEmpty();
    soar.pass(ofMillis(10));

    assertThat(only(soar.decisions()).getRound()).isEqualTo(2);
    assertThat(only(soar.outcomes()))
        .extracting(Outcome::getResult, Outcome::getDecisionId, Outcome::getValue)
        .containsExactly("expired", lost.getDecisionId(), null);
    assertThat(soar.status("river").getArms()).extracting(ArmStatus::getCount).containsOnly(0L);
  }

  @Test
  void shouldLearnTheMissingRewardOnTimeout() {
    river("'missingReward':0");
    Decision ignored = ask("");

    soar.pass(ofSeconds(30));

    assertThat(only(soar.outcomes()).getValue()).isZero();
    Status status = soar.status("river");
    assertThat(arm(status, ignored.getArm()))
        .extracting(ArmStatus::getCount, ArmStatus::getMean)
        .containsExactly(1L, 0.0);
    assertThat(status).extracting(Status::getRewards, Status::getExpired).containsExactly(0L, 1L);
  }

  @Test
  void shouldExpireEachDecisionAtItsOwnTimeAfterTheTimeoutIsShortened() {
    river("'timeout':'1h'");
    Decision patient = ask("");
    river("'timeout':'2s'");
    Decision hasty = ask("");

    soar.pass(ofSeconds(2));
    assertThat(only(soar.outcomes()).getDecisionId()).isEqualTo(hasty.getDecisionId());
    soar.pass(Duration.ofHours(1));
    assertThat(only(soar.outcomes()).getDecisionId()).isEqualTo(patient.getDecisionId());
  }

  @Test
  void shouldLeaveTheIntervalBetweenDecisions() {
    river("'inFlight':5,'interval':'2s'");
    soar.reward(only(soar.decisions()), 1);

    soar.pass(ofMillis(1_990));
    assertThat(soar.decisions()).isEmpty();
    soar.pass(ofMillis(10));
    assertThat(soar.decisions()).hasSize(1);
    soar.pass(ofSeconds(9));
    assertThat(soar.decisions()).as("no burst to catch up").hasSize(1);
  }

  @Test
  void shouldStopAtTheCapAndGoOnWhenItIsRaised() {
    river("'inFlight':2,'rounds':3");
    soar.decisions().forEach(decision -> soar.reward(decision, 1));
    soar.reward(only(soar.decisions()), 2);

    assertThat(soar.decisions()).isEmpty();
    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getRewards)
        .containsExactly("finished", 3L);
    river("'inFlight':2,'rounds':4");
    assertThat(only(soar.decisions()).getRound()).isEqualTo(4);
  }

  @Test
  void shouldNeverSpendPastTheBudget() {
    soar.define(
        "{'id':'lab','arms':['a','b'],'sources':[{'id':'cheap','cost':0.1},{'id':'dear','cost':0.7}],'budget':1,'inFlight':50}");

    double spent =
        soar.decisions().stream()
            .mapToDouble(decision -> decision.getSource().equals("dear") ? 0.7 : 0.1)
            .sum();

    assertThat(spent).isCloseTo(1, within(1e-9));
    assertThat(soar.status("lab").getSpent()).isCloseTo(1, within(1e-9));
    assertThat(soar.status("lab").getReason()).contains("budget");
  }

  @Test
  void shouldSettleButNotDecideWhilePaused() {
    river("'inFlight':1");
    Decision open = only(soar.decisions());
    river("'inFlight':1,'paused':true");

    soar.reward(open, 4);
    soar.request("{'experiment':'river','requestId':'r'}");

    assertThat(soar.decisions()).isEmpty();
    assertRejected("not-deciding", "paused");
    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getRewards)
        .containsExactly("paused", 1L);
    river("'inFlight':1");
    assertThat(only(soar.decisions()).getRound()).isEqualTo(2);
  }

  @Test
  void shouldStopOnAWinnerWhenAskedTo() {
    river("'inFlight':1,'stopOnWinner':true,'goal':'minimize'");
    Random noise = new Random(1);
    List<Decision> open = soar.decisions();
    for (int round = 0; round < 2_000 && !open.isEmpty(); round++, open = soar.decisions()) {
      soar.reward(
          open.get(0), (open.get(0).getArm().equals("south") ? 1 : 4) + noise.nextGaussian());
    }

    assertThat(open).isEmpty();
    assertThat(soar.status("river"))
        .extracting(Status::getState, Status::getWinner)
        .containsExactly("finished", "south");
  }

  @Test
  void shouldThrottleStatusesAndStillPublishTheLast() {
    river("");
    for (int reading = 0; reading < 50; reading++) {
      soar.reward(
          "{'experiment':'river','arm':'north','source':'p1','value':%d}".formatted(reading));
      soar.pass(ofMillis(10));
    }
    soar.settle(3);

    assertThat(soar.records("status", Status.class))
        .extracting(record -> record.value().getRewards())
        .containsExactly(0L, 50L);
  }

  @Test
  void shouldGiveRewardsSentDuringARestartTimeToArrive() {
    river("'inFlight':2,'timeout':'20s'");
    List<Decision> open = soar.decisions();
    var stored = soar.rows();
    soar.pass(Duration.ofMinutes(10));
    soar.restartOn(stored);

    soar.pass(ofMillis(100));
    soar.reward(open.get(0), 1);
    assertThat(only(soar.outcomes()).getResult()).isEqualTo("rewarded");
    soar.pass(ofSeconds(20));
    assertThat(soar.outcomes())
        .extracting(Outcome::getDecisionId)
        .contains(open.get(1).getDecisionId());
  }

  @Test
  void shouldServeOtherExperimentsWhileOneFloodsItsPartition() {
    soar.define("{'id':'flood','arms':['a'],'inFlight':10000,'timeout':'1ms'}");
    river("'inFlight':1,'timeout':'1s'");
    soar.decisions();

    soar.pass(ofSeconds(1));

    Map<String, Long> decided =
        soar.decisions().stream()
            .collect(Collectors.groupingBy(Decision::getExperiment, Collectors.counting()));
    assertThat(decided.get("river")).isEqualTo(1);
    assertThat(decided.get("flood")).isBetween(1L, 256L);
  }
}
