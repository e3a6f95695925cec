package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.bandit.Bandit;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.SoarSerde;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What each released format stored must open in this release. The folders under {@code formats} are
 * never changed; a new format version adds one with {@code -Dformat=N}.
 */
class StoredFormatsTest extends TopologyStory {
  private static final Path FORMATS = Path.of("src/service/src/test/resources/formats");

  static List<Path> formats() throws IOException {
    String added = System.getProperty("format");
    if (added != null && !Files.exists(FORMATS.resolve(added))) {
      FormatFixture.write(FORMATS.resolve(added));
    }
    try (Stream<Path> folders = Files.list(FORMATS)) {
      return folders.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("formats")
  void shouldOpenTheStoreWholeAndCarryOn(Path format) throws IOException {
    soar.pass(FormatFixture.AGE);
    soar.restartOn(rows(format.resolve("store.hex")));
    JsonNode saved = Json.parse(Files.readString(format.resolve("expected.json")));

    for (JsonNode definition : saved.path("definitions")) {
      soar.send("experiments", definition.toString().getBytes(UTF_8));
    }
    List<TestRecord<String, Status>> statuses = soar.records("status", Status.class);
    assertThat(statuses).hasSize(saved.path("statuses").size());
    for (TestRecord<String, Status> reopened : statuses) {
      JsonNode before = saved.path("statuses").path(reopened.key());
      JsonNode now = JsonWriter.toTree(reopened.value());
      for (String field :
          List.of(
              "id", "rounds", "rewards", "expired", "open", "spent", "bestArm", "count", "asked",
              "state")) {
        assertThat(now.findValuesAsText(field))
            .as("%s of %s", field, reopened.key())
            .isEqualTo(before.findValuesAsText(field));
      }
      assertThat(now.findValues("mean"))
          .zipSatisfy(
              before.findValues("mean"),
              (mean, was) -> assertThat(mean.asDouble()).isCloseTo(was.asDouble(), within(1e-6)));
    }

    soar.request("{'experiment':'shop','requestId':'first'}");
    assertThat(only(soar.decisions()).getDecisionId())
        .isEqualTo(saved.at("/first/decisionId").asText());
    soar.request("{'experiment':'shop','requestId':'return','unit':'regular'}");
    assertThat(only(soar.decisions()))
        .extracting(Decision::getArm, Decision::getReason)
        .containsExactly(saved.at("/first/arm").asText(), "sticky");
    soar.reward(
        "{'experiment':'river','decisionId':%s,'value':1}".formatted(saved.path("expiredId")));
    assertRejected("expired", "before its reward");
    soar.reward(
        "{'experiment':'river','arm':'north','source':'p1','value':1,'batch':'b','sequence':3}");
    assertRejected("duplicate", "sequence 3");
    saved
        .path("open")
        .forEach(
            open ->
                soar.reward(
                    "{'experiment':%s,'decisionId':%s,'value':1}"
                        .formatted(open.path("experiment"), open.path("decisionId"))));
    assertThat(soar.outcomes()).hasSize(saved.path("open").size()).hasSizeGreaterThan(40);
    saved.path("alsoOpen").forEach(reward -> soar.reward(reward.asText()));
    assertThat(soar.outcomes()).hasSize(saved.path("alsoOpen").size());
    soar.define("{'id':'late','arms':['a']}");
    assertThat(soar.status("late").getRewards()).as("the held reward").isEqualTo(1);
    assertThat(soar.rejects()).isEmpty();
    if (saved.path("statuses").has("test")) {
      soar.decisions();
      soar.reward("{'experiment':'test','unit':'u0','value':3,'eventId':'o0'}");
      assertRejected("duplicate", "o0");
      soar.request("{'experiment':'test','requestId':'late','unit':'early'}");
      assertThat(only(soar.decisions()).getArm()).as("the arm that is not barred").isEqualTo("a");
      assertThat(soar.status("test").getRewards())
          .as("14 orders, and the one that waited")
          .isEqualTo(15);
    }
    if (saved.has("bandit")) {
      var bandit =
          Bandit.fromBytes(
                  HexFormat.of().parseHex(saved.path("bandit").asText()), () -> Driver.START)
              .status();
      assertThat(List.of(bandit.rewards(), bandit.open(), bandit.bestArm()))
          .isEqualTo(List.of(10L, 1L, "b"));
    }
  }

  @ParameterizedTest
  @MethodSource("formats")
  void shouldApplyWhatWasLeftInTheInbox(Path format) throws IOException {
    rows(format.resolve("inbox.hex"))
        .forEach(record -> soar.sendToInbox(record.key.get(), record.value));

    assertThat(soar.outcomes())
        .extracting(Outcome::getValue, Outcome::getCount)
        .containsExactly(tuple(2.5, 4L));
    assertThat(soar.decisions())
        .extracting(Decision::getArm, Decision::getUnit)
        .containsExactly(tuple("b", "u"));
    assertRejected("malformed", "garbage");
    assertThat(soar.records("status", Status.class))
        .extracting(it -> it.value() == null)
        .containsExactly(false, true);
  }

  @ParameterizedTest
  @MethodSource("formats")
  void shouldKeepEachSchemaReadableInBothDirections(Path format) throws IOException {
    try (Stream<Path> files = Files.list(format.resolve("schemas"))) {
      assertThat(files)
          .hasSizeGreaterThanOrEqualTo(7)
          .allSatisfy(
              file -> {
                Schema released = new Schema.Parser().parse(file.toFile());
                Schema current =
                    new Schema.Parser()
                        .parse(Path.of("schemas").resolve(file.getFileName()).toFile());
                assertThat(
                        SchemaCompatibility.checkReaderWriterCompatibility(current, released)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
                assertThat(
                        SchemaCompatibility.checkReaderWriterCompatibility(released, current)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
                assertThat(current.getFields())
                    .extracting(Schema.Field::name)
                    .containsAll(released.getFields().stream().map(Schema.Field::name).toList());
              });
    }
  }

  @ParameterizedTest
  @MethodSource("formats")
  void shouldOpenTheLocalRegistrysFile(Path format) throws IOException {
    try (EmbeddedRegistry registry =
        EmbeddedRegistry.start(
            Files.copy(format.resolve("schemas.json"), folder.resolve("schemas.json")), 0)) {
      Reward reward =
          SoarSerde.of(Reward.class, Map.of("schema.registry.url", registry.url()))
              .deserializer()
              .deserialize("t", Avro.smallReward(1, "e", "a", 2));

      assertThat(reward.getValue()).isEqualTo(2);
    }
  }

  @Test
  void shouldRefuseStateFromANewerReleaseAndLeaveItUntouched() {
    river("");
    List<KeyValue<Bytes, byte[]>> newer = soar.rows();
    newer.forEach(row -> row.value[0] = 99);
    soar.restartOn(newer);

    assertThatThrownBy(() -> river("'inFlight':1"))
        .rootCause()
        .hasMessageContaining("format version 99");
    assertThat(soar.rows()).allSatisfy(row -> assertThat(row.value[0]).isEqualTo((byte) 99));
  }

  private static List<KeyValue<Bytes, byte[]>> rows(Path file) throws IOException {
    return HexRows.parse(Files.readAllLines(file));
  }
}
