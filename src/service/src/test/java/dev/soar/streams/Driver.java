package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import dev.soar.serde.SoarSerde;
import dev.soar.testing.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;

/**
 * The topology in Kafka's test driver, spoken to as a user would. Like a broker, it fails on any
 * record past 1 MiB.
 */
final class Driver implements AutoCloseable {
  static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  /** Spelt out, since a release that renamed it would lose what users have in it. */
  private static final String INBOX = "soar.service-soar-inbox-repartition";

  private static final String CHANGELOG = "soar.service-soar-state-changelog";

  /** What a broker takes by default, less the least that a batch adds. */
  private static final int MAX_RECORD_BYTES = (1 << 20) - 100;

  private final Map<String, Object> settings = new HashMap<>();
  private final Path folder;
  private final Map<String, Status> statuses = new HashMap<>();
  private final Map<String, List<TestRecord<byte[], byte[]>>> unread = new HashMap<>();
  private final Map<String, TestOutputTopic<byte[], byte[]>> topics = new HashMap<>();
  private final Map<Class<?>, Deserializer<?>> readers = new HashMap<>();
  private SoarTopology soar;
  private TopologyTestDriver driver;
  private Instant now = START;
  private int starts;
  private long changelogBytes;

  Driver(Path folder) {
    this(folder, Map.of("soar.output.format", "json"));
  }

  Driver(Path folder, Map<String, ?> given) {
    this.folder = folder;
    settings.put("bootstrap.servers", "127.0.0.1:1");
    settings.putAll(given);
    start(List.of());
  }

  void send(String topic, byte[] key, byte[] value, Headers headers) {
    driver
        .createInputTopic("soar." + topic, new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(new TestRecord<>(key, value, headers, now));
    collect();
  }

  /** Sends to a topic of the user's own. */
  void feed(String topic, String key, byte[] value, Headers headers) {
    driver
        .createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(new TestRecord<>(key == null ? null : key.getBytes(UTF_8), value, headers, now));
    collect();
  }

  void send(String topic, byte[] value) {
    send(topic, null, value, new RecordHeaders());
  }

  void define(String json) {
    send("experiments", Json.bytes(json));
  }

  void delete(String id) {
    send("experiments", id.getBytes(UTF_8), null, new RecordHeaders());
  }

  void request(String json) {
    send("requests", Json.bytes(json));
  }

  void reward(String json) {
    send("rewards", Json.bytes(json));
  }

  void reward(Decision decision, double value) {
    reward(
        "{'experiment':'%s','decisionId':'%s','value':%s}"
            .formatted(decision.getExperiment(), decision.getDecisionId(), value));
  }

  void pass(Duration time) {
    now = now.plus(time);
    driver.advanceWallClockTime(time);
    collect();
  }

  /** Lets work that was cut into slices finish. */
  void settle(int ticks) {
    for (int tick = 0; tick < ticks; tick++) {
      pass(Duration.ofSeconds(10));
    }
  }

  /** Each of these four returns what came since its last call. */
  List<Decision> decisions() {
    return records("decisions", Decision.class).stream().map(TestRecord::value).toList();
  }

  List<Outcome> outcomes() {
    return records("outcomes", Outcome.class).stream().map(TestRecord::value).toList();
  }

  List<Reject> rejects() {
    return records("rejects", Reject.class).stream().map(TestRecord::value).toList();
  }

  <T extends SpecificRecord> List<TestRecord<String, T>> records(String topic, Class<T> type) {
    Deserializer<?> reader =
        readers.computeIfAbsent(type, first -> SoarSerde.of(type, settings).deserializer());
    return take("soar." + topic).stream()
        .map(
            it ->
                new TestRecord<>(
                    it.key() == null ? null : new String(it.key(), UTF_8),
                    type.cast(reader.deserialize("soar." + topic, it.headers(), it.value())),
                    it.headers(),
                    it.timestamp()))
        .toList();
  }

  Map<String, String> parked() {
    return soar.parkedExperiments();
  }

  /** The bytes written to the changelog so far. */
  long changelogBytes() {
    return changelogBytes;
  }

  /** The status once the throttle has passed, or null after a deletion. */
  Status status(String id) {
    pass(Duration.ofSeconds(1));
    records("status", Status.class).forEach(record -> statuses.put(record.key(), record.value()));
    return statuses.get(id);
  }

  List<KeyValue<Bytes, byte[]>> rows() {
    List<KeyValue<Bytes, byte[]>> rows = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> all = store().all()) {
      all.forEachRemaining(rows::add);
    }
    return rows;
  }

  List<KeyValue<Bytes, byte[]>> inbox() {
    return take(INBOX).stream().map(it -> KeyValue.pair(Bytes.wrap(it.key()), it.value())).toList();
  }

  /** Changes some stored rows, and restarts so that nothing decoded hides the change. */
  void damage(Predicate<Bytes> which, UnaryOperator<byte[]> change) {
    restartOn(
        rows().stream()
            .map(row -> which.test(row.key) ? KeyValue.pair(row.key, change.apply(row.value)) : row)
            .toList());
  }

  void sendToInbox(byte[] key, byte[] value) {
    driver
        .createInputTopic(INBOX, new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(key, value, now);
    collect();
  }

  /** Starts a new topology on nothing but these stored rows. */
  void restartOn(List<KeyValue<Bytes, byte[]>> rows) {
    driver.close();
    unread.clear();
    topics.clear();
    start(rows);
  }

  @Override
  public void close() {
    driver.close();
  }

  private List<TestRecord<byte[], byte[]>> take(String topic) {
    return Objects.requireNonNullElse(unread.remove(topic), List.of());
  }

  private void collect() {
    for (String topic : driver.producedTopicNames()) {
      for (TestRecord<byte[], byte[]> record :
          topics
              .computeIfAbsent(
                  topic,
                  name ->
                      driver.createOutputTopic(
                          name, new ByteArrayDeserializer(), new ByteArrayDeserializer()))
              .readRecordsToList()) {
        int size = length(record.key()) + length(record.value());
        for (Header header : record.headers()) {
          size += header.key().length() + length(header.value());
        }
        if (size > MAX_RECORD_BYTES) {
          throw new AssertionError("a record of %d bytes on %s".formatted(size, topic));
        }
        if (topic.equals(CHANGELOG)) {
          changelogBytes += size;
        } else {
          unread.computeIfAbsent(topic, name -> new ArrayList<>()).add(record);
        }
      }
    }
  }

  private static int length(byte[] bytes) {
    return bytes == null ? 0 : bytes.length;
  }

  private KeyValueStore<Bytes, byte[]> store() {
    return driver.getKeyValueStore("soar-state");
  }

  private void start(List<KeyValue<Bytes, byte[]>> rows) {
    settings.put("state.dir", folder.resolve("state-" + starts++).toString());
    soar = new SoarTopology(settings);
    StreamsBuilder builder = new StreamsBuilder();
    soar.addTo(builder);
    driver = new TopologyTestDriver(builder.build(), soar.streamsProperties(), now);
    store().putAll(rows);
  }
}
