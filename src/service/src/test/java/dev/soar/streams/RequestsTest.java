package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import dev.soar.testing.Json;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestsTest extends TopologyStory {
  @Test
  void shouldDecideOnlyOnRequestByDefault() {
    soar.define("{'id':'river','arms':['north']}");
    soar.settle(1);
    assertThat(soar.decisions()).isEmpty();

    assertThat(ask(""))
        .extracting(
            Decision::getRequestId, Decision::getArm, Decision::getSource, Decision::getProbability)
        .containsExactly("r1", "north", "default", 1.0);
  }

  @Test
  void shouldChooseOnlyAmongTheEligible() {
    river("");
    for (int round = 0; round < 20; round++) {
      Decision decision = ask("'eligibleArms':['south','retired'],'eligibleSources':['p2']");
      assertThat(decision)
          .extracting(Decision::getArm, Decision::getSource)
          .containsExactly("south", "p2");
      soar.reward(decision, -round);
    }
    assertThat(soar.outcomes())
        .extracting(Outcome::getEligibleArms, Outcome::getChoices)
        .containsOnly(tuple(List.of("south"), 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'eligibleArms':['east','west'] | unknown-arm | north, south",
        "'eligibleArms':[] | unknown-arm | an empty list",
        "'eligibleSources':['p9'] | unknown-source | p1, p2"
      })
  void shouldRefuseRatherThanPickAnArbitraryArm(String keys, String cause, String words) {
    river("");

    soar.request("{'experiment':'river','requestId':'r'," + keys + "}");

    assertThat(soar.decisions()).isEmpty();
    assertRejected(cause, words);
  }

  @Test
  void shouldRepeatTheDecisionOfARetriedRequestEvenAfterItsReward() {
    river("");
    Decision first = ask("");
    soar.reward(first, 1);

    soar.request("{'experiment':'river','requestId':'r1'}");

    TestRecord<String, Decision> again = only(soar.records("decisions", Decision.class));
    assertThat(again.value()).isEqualTo(first);
    assertThat(again.headers().lastHeader("soar.repeat")).isNotNull();
    assertThat(soar.status("river").getRounds()).isEqualTo(1);
  }

  @Test
  void shouldNotLetRequestsTakeTheLoopsPlaces() {
    river("'inFlight':1");
    Decision looped = only(soar.decisions());
    ask("");

    soar.reward(looped, 1);

    assertThat(only(soar.decisions()).getRequestId()).isNull();
  }

  @Test
  void shouldKeepAUnitOnItsArmUntilItsTimeIsUp() {
    river("'policy':'soar-thompson','stickyFor':'1h'");
    Decision first = ask("'unit':'u1'");
    String other = first.getArm().equals("north") ? "south" : "north";
    for (String source : List.of("p1", "p2")) {
      soar.reward(
          "{'experiment':'river','arm':'%s','source':'%s','value':100,'count':500,'variance':1}"
              .formatted(other, source));
      soar.reward(
          "{'experiment':'river','arm':'%s','source':'%s','value':0,'count':500,'variance':1}"
              .formatted(first.getArm(), source));
    }

    assertThat(ask("'unit':'u2'").getArm()).isEqualTo(other);
    assertThat(ask("'unit':'u1'"))
        .extracting(Decision::getArm, Decision::getReason, Decision::getProbability)
        .containsExactly(first.getArm(), "sticky", first.getProbability());
    soar.pass(Duration.ofHours(1));
    assertThat(ask("'unit':'u1'").getArm()).isEqualTo(other);
  }

  @Test
  void shouldCountAUnitsVisitsAsOneReadingOfTheirMean() {
    soar.define("{'id':'river','arms':['north']}");
    for (double value : new double[] {0, 0, 0, 1}) {
      soar.reward(ask("'unit':'regular'"), value);
    }
    soar.reward(ask("'unit':'passer-by'"), 0.75);

    Status status = soar.status("river");
    assertThat(status.getRewards()).isEqualTo(5);
    assertThat(arm(status, "north").getCount()).isEqualTo(2);
    assertThat(arm(status, "north").getMean()).isCloseTo((0.25 + 0.75) / 2, within(1e-9));
  }

  @Test
  void shouldMoveAUnitWhoseArmWasRemoved() {
    river("");
    String removed = ask("'unit':'u1'").getArm();
    soar.define("{'id':'river','arms':['east']}");

    assertThat(ask("'unit':'u1'").getArm()).isEqualTo("east").isNotEqualTo(removed);
  }

  @Test
  void shouldPassATraceToTheDecisionAndAcrossARestartToItsOutcome() {
    byte[] trace = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01".getBytes(UTF_8);
    river("");
    soar.send(
        "requests",
        null,
        Json.bytes("{'experiment':'river','requestId':'r'}"),
        new RecordHeaders().add("traceparent", trace));
    var decision = only(soar.records("decisions", Decision.class));
    soar.restartOn(soar.rows());
    soar.reward(decision.value(), 1);

    assertThat(decision.headers().lastHeader("traceparent").value()).isEqualTo(trace);
    assertThat(
            only(soar.records("outcomes", dev.soar.avro.Outcome.class))
                .headers()
                .lastHeader("traceparent")
                .value())
        .isEqualTo(trace);
  }
}
