package dev.soar.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Experiment;
import dev.soar.experiment.internal.Event;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.MemoryRows;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Audits the topics of a run that has come to rest. It reads them as {@code read_committed} with a
 * plain consumer and Avro's generic reader, so it shares no code with what wrote them. Every reward
 * in the load has a value of its own, by which it is found among the outcomes.
 */
final class Checker {
  private final String brokers;
  private final Http registry;
  private final Map<Integer, GenericDatumReader<GenericRecord>> readers = new HashMap<>();
  private final Map<String, Integer> violations = new TreeMap<>();
  private final List<Row> rewards;
  private final List<Row> requests;
  private final List<Row> decisions;
  private final List<Row> outcomes;
  private final Map<String, Row> statuses = new HashMap<>();
  private final Map<String, Long> rejectsByOrigin;

  /** The JSON is missing for a record that cannot be read. */
  private record Row(String origin, JsonNode json, boolean repeat) {
    String text(String field) {
      return json.path(field).asText();
    }
  }

  Checker(String brokers, String registryUrl) {
    this.brokers = brokers;
    registry = new Http(registryUrl);
    rewards = read("soar.rewards");
    requests = read("soar.requests");
    decisions = read("soar.decisions").stream().filter(row -> !row.repeat).toList();
    outcomes = read("soar.outcomes");
    read("soar.status").forEach(row -> statuses.put(row.text("id"), row));
    rejectsByOrigin =
        tally(
            read("soar.rejects"),
            row -> row.text("topic") + "/" + row.text("partition") + "/" + row.text("offset"));
  }

  /** How often each rule was broken. */
  Map<String, Integer> violations(List<Experiment> experiments) {
    violations.clear();
    checkRewards();
    checkRequests();
    experiments.forEach(this::checkDecisions);
    experiments.forEach(this::checkEstimates);
    return violations;
  }

  String summary() {
    return "%,d rewards, %,d requests, %,d decisions, %,d outcomes, %,d rejects"
        .formatted(
            rewards.size(),
            requests.size(),
            decisions.size(),
            outcomes.size(),
            rejectsByOrigin.size());
  }

  private void checkRewards() {
    Map<Double, Long> learned =
        tally(
            outcomes.stream().filter(row -> row.json.hasNonNull("value")).toList(), Checker::value);
    for (Row reward : rewards) {
      Long times = reward.json.has("value") ? learned.remove(value(reward)) : null;
      expectOnce(
          "reward", (times == null ? 0 : times) + rejectsByOrigin.getOrDefault(reward.origin, 0L));
    }
    learned.forEach((value, times) -> broke("reward learned but never sent"));
  }

  private void checkRequests() {
    Map<String, Long> answered = tally(decisions, row -> row.text("requestId"));
    for (Row request : requests) {
      expectOnce(
          "request",
          answered.getOrDefault(request.text("requestId"), 0L)
              + rejectsByOrigin.getOrDefault(request.origin, 0L));
    }
  }

  private void checkDecisions(Experiment experiment) {
    Map<Long, Long> issued =
        tally(of(experiment, decisions), row -> row.json.path("round").asLong());
    Map<String, Long> settled = tally(of(experiment, outcomes), Checker::decision);
    long rounds = statuses.get(experiment.getId()).json.path("rounds").asLong();
    for (long round = 1; round <= Math.max(rounds, issued.size()); round++) {
      expectOnce("decision", issued.getOrDefault(round, 0L));
    }
    if (issued.size() != rounds) {
      broke("status miscounts the rounds");
    }
    of(experiment, decisions)
        .forEach(row -> expectOnce("outcome", settled.getOrDefault(decision(row), 0L)));
  }

  /** A new experiment that is told the outcomes, in order, must reach the same estimates. */
  private void checkEstimates(Experiment experiment) {
    var replay =
        dev.soar.experiment.internal.Experiment.start(
            Inputs.definition(experiment), 0, new MemoryRows());
    for (Row row : of(experiment, outcomes)) {
      if (row.json.hasNonNull("value")) {
        replay.reward(
            Event.Reward.unsolicited(
                experiment.getId(), row.text("arm"), row.text("source"), value(row)),
            0,
            made -> {});
      }
    }
    JsonNode status = statuses.get(experiment.getId()).json;
    var estimates = replay.status().estimates();
    for (int arm = 0; arm < estimates.arms().size(); arm++) {
      expectSame(status.at("/arms/" + arm + "/count"), (double) estimates.arms().get(arm).count());
      expectSame(status.at("/arms/" + arm + "/mean"), estimates.arms().get(arm).mean());
    }
    for (int source = 0; source < estimates.sources().size(); source++) {
      expectSame(
          status.at("/sources/" + source + "/count"),
          (double) estimates.sources().get(source).count());
      expectSame(
          status.at("/sources/" + source + "/variance"),
          estimates.sources().get(source).variance());
      expectSame(
          status.at("/sources/" + source + "/offset"), estimates.sources().get(source).offset());
    }
  }

  private void expectSame(JsonNode published, Double replayed) {
    if (replayed == null
        ? !published.isNull()
        : !(Math.abs(published.asDouble(Double.NaN) - replayed) < 1e-9)) {
      broke("estimate differs from the replay");
    }
  }

  private void expectOnce(String what, long times) {
    if (times != 1) {
      broke(what + (times == 0 ? " lost" : " doubled"));
    }
  }

  private void broke(String rule) {
    violations.merge(rule, 1, Integer::sum);
  }

  private static double value(Row row) {
    return row.json.path("value").asDouble();
  }

  private static String decision(Row row) {
    return row.text("decisionId") + " " + row.text("arm") + " " + row.text("source");
  }

  private static List<Row> of(Experiment experiment, List<Row> rows) {
    return rows.stream().filter(row -> row.text("experiment").equals(experiment.getId())).toList();
  }

  private static <K> Map<K, Long> tally(List<Row> rows, Function<Row, K> key) {
    return rows.stream().collect(Collectors.groupingBy(key, HashMap::new, Collectors.counting()));
  }

  private List<Row> read(String topic) {
    List<Row> rows = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(
            Map.<String, Object>of(
                "bootstrap.servers", brokers, "isolation.level", "read_committed"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(it -> new TopicPartition(topic, it.partition()))
              .toList());
      consumer.seekToBeginning(consumer.assignment());
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      while (ends.entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(ofMillis(200))) {
          rows.add(
              new Row(
                  topic + "/" + record.partition() + "/" + record.offset(),
                  decode(record.value()),
                  record.headers().lastHeader("soar.repeat") != null));
        }
      }
    }
    return rows;
  }

  private JsonNode decode(byte[] value) {
    if (value[0] != 0) {
      return Json.parse(value[0] == '{' ? new String(value, UTF_8) : "{}");
    }
    GenericDatumReader<GenericRecord> reader =
        readers.computeIfAbsent(
            ByteBuffer.wrap(value).getInt(1),
            id ->
                new GenericDatumReader<>(
                    new Schema.Parser()
                        .parse(registry.get("/schemas/ids/" + id).json().path("schema").asText())));
    try {
      return Json.parse(
          reader
              .read(null, DecoderFactory.get().binaryDecoder(value, 5, value.length - 5, null))
              .toString());
    } catch (IOException broken) {
      throw new AssertionError(broken);
    }
  }
}
