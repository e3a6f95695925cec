package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fleet's keys and readings as they are written on the topics. */
class FleetRecordsTest extends TopologyStory {
  private static final String RIVER =
      """
      {'id':'river','arms':['north','south'],'goal':'monitor','inFlight':2,'timeout':'1h',
       'sources':[{'id':'n1','arms':['north']},{'id':'n2','arms':['north']},{'id':'s1','arms':['south']},{'id':'lab','cost':20}],
       'reference':'lab','discover':true,'staleAfter':'10m'}""";

  @Test
  void shouldCarryTheCurrentValueInEachOutcomeAndGoOnAfterARestart() {
    soar.define(RIVER);
    Random random = new Random(1);
    for (int trip = 0; trip < 300; trip++) {
      for (Decision decision : soar.decisions()) {
        double bias = decision.getSource().equals("lab") ? 0 : 1;
        soar.reward(
            decision,
            (decision.getArm().equals("north") ? 8 : 5) + bias + 0.1 * random.nextGaussian());
      }
    }
    List<Outcome> outcomes = soar.outcomes();
    Status before = soar.status("river");
    soar.restartOn(soar.rows());
    soar.define(RIVER);
    Status after = soar.status("river");

    assertThat(outcomes).allSatisfy(outcome -> assertThat(outcome.getCurrent()).isNotNull());
    assertThat(outcomes.subList(400, outcomes.size()))
        .allSatisfy(
            it ->
                assertThat(it.getCurrent().getMean())
                    .isCloseTo(it.getArm().equals("north") ? 8 : 5, within(0.4)));
    assertThat(after.getGoal()).isEqualTo("monitor");
    assertThat(after.getWinner()).isNull();
    assertThat(after.getSources()).isEqualTo(before.getSources());
    assertThat(after.getSources().get(0).getArms()).containsExactly("north");
    assertThat(arm(after, "south").getCurrent().getMean()).isCloseTo(5, within(0.2));
  }

  @Test
  void shouldPublishStalenessWithNoFurtherEvent() {
    soar.define("{'id':'e','goal':'monitor','discover':true,'staleAfter':'10m'}");
    soar.reward("{'experiment':'e','arm':'a','source':'p','value':1}");
    assertThat(only(soar.status("e").getSources()).getFlags()).isEmpty();

    for (int minute = 0; minute < 12; minute++) {
      soar.pass(Duration.ofMinutes(1));
      soar.settle(2);
    }

    assertThat(only(soar.status("e").getSources()).getFlags()).containsExactly("stale");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'time':1600000000 | 1600000000000",
        "'time':1600000000.25 | 1600000000250",
        "'timestamp':1600000000123 | 1600000000123",
        "'TIMESTAMP':'1600000000123000' | 1600000000123",
        "'time':1600000000123000000 | 1600000000123",
        "'time':'2020-09-13T12:26:40Z','timestamp':5 | 1600000000000",
        "'time':'2020-09-13T14:26:40.5+02:00' | 1600000000500",
        "'time':'2020-09-13 07:26:40 -0500' | 1600000000000",
        "'time':'2020-09-13 12:26:40' | 1600000000000",
        "'time':17 |",
        "'time':'noon' |",
        "'time':{'hour':12} |"
      })
  void shouldReadATimeAsDevicesWriteItAndPassOverWhatIsNone(String field, Long millis) {
    soar.define("{'id':'e','arms':['a'],'goal':'monitor'}");

    soar.reward("{'experiment':'e','arm':'a','value':1,%s}".formatted(field));

    assertThat(only(soar.outcomes()).getTime())
        .isEqualTo(millis == null ? null : Instant.ofEpochMilli(millis));
  }

  @Test
  void shouldNameWhatIsWrongWithADefinitionOrAReading() {
    soar.define("{'id':'e','arms':['a'],'goal':'watch'}");
    assertRejected("invalid", "monitor");
    soar.define("{'id':'e','arms':['a'],'sources':[{'id':'p','arms':'a'}]}");
    assertRejected("invalid", "arms must be a list");
    soar.define("{'id':'e','arms':['a'],'staleAfter':'0s'}");
    assertRejected("invalid", "staleAfter");
    soar.define("{'id':'e','arms':['a','b'],'sources':[{'id':'p','arms':['a']},'q']}");
    soar.reward("{'experiment':'e','arm':'b','source':'p','value':1}");
    assertRejected("mismatch", "does not read arm");
  }
}
