package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.SoarSerde;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What leaves the service fits Kafka, and what an event writes does not grow with its experiment.
 */
class SizesTest extends TopologyStory {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String YOUNG =
      "{'id':'e','arms':['a0','a1','a2','a3','a4','a5','a6','a7','a8','a9'],"
          + "'sources':['s0','s1','s2','s3','s4'],'inFlight':1,'timeout':'1d','seed':1}";

  @Test
  void shouldRefuseARequestWhoseOutcomeWouldNotFit() throws Exception {
    List<String> arms = names("\"".repeat(252), 2_100);
    try (EmbeddedRegistry registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
        Driver json =
            new Driver(
                folder.resolve("json"),
                Map.of("soar.output.format", "json", "schema.registry.url", registry.url()))) {
      Map<String, String> avro = Map.of("schema.registry.url", registry.url());
      Experiment experiment = Experiment.newBuilder().setId("e").setArms(arms).build();
      json.send(
          "experiments",
          SoarSerde.of(Experiment.class, avro)
              .serializer()
              .serialize("soar.experiments", experiment));
      for (int listed : List.of(2_100, 2_000)) {
        DecisionRequest request =
            DecisionRequest.newBuilder()
                .setExperiment("e")
                .setRequestId("r" + listed)
                .setEligibleArms(arms.subList(0, listed))
                .build();
        json.send(
            "requests",
            SoarSerde.of(DecisionRequest.class, avro)
                .serializer()
                .serialize("soar.requests", request));
      }
      json.reward(only(json.decisions()), 1);

      assertThat(only(json.rejects()))
          .extracting(Reject::getCause, Reject::getRequestId)
          .containsExactly("limit", "r2100");
      assertThat(only(json.outcomes()).getEligibleArms()).isEqualTo(arms.subList(0, 2_000));
    }
  }

  @Test
  void shouldWriteALongListOfEligibleArmsOnce() throws Exception {
    List<String> arms = names("a", 10_000);
    soar.send("experiments", JSON.writeValueAsBytes(Map.of("id", "e", "arms", arms)));
    long before = soar.changelogBytes();
    for (int request = 0; request < 32; request++) {
      soar.send(
          "requests",
          JSON.writeValueAsBytes(
              Map.of(
                  "experiment",
                  "e",
                  "requestId",
                  "r" + request,
                  "eligibleArms",
                  arms.subList(1, 10_000))));
    }
    List<Decision> decisions = soar.decisions();

    // A slot takes up to three bytes, so one list takes 22 KB.
    assertThat((soar.changelogBytes() - before) / 32).isLessThan(25_000);
    soar.restartOn(soar.rows());
    soar.define("{'id':'commits-the-restored-rows','arms':['a']}");
    before = soar.changelogBytes();
    decisions.forEach(decision -> soar.reward(decision, 1));
    assertThat((soar.changelogBytes() - before) / 32).isLessThan(3_000);
    assertThat(soar.outcomes())
        .hasSize(32)
        .allSatisfy(it -> assertThat(it.getEligibleArms()).isEqualTo(arms.subList(1, 10_000)));
  }

  @Test
  void shouldWriteLittleForARewardAmongAThousandSources() throws Exception {
    soar.send(
        "experiments",
        JSON.writeValueAsBytes(
            Map.of("id", "e", "arms", List.of("a", "b"), "sources", names("s", 1_000))));
    Random random = new Random(1);
    long before = 0;
    for (int reward = 0; reward < 5_000; reward++) {
      before = reward == 3_000 ? soar.changelogBytes() : before;
      soar.reward(
          "{'experiment':'e','arm':'a','source':'s%04d','value':%s}"
              .formatted(reward % 1_000, random.nextGaussian()));
    }

    // The arm's 1,000 cells take 27 KB.
    assertThat((soar.changelogBytes() - before) / 2_000).isLessThan(3_000);
    Status known = soar.status("e");
    soar.restartOn(soar.rows());
    soar.send(
        "experiments",
        JSON.writeValueAsBytes(
            Map.of("id", "e", "arms", List.of("a", "b"), "sources", names("s", 1_000))));
    assertThat(soar.status("e").getArms()).isEqualTo(known.getArms());
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2, 2"})
  void shouldMarkTheStoreOnlyWithAFormatThatTheUpgradeAllows(String upgradeFrom, byte mark)
      throws Exception {
    try (Driver upgrading =
        new Driver(
            folder.resolve("u"),
            Map.of("soar.output.format", "json", "soar.upgrade.from", upgradeFrom))) {
      List<String> arms = names("a", 100);
      upgrading.send("experiments", JSON.writeValueAsBytes(Map.of("id", "e", "arms", arms)));
      upgrading.send(
          "requests",
          JSON.writeValueAsBytes(
              Map.of("experiment", "e", "requestId", "r", "eligibleArms", arms)));

      assertThat(upgrading.rows())
          .filteredOn(row -> row.key.get()[0] == 'v')
          .extracting(row -> row.value[0])
          .containsExactly(mark);
      upgrading.reward(only(upgrading.decisions()), 1);
      assertThat(only(upgrading.outcomes()).getEligibleArms()).isEqualTo(arms);
    }
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count)
        .mapToObj(number -> "%s%04d".formatted(prefix, number))
        .toList();
  }

  /** The broker adds about 160 bytes to a commit, for its batch and its marker. */
  @Test
  void shouldWriteLittleForAYoungExperimentsRewardThatHasACommitToItself() {
    soar.define(YOUNG);
    Random random = new Random(1);
    long before = soar.changelogBytes();
    for (int reward = 0; reward < 15; reward++) {
      answerSlowly(soar, random);
    }

    assertThat((soar.changelogBytes() - before) / 15).isLessThan(400 - 160);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 19, 70})
  void shouldGoOnFromPatchesAsIfThereHadBeenNoRestart(int rewards) {
    soar.define(YOUNG);
    Random random = new Random(1);
    for (int reward = 0; reward < rewards; reward++) {
      answerSlowly(soar, random);
    }
    try (Driver restored = new Driver(folder.resolve("restored"))) {
      restored.restartOn(soar.rows());
      for (int reward = 0; reward < 30; reward++) {
        Decision decision = only(soar.decisions());
        double value = random.nextGaussian();
        soar.reward(decision, value);
        restored.reward(decision, value);
      }

      assertThat(restored.status("e"))
          .usingRecursiveComparison()
          .ignoringFields("updatedAt")
          .isEqualTo(soar.status("e"));
    }
  }

  private static void answerSlowly(Driver soar, Random random) {
    soar.pass(Duration.ofSeconds(3));
    Decision decision = only(soar.decisions());
    soar.reward(decision, decision.getArm().charAt(1) / 10.0 + random.nextGaussian());
  }
}
