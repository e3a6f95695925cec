package dev.soar.streams;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RewardsTest extends TopologyStory {
  @ParameterizedTest
  @ValueSource(
      strings = {"NaN", "Infinity", "-Infinity", "1e308", "1e999", "'NaN'", "null", "[1]", "'yes'"})
  void shouldRejectAValueThatIsNoUsableNumberAndKeepTheDecisionOpen(String value) {
    river("");
    Decision decision = ask("");

    soar.reward(
        "{'experiment':'river','decisionId':'%s','value':%s}"
            .formatted(decision.getDecisionId(), value));

    assertRejected("invalid", "value");
    assertThat(soar.status("river").getArms()).extracting(ArmStatus::getCount).containsOnly(0L);
    soar.reward(decision, 2);
    assertThat(soar.status("river").getRewards()).isEqualTo(1);
  }

  @Test
  void shouldTellDuplicateExpiredAndUnknownDecisionsApart() {
    river("");
    Decision answered = ask("");
    Decision missed = ask("");
    soar.reward(answered, 1);
    soar.settle(60);

    soar.reward(answered, 1);
    assertRejected("duplicate", answered.getDecisionId());
    soar.reward(missed, 1);
    assertRejected("expired", missed.getDecisionId());
    for (String id :
        List.of(
            "made-up",
            answered.getDecisionId() + "0",
            answered.getDecisionId().replace("-", "-0"))) {
      soar.reward("{'experiment':'river','decisionId':'%s','value':1}".formatted(id));
      assertRejected("unknown-decision", id);
    }
    assertThat(soar.status("river").getRewards()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'arm':'nort','source':'p1' | unknown-arm | arm \"nort\" is not in experiment \"river\" (arms: north, south)",
        "'arm':'north','source':'p3' | unknown-source | (sources: p1, p2)",
        "'arm':'north' | unknown-source | must name its source",
        "'source':'p1' | invalid | needs a decisionId",
        "'decisonId':'x' | invalid | did you mean \"decisionId\"",
        "'arm':'north','source':'p1','count':9 | invalid | needs their variance",
        "'arm':'north','source':'p1','count':0 | invalid | count must be",
        "'arm':'north','source':'p1','count':9,'variance':-1 | invalid | variance must be",
        "'arm':'north','source':'p1','batch':'b' | invalid | go together",
        "'arm':'north','source':'p1','value':2 | malformed | Duplicate"
      })
  void shouldNameWhatIsWrongWithAReward(String keys, String cause, String words) {
    river("");

    soar.reward("{'experiment':'river','value':1," + keys + "}");

    assertRejected(cause, words);
  }

  @Test
  void shouldRejectARewardThatContradictsItsDecision() {
    river("");
    Decision decision = ask("'eligibleArms':['north']");

    soar.reward(
        "{'experiment':'river','decisionId':'%s','arm':'south','value':1}"
            .formatted(decision.getDecisionId()));

    assertRejected("mismatch", "\"south\"", "chose \"north\"");
  }

  @Test
  void shouldPassOverAProducersOwnFields() {
    river("");

    soar.reward(
        "{'experiment':'river','arm':'north','source':'p1','value':3,'timestamp':5,'gps':{'lat':1}}");

    assertThat(only(soar.outcomes()))
        .extracting(Outcome::getResult, Outcome::getValue, Outcome::getDecisionId)
        .containsExactly("unsolicited", 3.0, null);
  }

  @Test
  void shouldRejectAReadingOutsideTheRangeAndKeepTheLoopGoing() {
    river("'inFlight':1,'minReward':0,'maxReward':14");

    soar.reward(only(soar.decisions()), -9999);

    assertRejected("out-of-range", "-9999", "minReward");
    assertThat(only(soar.outcomes()))
        .extracting(Outcome::getResult, Outcome::getValue)
        .containsExactly("discarded", null);
    assertThat(soar.decisions()).hasSize(1);
  }

  @Test
  void shouldLearnASummaryAsItsReadings() {
    soar.define("{'id':'singly','arms':['a']}");
    soar.define("{'id':'summed','arms':['a']}");
    for (int value : new int[] {2, 4, 4, 4, 5, 5, 7, 9}) {
      soar.reward("{'experiment':'singly','arm':'a','value':%d}".formatted(value));
    }
    soar.reward(
        "{'experiment':'summed','arm':'a','value':5,'count':8,'variance':%s}".formatted(32.0 / 7));

    Status singly = soar.status("singly");
    Status summed = soar.status("summed");
    assertThat(summed.getRewards()).isEqualTo(singly.getRewards()).isEqualTo(8);
    assertThat(arm(summed, "a").getCount()).isEqualTo(8);
    assertThat(arm(summed, "a").getMean())
        .isCloseTo(arm(singly, "a").getMean(), within(1e-9))
        .isCloseTo(5, within(1e-9));
    assertThat(only(summed.getSources()).getVariance())
        .isCloseTo(only(singly.getSources()).getVariance(), within(1e-9));
  }

  @Test
  void shouldLearnEachNumberOfABatchOnce() {
    river("");
    for (int sequence : new int[] {0, 1, 0, 1, 2}) {
      soar.reward(
          "{'experiment':'river','arm':'north','source':'p1','value':1,'batch':'b','sequence':%d}"
              .formatted(sequence));
    }

    assertThat(soar.rejects())
        .extracting(Reject::getCause)
        .containsExactly("duplicate", "duplicate");
    assertThat(soar.status("river").getRewards()).isEqualTo(3);
  }

  @Test
  void shouldLearnOrRejectEveryRewardAtAll() {
    river("'inFlight':20,'timeout':'2s','maxReward':2");
    Random random = new Random(7);
    List<Decision> issued = new ArrayList<>();
    int sent = 1_500;
    for (int step = 0; step < sent; step++) {
      issued.addAll(soar.decisions());
      switch (random.nextInt(8)) {
        case 0 -> soar.reward("{'experiment':'lake','arm':'north','value':1}");
        case 1 ->
            soar.reward(
                "{'experiment':'river','arm':'north','source':'p%d','value':1}"
                    .formatted(random.nextInt(4)));
        case 2 -> soar.reward("{'experiment':");
        default ->
            soar.reward(
                issued.get(Math.max(0, issued.size() - 1 - random.nextInt(60))),
                random.nextGaussian());
      }
      soar.pass(ofMillis(random.nextInt(60)));
    }
    soar.settle(5);

    List<Reject> rejects = soar.rejects();
    assertThat(soar.status("river").getRewards() + rejects.size()).isEqualTo(sent);
    assertThat(rejects).extracting(Reject::getOffset).doesNotHaveDuplicates();
    assertThat(rejects)
        .extracting(Reject::getCause)
        .contains(
            "duplicate",
            "expired",
            "unknown-experiment",
            "unknown-source",
            "malformed",
            "out-of-range");
  }
}
