package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.testing.Avro;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.RegistryProxy;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WireTest extends TopologyStory {
  private EmbeddedRegistry registry;
  private RegistryProxy proxy;
  private int readingId;

  @Override
  @BeforeEach
  void start() throws IOException {
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    proxy = new RegistryProxy(registry.url());
    readingId = Avro.register(registry.url(), "readings", Avro.SMALL_REWARD);
    soar = new Driver(folder, Map.of("schema.registry.url", proxy.url()));
    soar.define("{'id':'river','arms':['north']}");
  }

  @AfterEach
  void stopRegistry() {
    proxy.close();
    registry.close();
  }

  @Test
  void shouldResolveAnotherTeamsSchemaAndTakeJsonBesideIt() {
    soar.send("rewards", Avro.smallReward(readingId, "river", "north", 1.5f));
    soar.reward("\uFEFF {'experiment':'river','arm':'north','value':2.5}\n");

    assertThat(soar.outcomes()).extracting(Outcome::getValue).containsExactly(1.5, 2.5);
  }

  @Test
  void shouldReadTheSchemaIdFromAHeaderAndNotPassItOn() {
    UUID guid =
        UUID.fromString(
            new Http(registry.url()).get("/schemas/ids/" + readingId).json().path("guid").asText());
    byte[] header =
        ByteBuffer.allocate(17)
            .put((byte) 1)
            .putLong(guid.getMostSignificantBits())
            .putLong(guid.getLeastSignificantBits())
            .array();
    byte[] framed = Avro.smallReward(readingId, "river", "north", 4);

    soar.send(
        "rewards",
        null,
        Arrays.copyOfRange(framed, 5, framed.length),
        new RecordHeaders().add("__value_schema_id", header));

    TestRecord<String, Outcome> outcome = only(soar.records("outcomes", Outcome.class));
    assertThat(outcome.value().getValue()).isEqualTo(4);
    assertThat(outcome.headers()).isEmpty();
  }

  @Test
  void shouldRegisterSchemasThatEqualTheFiles() throws IOException {
    String registered =
        new Http(registry.url())
            .get("/subjects/soar.status-value/versions/latest")
            .json()
            .path("schema")
            .asText();

    assertThat(new Schema.Parser().parse(registered).toString())
        .isEqualTo(new Schema.Parser().parse(Path.of("schemas/Status.avsc").toFile()).toString());
  }

  @ParameterizedTest
  @CsvSource({
    "68656c6c6f, malformed, neither JSON nor",
    "'', malformed, empty",
    "00, malformed, whole Confluent schema id",
    "ffd8ffe0, malformed, neither JSON nor",
    "7b7d2031, malformed, after its end",
    "5b5d, invalid, an empty list",
    "00000000010a7269, malformed, cut off",
    "0000000001feffffff0f, malformed, needs 2147483647 bytes",
    "00000000018080808010, malformed, needs 2147483648 bytes",
    "000000000101, malformed, needs -1 bytes",
    "007fffffff, unknown-schema, schema id 2147483647"
  })
  void shouldRejectBadBytesWithTheirOriginAndProcessTheNextRecord(
      String hex, String cause, String words) {
    byte[] bytes = HexFormat.of().parseHex(hex);

    soar.send("rewards", new byte[] {9}, bytes, new RecordHeaders());
    soar.reward("{'experiment':'river','arm':'north','value':1}");

    Reject reject = only(soar.rejects());
    assertThat(reject)
        .extracting(
            Reject::getCause,
            Reject::getTopic,
            Reject::getOffset,
            Reject::getKey,
            Reject::getValue,
            Reject::getTruncated)
        .containsExactly(
            cause,
            "soar.rewards",
            0L,
            ByteBuffer.wrap(new byte[] {9}),
            ByteBuffer.wrap(bytes),
            false);
    assertThat(reject.getMessage()).contains(words);
    assertThat(soar.outcomes()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"string", "null"})
  void shouldRejectAnArrayOfTwoBillionItemsWithoutAllocatingIt(String items) {
    int id =
        Avro.register(
            registry.url(),
            "arrays",
            Json.text(
                "{'type':'record','name':'R','fields':[{'name':'arms','type':{'type':'array','items':'%s'}}]}"
                    .formatted(items)));

    soar.send("experiments", Avro.framed(id, HexFormat.of().parseHex("808080801000")));

    assertRejected("malformed", "the Avro body");
  }

  @Test
  void shouldRejectAvroThatNestsWithoutEnd() {
    int id =
        Avro.register(
            registry.url(),
            "lists",
            Json.text(
                "{'type':'record','name':'L','fields':[{'name':'next','type':['null','L']}]}"));
    byte[] body = new byte[100_000];
    Arrays.fill(body, (byte) 2);

    soar.send("rewards", Avro.framed(id, body));

    assertRejected("limit", "nests deeper");
  }

  @Test
  void shouldNameTheFieldThatAWritersSchemaLacks() {
    soar.send("experiments", Avro.smallReward(readingId, "river", "north", 1));

    assertRejected("invalid", "id is required");
  }

  @Test
  void shouldNotAskTheRegistryAboutAnUnknownIdForEachRecord() {
    for (int record = 0; record < 200; record++) {
      soar.send("rewards", HexFormat.of().parseHex("007fffffff"));
    }

    assertThat(soar.rejects()).hasSize(200);
    assertThat(proxy.calls().stream().filter(call -> call.contains("2147483647")))
        .hasSizeLessThan(10);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Timeout(60)
  void shouldRejectARecordWhoseSchemaAloneIsForbidden(boolean hasReadAnother) {
    int secretId =
        Avro.register(registry.url(), "secret", Avro.SMALL_REWARD.replace("Reading", "Secret"));
    proxy.forbid(secretId);
    if (hasReadAnother) {
      soar.send("rewards", Avro.smallReward(readingId, "river", "north", 1));
      assertThat(soar.outcomes()).hasSize(1);
    }

    soar.send("rewards", Avro.smallReward(secretId, "river", "north", 2));
    soar.send("rewards", Avro.smallReward(readingId, "river", "north", 3));

    assertRejected("unknown-schema", "403 for schema id " + secretId);
    assertThat(soar.outcomes()).extracting(Outcome::getValue).containsExactly(3.0);
  }

  @Test
  void shouldRejectATombstoneOnRewardsAndDeleteNothing() {
    soar.send("rewards", "river".getBytes(UTF_8), null, new RecordHeaders());

    assertRejected("malformed", "tombstone");
    assertThat(soar.status("river")).isNotNull();
  }

  @Test
  void shouldTruncateTheRejectOfAHugeRecord() {
    soar.send("rewards", new byte[20_000], new byte[1_020_000], new RecordHeaders());

    Reject reject = only(soar.rejects());
    assertThat(reject)
        .extracting(Reject::getCause, Reject::getSize, Reject::getTruncated)
        .containsExactly("limit", 1_020_000, true);
    assertThat(JsonWriter.toBytes(reject).length).isLessThan(100_000);
  }
}
