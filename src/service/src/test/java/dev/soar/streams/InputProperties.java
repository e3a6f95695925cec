package dev.soar.streams;

import static dev.soar.testing.Fuzzing.SEED;
import static dev.soar.testing.Fuzzing.bytes;
import static dev.soar.testing.Fuzzing.damaged;
import static dev.soar.testing.Fuzzing.withinBounds;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reject;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.JsonReader;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Utils;

/** Whatever comes on an input topic is applied or rejected, once, in bounded time and memory. */
@StatisticsReport(onFailureOnly = true)
abstract class InputProperties {
  private static final int FRAME_BYTES = 5;
  private static final String RIVER = "{'id':'river','arms':['north','south'],'sources':['p1']}";
  private static final List<Sample> SAMPLES =
      List.of(
          new Sample(
              "experiments",
              Experiment.class,
              "{'id':'lake','arms':['north','south'],'sources':['p1',{'id':'p2','cost':2}],'timeout':'1m30s','budget':9.5}"),
          new Sample(
              "experiments",
              Experiment.class,
              "{'id':'lake','arms':['north','south'],'sources':['p1','p2'],'policy':'soar-paper','inFlight':2,"
                  + "'paper':{'horizon':900,'noiseBound':1,'cStar':1,'nu':1,'tauP':5,'alpha':2,'beta':2,'fourthMoments':[1,2]}}"),
          new Sample(
              "requests",
              DecisionRequest.class,
              "{'experiment':'river','requestId':'r','eligibleArms':['north','south'],'unit':'u'}"),
          new Sample(
              "rewards",
              Reward.class,
              "{'experiment':'river','arm':'north','value':1.5,'count':3,'variance':2}"));

  private Path folder;
  private EmbeddedRegistry registry;
  private Driver soar;

