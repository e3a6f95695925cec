package dev.soar.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Refusal;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.internal.Codec;
import dev.soar.testing.Avro;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.RegistryProxy;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SoarSerdeTest {
  private static final Reward REWARD =
      Reward.newBuilder().setExperiment("e").setArm("a").setValue(2.5).build();

  private EmbeddedRegistry registry;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
  }

  @AfterEach
  void stop() {
    registry.close();
  }

  @Test
  void shouldWriteConfluentsBytes() {
    byte[] bytes = serde().serializer().serialize("t", REWARD);

    // Magic, id 1, "e", 2.5, no decisionId, arm "a", and twelve more nulls.
    assertThat(HexFormat.of().formatHex(bytes))
        .isEqualTo(
            "00" + "00000001" + "0265" + "0000000000000440" + "00" + "020261" + "00".repeat(12));
    assertThat(serde().deserializer().deserialize("t", bytes)).isEqualTo(REWARD);
  }

  @Test
  void shouldWriteJsonWithNoRegistryAndTellBadRecordsFromOutages() {
    SoarSerde<Reward> plain = SoarSerde.of(Reward.class, Map.of());
    byte[] avro = serde().serializer().serialize("t", REWARD);

    assertThat(
            Json.parse(new String(plain.serializer().serialize("t", REWARD), UTF_8))
                .path("arm")
                .asText())
        .isEqualTo("a");
    assertThatThrownBy(() -> plain.deserializer().deserialize("t", avro))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("schema.registry.url");
    registry.close();
    assertThatThrownBy(() -> serde().deserializer().deserialize("t", avro))
        .isInstanceOf(RetriableException.class);
  }

  @ParameterizedTest
  @CsvSource({
    "TopicNameStrategy, t-value",
    "io.confluent.kafka.serializers.subject.RecordNameStrategy, dev.soar.avro.Reward",
    "TopicRecordNameStrategy, t-dev.soar.avro.Reward"
  })
  void shouldNameTheSubjectByTheStrategy(String strategy, String subject) {
    serde("value.subject.name.strategy", strategy).serializer().serialize("t", REWARD);

    assertThat(new Http(registry.url()).get("/subjects").json())
        .extracting(JsonNode::asText)
        .containsExactly(subject);
  }

  @Test
  void shouldFindTheFileThatAnOperatorRegistered() throws IOException {
    SoarSerde<Reward> strict = serde("auto.register.schemas", "false");
    assertThatThrownBy(() -> strict.serializer().serialize("t", REWARD))
        .isInstanceOf(RetriableException.class)
        .hasMessageContaining("schemas/Reward.avsc")
        .hasMessageContaining("t-value");

    int id =
        Avro.register(registry.url(), "t-value", Files.readString(Path.of("schemas/Reward.avsc")));

    assertThat(ByteBuffer.wrap(strict.serializer().serialize("t", REWARD)).getInt(1)).isEqualTo(id);
  }

  @ParameterizedTest
  @CsvSource({"use.latest.version, true", "use.schema.id, 1"})
  void shouldWriteTheRegistrysSchemaWhenToldTo(String key, String value) {
    String theirs =
        Json.text(
            "{'type':'record','name':'Reward','fields':[{'name':'value','type':'double'},{'name':'site','type':'string','default':'x'}]}");
    Avro.register(registry.url(), "t-value", theirs);

    assertThat(
            serde("auto.register.schemas", "false", key, value).serializer().serialize("t", REWARD))
        .isEqualTo(Avro.framed(1, Avro.body(theirs, Map.of("value", 2.5, "site", "x"))));
  }

  @Test
  void shouldMoveToTheNextUrlAndKeepItsPasswordOutOfErrors() {
    try (RegistryProxy down = new RegistryProxy(registry.url());
        RegistryProxy guarded = new RegistryProxy(registry.url(), null, "Basic dXNlcjpzM2NyZXQ=")) {
      down.set(RegistryProxy.Fault.ANSWERS_503);
      String urls = down.url() + "," + guarded.url().replace("//", "//user:%s@") + "/";

      assertThat(
              serde("schema.registry.url", urls.formatted("s3cret"))
                  .serializer()
                  .serialize("t", REWARD))
          .isNotEmpty();
      assertThatThrownBy(
              () ->
                  serde("schema.registry.url", urls.formatted("wrong1"))
                      .serializer()
                      .serialize("t", REWARD))
          .hasMessageContaining("503")
          .hasMessageContaining("401")
          .hasMessageNotContaining("wrong1");
    }
  }

  @Test
  void shouldUseASerdeNamedInTheSettingsAndSortItsFailures() {
    Codec<Reward> codec =
        new SoarConfig(Map.of("soar.avro.serde.class", ByClassName.class.getName()))
            .codec(Reward.class);
    byte[] body = Arrays.copyOfRange(serde().serializer().serialize("t", REWARD), 5, 31);

    assertThat(codec.write("t", new RecordHeaders(), REWARD)).containsExactly(0, 42);
    assertThat(codec.read("t", new RecordHeaders(), Avro.framed(200, body))).isEqualTo(REWARD);
    assertThatThrownBy(() -> codec.read("t", new RecordHeaders(), Avro.framed(503, body)))
        .isInstanceOf(RetriableException.class);
    assertThatThrownBy(() -> codec.read("t", new RecordHeaders(), Avro.framed(404, body)))
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> assertThat(refusal.kind()).isEqualTo(Refusal.Kind.UNKNOWN_SCHEMA));
    assertThatThrownBy(() -> codec.read("t", new RecordHeaders(), Avro.framed(200, new byte[] {2})))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void shouldTellOneForbiddenSchemaFromBadCredentialsUnderAnotherSerde() {
    Avro.register(registry.url(), "readings", Avro.SMALL_REWARD);
    byte[] forbidden = Avro.framed(403, new byte[0]);
    try (RegistryProxy proxy = new RegistryProxy(registry.url());
        var codec =
            new SoarConfig(
                    Map.of(
                        "soar.avro.serde.class", ByClassName.class.getName(),
                        "schema.registry.url", proxy.url()))
                .codec(Reward.class)) {
      proxy.forbid(403);
      assertThatThrownBy(() -> codec.read("t", new RecordHeaders(), forbidden))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("403 for schema id 403");

      proxy.set(RegistryProxy.Fault.ANSWERS_403);
      assertThatThrownBy(() -> codec.read("other", new RecordHeaders(), forbidden))
          .isInstanceOf(RetriableException.class);
    }
  }

  @Test
  void shouldReadARespeltFieldUnderAnotherSerde() {
    String schema =
        Json.text(
            "{'type':'record','name':'Row','fields':[{'name':'experiment','type':'string'},{'name':'decision_id','type':'string'},{'name':'value','type':'double'}]}");
    byte[] bytes =
        Avro.framed(
            Avro.register(registry.url(), "rows", schema),
            Avro.body(schema, Map.of("experiment", "e", "decision_id", "d", "value", 1.0)));
    try (var codec =
        new SoarConfig(
                Map.of(
                    "soar.avro.serde.class",
                    ByClassName.class.getName(),
                    "schema.registry.url",
                    registry.url()))
            .codec(Reward.class)) {
      assertThat(codec.read("t", new RecordHeaders(), bytes).getDecisionId()).isEqualTo("d");
    }
  }

  /** Stands in for Confluent's: it loads the class by name, and takes the id as an HTTP status. */
  public static final class ByClassName implements Serde<SpecificRecord> {
    @Override
    public Serializer<SpecificRecord> serializer() {
      return (topic, record) -> new byte[] {0, 42};
    }

    @Override
    public Deserializer<SpecificRecord> deserializer() {
      return (topic, bytes) -> {
        try {
          if (ByteBuffer.wrap(bytes).getInt(1) != 200) {
            throw new RestException(ByteBuffer.wrap(bytes).getInt(1));
          }
          return new SpecificDatumReader<SpecificRecord>(Reward.getClassSchema())
              .read(null, DecoderFactory.get().binaryDecoder(bytes, 5, bytes.length - 5, null));
        } catch (IOException | RestException failed) {
          throw new SerializationException(failed);
        }
      };
    }
  }

  public static final class RestException extends Exception {
    private final int status;

    RestException(int status) {
      this.status = status;
    }

    public int getStatus() {
      return status;
    }
  }

  private SoarSerde<Reward> serde(String... pairs) {
    Map<String, String> settings = new HashMap<>(Map.of("schema.registry.url", registry.url()));
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    return SoarSerde.of(Reward.class, settings);
  }
}
