package dev.soar.streams;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.serde.internal.JsonWriter;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DefinitionsTest extends TopologyStory {
  @Test
  void shouldKeepWhatWasLearnedAsArmsAndSourcesComeAndGo() {
    river("");
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':3}");
    Decision open = ask("'eligibleArms':['south'],'eligibleSources':['p2']");

    soar.define("{'id':'river','arms':['east','north'],'sources':['p1','p3']}");
    soar.reward(open, 9);
    assertThat(only(soar.outcomes().subList(1, 2)).getArm()).isEqualTo("south");
    assertThat(soar.status("river").getArms())
        .extracting(ArmStatus::getId, ArmStatus::getCount)
        .containsExactly(tuple("east", 0L), tuple("north", 1L));
    soar.request("{'experiment':'river','requestId':'x','eligibleArms':['south']}");
    assertRejected("unknown-arm", "east, north");

    river("'policy':'soar-thompson'");
    Status back = soar.status("river");
    assertThat(back.getArms())
        .extracting(ArmStatus::getId, ArmStatus::getCount)
        .containsExactly(tuple("north", 1L), tuple("south", 1L));
    assertThat(back.getSources()).extracting(SourceStatus::getCount).containsExactly(1L, 1L);
    assertThat(back.getBestArm()).isEqualTo("south");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'inFligh':4 | did you mean \"inFlight\"",
        "'inFlight':-1 | between 0 and 10000",
        "'inFlight':1.5 | whole number",
        "'timeout':30 | with its unit",
        "'timeout':'0s' | between 1ms",
        "'goal':'max' | minimize or monitor",
        "'policy':'ucb' | soar-thompson",
        "'policy':'oracle' | soar-thompson",
        "'policy':'soar-paper' | paper",
        "'policy':'soar-paper','paper':{'horizon':20000,'noiseBound':5,'cStar':1,'nu':30} | tauP",
        "'costs':{'p9':2} | not a source",
        "'costs':{'p1':0} | above 0",
        "'floor':0.6 | floor",
        "'minReward':2,'maxReward':1 | above maxReward",
        "'confidence':95 | such as 0.95"
      })
  void shouldRejectABadUpdateAndRunOnUnchanged(String keys, String words) {
    river("'inFlight':1");

    river(keys);

    assertRejected("invalid", words);
    soar.reward(only(soar.decisions()), 1);
    assertThat(soar.decisions()).hasSize(1);
  }

  @Test
  void shouldRefuseDefinitionsPastTheLimits() {
    soar.define("{'id':'big','arms':[%s]}".formatted(names(10_001, 5)));
    assertRejected("limit", "10001 arms", "10000");
    soar.define("{'id':'big','arms':['a'],'sources':[%s]}".formatted(names(1_001, 5)));
    assertRejected("limit", "1001 sources");

    soar.define("{'id':'big','arms':[%s]}".formatted(names(1, 257)));
    assertRejected("limit", "257 characters");
    soar.define("{'id':'big','arms':%s}".formatted("[".repeat(5_000)));
    assertRejected("limit", "nests");
    soar.define("{'id':'big','arms':['a','a']}");
    assertRejected("invalid", "listed twice");
    soar.define("{'id':'big','arms':['\\ud800']}");
    assertRejected("invalid", "broken Unicode");
  }

  @Test
  void shouldKeepTheStatusAndEveryRowOfTheLargestExperimentWithinKafkasLimit() {
    soar.define(
        "{'id':'big','arms':[%s],'sources':[%s],'inFlight':100}"
            .formatted(names(10_000, 60), names(100, 256)));
    Random noise = new Random(1);
    soar.decisions().forEach(decision -> soar.reward(decision, noise.nextGaussian() * 1e-7));

    Status status = soar.status("big");

    assertThat(JsonWriter.toBytes(status).length).isLessThan(1_000_000);
    assertThat(status.getArms().size() + status.getArmsOmitted()).isEqualTo(10_000);
    assertThat(status.getArms()).extracting(ArmStatus::getId).contains(status.getBestArm());
    assertThat(soar.rows()).allSatisfy(row -> assertThat(row.value.length).isLessThan(1_000_000));
  }

  @Test
  void shouldLeaveNoRowsOfADeletedExperiment() {
    soar.delete("nothing");
    int empty = soar.rows().size();
    river("'inFlight':3000");
    soar.settle(4);
    soar.decisions();
    for (int unit = 0; unit < 700; unit++) {
      soar.request("{'experiment':'river','requestId':'r%d','unit':'u%d'}".formatted(unit, unit));
    }
    soar.reward(
        "{'experiment':'river','arm':'north','source':'p1','value':1,'batch':'b','sequence':1}");
    assertThat(soar.rows().size()).isGreaterThan(2_800);

    soar.delete("river");
    soar.settle(5);

    assertThat(soar.status("river")).isNull();
    assertThat(soar.rows()).hasSize(empty);
  }

  @Test
  void shouldStartAfreshUnderADeletedId() {
    river("'inFlight':1");
    Decision old = only(soar.decisions());
    soar.delete("river");
    river("'inFlight':1");
    Decision fresh = only(soar.decisions());
    soar.settle(1);

    soar.reward(old, 1);
    assertRejected("unknown-decision", old.getDecisionId());
    soar.restartOn(soar.rows());
    soar.reward(fresh, 1);
    assertThat(soar.status("river").getRewards()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"7269766572", "22726976657222", "00000000070a7269766572"})
  void shouldDeleteByATextJsonOrAvroKey(String key) {
    river("");

    soar.send("experiments", HexFormat.of().parseHex(key), null, new RecordHeaders());

    assertThat(soar.status("river")).isNull();
  }

  @Test
  void shouldHoldEventsThatOvertakeTheirDefinitionAndApplyThemInOrder() {
    soar.request("{'experiment':'river','requestId':'early'}");
    for (int value = 0; value < 1_000; value++) {
      soar.reward("{'experiment':'river','arm':'north','source':'p1','value':%d}".formatted(value));
    }
    soar.pass(ofSeconds(29));

    river("");
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':1000}");
    soar.settle(6);

    assertThat(soar.rejects()).isEmpty();
    assertThat(only(soar.decisions()).getRequestId()).isEqualTo("early");
    assertThat(
            soar.outcomes().stream()
                .filter(outcome -> outcome.getResult().equals("unsolicited"))
                .map(Outcome::getValue))
        .containsExactlyElementsOf(
            IntStream.rangeClosed(0, 1_000).mapToObj(value -> (double) value).toList());
  }

  @Test
  void shouldRejectHeldEventsWhoseDefinitionNeverComes() {
    soar.delete("nothing");
    int empty = soar.rows().size();
    soar.request("{'experiment':'rivre','requestId':'early'}");

    soar.pass(ofSeconds(29));
    assertThat(soar.rejects()).isEmpty();
    soar.pass(ofSeconds(1));

    assertThat(only(soar.rejects()))
        .extracting(Reject::getCause, Reject::getExperiment, Reject::getRequestId)
        .containsExactly("unknown-experiment", "rivre", "early");
    assertThat(soar.rows()).hasSize(empty);
  }

  @Test
  void shouldNotGrowWithTheNumberOfRounds() {
    river("'inFlight':4");
    Random noise = new Random(1);
    int[] rowsAfter = new int[2];
    for (int half = 0; half < 2; half++) {
      for (int round = 0; round < (half == 0 ? 100 : 500); round++) {
        soar.request("{'experiment':'river','requestId':'r%d-%d'}".formatted(half, round));
        soar.decisions().forEach(decision -> soar.reward(decision, noise.nextGaussian()));
      }
      river("'inFlight':4,'paused':true");
      soar.settle(40);
      int patches = (int) soar.rows().stream().filter(row -> isHeaderPatch(row.key.get())).count();
      assertThat(patches).isLessThanOrEqualTo(64);
      rowsAfter[half] = soar.rows().size() - patches;
      soar.decisions();
      river("'inFlight':4");
    }

    assertThat(rowsAfter[1])
        .as("one more bitmap of expired rounds at most")
        .isBetween(5, rowsAfter[0] + 1);
  }

  private static boolean isHeaderPatch(byte[] key) {
    return key[0] == 'r' && key[1 + Long.BYTES] == 1;
  }

  private static String names(int count, int length) {
    return IntStream.range(0, count)
        .mapToObj(n -> "'" + ("%0" + length + "d").formatted(n) + "'")
        .collect(Collectors.joining(","));
  }
}