  private record Sample(String topic, Class<? extends SpecificRecord> type, String json) {
    SpecificRecord record() {
      return JsonReader.read(type, Json.bytes(json));
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Sent and never compared.
  record Input(String topic, byte[] key, byte[] value, Headers headers) {
    Input(String topic, byte[] value) {
      this(topic, null, value, new RecordHeaders());
    }

    @Override
    public String toString() {
      return topic + " " + headers + " " + HexFormat.of().formatHex(value == null ? key : value);
    }
  }

  @BeforeProperty
  void start() throws IOException {
    folder = Files.createTempDirectory("soar-fuzz");
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    soar =
        new Driver(folder, Map.of("schema.registry.url", registry.url(), "soar.hold.ms", "1000"));
  }

  @AfterProperty
  void stop() throws IOException {
    soar.close();
    registry.close();
    Utils.delete(folder.toFile());
  }

  @Property(seed = SEED)
  void shouldApplyOrRejectJson(@ForAll("json") Input input) {
    expectBothAnswers(answer(input));
  }

  @Property(seed = SEED)
  void shouldApplyOrRejectAvro(@ForAll("avro") Input input) {
    expectBothAnswers(answer(input));
  }

  @Property(seed = SEED)
  void shouldApplyOrRejectAnyFraming(@ForAll("framing") Input input) {
    expectBothAnswers(answer(input));
  }

  @Property(seed = SEED)
  void shouldApplyOrRejectAnyTombstone(@ForAll("tombstones") Input input) {
    expectBothAnswers(answer(input));
  }

  @Property(seed = SEED)
  void shouldApplyOrRejectAnyWritersSchema(@ForAll("otherSchemas") Input input) {
    expectBothAnswers(answer(input));
  }

  @Provide
  Arbitrary<Input> json() {
    return Arbitraries.of(SAMPLES)
        .flatMap(
            sample ->
                Arbitraries.oneOf(
                        RandomRecords.json(sample.json, sample.record().getSchema()),
                        damaged(Json.bytes(sample.json), 1),
                        damaged(("\uFEFF" + Json.text(sample.json)).getBytes(UTF_16BE), 2))
                    .map(value -> new Input(sample.topic, value)));
  }

  @Provide
  Arbitrary<Input> avro() {
    return Arbitraries.oneOf(
        SAMPLES.stream()
            .map(it -> damaged(framed(it), FRAME_BYTES).map(value -> new Input(it.topic, value)))
            .toList());
  }

  /** The schema id is damaged, in the value or in the header. */
  @Provide
  Arbitrary<Input> framing() {
    Sample reward = SAMPLES.get(SAMPLES.size() - 1);
    byte[] value = framed(reward);
    byte[] body = Arrays.copyOfRange(value, FRAME_BYTES, value.length);
    Arbitrary<byte[]> frames = damaged(Arrays.copyOf(value, FRAME_BYTES), 0);
    return Arbitraries.oneOf(
        frames.map(frame -> new Input(reward.topic, concat(frame, body))),
        bytes(20).map(guid -> new Input(reward.topic, concat(new byte[] {1}, guid))),
        frames
            .injectNull(0.05)
            .map(
                frame ->
                    new Input(
                        reward.topic,
                        null,
                        body,
                        new RecordHeaders().add("__value_schema_id", frame))));
  }

  @Provide
  Arbitrary<Input> tombstones() {
    Arbitrary<byte[]> keys =
        Arbitraries.oneOf(
            damaged("lake".getBytes(UTF_8), 0),
            damaged("\"la\\u006be\"".getBytes(UTF_8), 0),
            damaged(HexFormat.of().parseHex("0000000007086c616b65"), 0),
            damaged(HexFormat.of().parseHex("086c616b65"), 0));
    return Combinators.combine(keys, Arbitraries.of("none", "__key_schema_id", "soar.key.format"))
        .as(
            (key, header) ->
                new Input(
                    "experiments",
                    key,
                    null,
                    new RecordHeaders().add(header, "text".getBytes(UTF_8))));
  }

  @Provide
  Arbitrary<Input> otherSchemas() {
    String river = "0a7269766572";
    String north = "0a6e6f727468";
    return Arbitraries.oneOf(
        otherSchemas(
            "experiments",
            Experiment.getClassSchema(),
            List.of(entry("id", "'string'"), entry("arms", "{'type':'array','items':'string'}")),
            north + "02" + north + "00"),
        otherSchemas(
            "requests",
            DecisionRequest.getClassSchema(),
            List.of(entry("experiment", "'string'"), entry("requestId", "'string'")),
            river + north),
        otherSchemas(
            "rewards",
            Reward.getClassSchema(),
            List.of(
                entry("experiment", "'string'"), entry("arm", "'string'"), entry("value", "'int'")),
            river + north + "02"));
  }

  /** A valid start, in hex. Small numbers follow, which make likely lengths and union branches. */
  private Arbitrary<Input> otherSchemas(
      String topic, Schema ours, List<Map.Entry<String, String>> fields, String start) {
    Arbitrary<byte[]> bodies =
        Arbitraries.frequencyOf(
                Tuple.of(1, bytes(12)),
                Tuple.of(4, Arbitraries.of((byte) 0, (byte) 2).array(byte[].class).ofMaxSize(4)))
            .map(rest -> concat(HexFormat.of().parseHex(start), rest));
    return Combinators.combine(RandomRecords.writerSchemas(fields, ours), bodies)
        .as((schema, body) -> new Input(topic, underNewId(schema, body)));
  }

  /** Sends the input to a new river, and returns whether it was applied. */
  private boolean answer(Input input) {
    soar.define(RIVER);
    soar.records("status", Status.class);
    withinBounds(() -> soar.send(input.topic, input.key, input.value, input.headers));
    List<String> changed =
        soar.records("status", Status.class).stream().map(status -> status.key()).toList();
    int applied =
        switch (input.topic) {
          case "requests" -> soar.decisions().size();
          case "rewards" -> soar.outcomes().size();
          default -> changed.size();
        };
    // One that names an unknown experiment is held first.
    soar.pass(Duration.ofSeconds(2));
    List<Reject> rejects = soar.rejects();

    assertThat(applied + rejects.size()).as("applied %d, and %s", applied, rejects).isEqualTo(1);
    assertThat(rejects)
        .as("the readers foresee every fault, so the catch-all has none left")
        .noneMatch(reject -> reject.getMessage().startsWith("the record cannot be read"));
    changed.forEach(this::delete);
    delete("river");
    soar.decisions();
    soar.outcomes();
    soar.inbox();
    return applied == 1;
  }

  /** Guards against inputs that are all too damaged to get past the first check. */
  private static void expectBothAnswers(boolean applied) {
    Statistics.collect(applied);
    Statistics.coverage(
        coverage -> {
          coverage.check(true).percentage(share -> share > 2);
          coverage.check(false).percentage(share -> share > 2);
        });
  }

  private void delete(String id) {
    Headers plain = new RecordHeaders().add("soar.key.format", "text".getBytes(UTF_8));
    soar.send("experiments", id.getBytes(UTF_8), null, plain);
  }

  private byte[] underNewId(String schema, byte[] body) {
    String subject = "fuzzed" + Integer.toHexString(schema.hashCode());
    return Avro.framed(Avro.register(registry.url(), subject, schema), body);
  }

  private byte[] framed(Sample sample) {
    return framed(sample.topic, sample.type, sample.record());
  }

  private <T extends SpecificRecord> byte[] framed(
      String topic, Class<T> type, SpecificRecord record) {
    SoarConfig config = new SoarConfig(Map.of("schema.registry.url", registry.url()));
    try (Codec<T> codec = config.codec(type)) {
      return codec.write(topic, new RecordHeaders(), type.cast(record));
    }
  }

  private static byte[] concat(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
