package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import dev.soar.testing.Json;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An A/B platform's records, on the topics. */
class UnitRewardsTest extends TopologyStory {
  private static final String SHOP =
      "{'id':'shop','arms':['old','new'],'policy':'soar-thompson','timeout':'1m','missingReward':0,'seed':1,%s}";

  @Test
  void shouldSumAUnitsOrdersAcrossARestart() {
    shop("'combine':'sum','payloads':{'old':{'colour':'blue'},'new':{'colour':'blue'}}");
    soar.reward("{'experiment':'shop','unit':'u','value':40,'eventId':'o1'}");
    soar.restartOn(soar.rows());
    Decision decision = visit("u");
    soar.reward(
        "{'experiment':'shop','unit':'u','arm':'%s','value':60}".formatted(decision.getArm()));
    soar.reward("{'experiment':'shop','unit':'stranger','value':5}");
    soar.restartOn(soar.rows());
    soar.reward("{'experiment':'shop','unit':'u','value':40,'eventId':'o1'}");
    assertRejected("duplicate", "o1");
    soar.settle(12);

    assertThat(decision.getPayload()).isEqualTo(Json.text("{'colour':'blue'}"));
    assertThat(soar.outcomes())
        .extracting(Outcome::getUnit, Outcome::getValue)
        .containsExactly(tuple("u", 100.0));
    assertThat(soar.status("shop").getUnmatched()).isEqualTo(1);
    assertThat(soar.rejects()).isEmpty();
  }

  @Test
  void shouldAnswerAUnitsDecisionAtOnceWhereNothingIsCombined() {
    shop("'floor':0.1");
    Decision decision = visit("7");
    soar.reward("{'experiment':'shop','unit':7,'value':3}");

    assertThat(only(soar.outcomes()).getDecisionId()).isEqualTo(decision.getDecisionId());
  }

  @Test
  void shouldJoinAnExposureAndRefuseAContradiction() {
    shop("'combine':'max'");
    soar.request("{'experiment':'shop','unit':'u','arm':'new','probability':0.5}");
    soar.reward("{'experiment':'shop','unit':'u','value':2}");
    soar.reward("{'experiment':'shop','unit':'u','arm':'old','value':9}");
    assertRejected("mismatch", "its unit has arm \"new\"");
    soar.request("{'experiment':'shop','unit':'u','arm':'old'}");
    assertRejected("mismatch", "already has arm");
    soar.settle(12);

    assertThat(soar.decisions()).isEmpty();
    assertThat(soar.outcomes())
        .extracting(Outcome::getArm, Outcome::getValue, Outcome::getProbability)
        .containsExactly(tuple("new", 2.0, 0.5));
  }

  @Test
  void shouldTakeAPurchaseThatNamesItsUnitAndItsArmAsThatUnits() {
    soar.define("{'id':'sale','arms':['a','b'],'missingReward':0,'timeout':'1h'}");
    soar.request("{'experiment':'sale','requestId':'v','unit':'u'}");
    var visit = only(soar.decisions());

    soar.reward("{'experiment':'sale','unit':'u','arm':'%s','value':1}".formatted(visit.getArm()));
    soar.reward("{'experiment':'sale','unit':'EUR','arm':'a','value':2}");

    assertThat(soar.outcomes())
        .extracting(Outcome::getDecisionId, Outcome::getValue)
        .containsExactly(tuple(visit.getDecisionId(), 1.0), tuple(null, 2.0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'unit':'mg/L'",
        "'metric':'ph'",
        "'unit':{'si':true},'metric':[1],'eventId':1.5",
        "'eventId':'same'"
      })
  void shouldLeaveASendersOwnFieldsAloneWhereNoFeatureAsksForThem(String own) {
    river("");
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':1,%s}".formatted(own));
    soar.reward(
        "{'experiment':'river','decisionId':'%s','value':1,%s}"
            .formatted(ask("").getDecisionId(), own));

    assertThat(soar.rejects()).isEmpty();
    assertThat(soar.status("river").getRewards()).isEqualTo(2);
  }

  @Test
  void shouldStopAnArmOnAGuardrailAndSayWhy() {
    shop(
        "'control':'old','floor':0.4,'metrics':[{'id':'latency','goal':'minimize','tolerance':50}]");
    Random random = new Random(1);
    for (int user = 0; user < 200; user++) {
      double latency =
          (visit("u" + user).getArm().equals("new") ? 500 : 200) + 20 * random.nextGaussian();
      soar.reward(
          "{'experiment':'shop','unit':'u%d','metric':'latency','value':%s}"
              .formatted(user, latency));
    }
    soar.reward("{'experiment':'shop','unit':'u1','metric':'latnecy','value':1}");

    assertRejected("invalid", "latnecy", "latency");
    Status status = soar.status("shop");
    assertThat(arm(status, "new").getBarred()).contains("latency", "tolerance is 50");
    assertThat(arm(status, "new").getWeight()).isZero();
    assertThat(only(arm(status, "new").getMetrics()).getLift().getMean())
        .isCloseTo(300, within(25.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      'control':'older' | control
      'holdout':0.1 | holdout needs a control
      'control':'old','holdout':5 | holdout
      'combine':'total' | combine
      'metrics':[{'id':'m','tolerance':1}] | needs a control
      'metrics':[{'id':'m'},{'id':'m'}] | metrics
      'metrics':[{'id':'m','goal':'low'}] | metrics.goal
      'metrics':[{'id':'m','tolerence':1}] | tolerance
      'serveWinner':true | serveWinner
      'payloads':{'newer':1} | payloads
      'currency':'$' | currency
      """)
  void shouldNameTheKeyOfABadDefinition(String keys, String named) {
    shop(keys);

    assertRejected("invalid", named);
  }

  @Test
  void shouldRefuseTheFeaturesDuringARollingUpgrade() {
    soar.close();
    soar =
        new Driver(
            folder.resolve("rolling"),
            Map.of("soar.output.format", "json", "soar.upgrade.from", "1"));
    shop("'combine':'sum'");

    assertRejected("invalid", "soar.upgrade.from");
  }

  private void shop(String keys) {
    soar.define(SHOP.formatted(keys));
  }

  private Decision visit(String unit) {
    soar.request("{'experiment':'shop','requestId':'for-%1$s','unit':'%1$s'}".formatted(unit));
    return only(soar.decisions());
  }
}
