package dev.soar.http.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Reject;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.client.internal.Lazy;
import dev.soar.client.internal.Records;
import dev.soar.client.internal.Tail;
import dev.soar.report.internal.Probes;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** What only the dashboard shows: the latest decisions and rejects, and how estimates moved. */
final class Activity implements AutoCloseable {
  private static final int LATEST = 12;
  private static final int POINTS = 160;
  private static final int LINES = 6;
  private static final long LOOK_BACK = 2_000;

  /** No experiment has this id. Under it are the rejects of them all. */
  private static final String ANY = "";

  private final Topics topics;
  private final Codec<Status> statusCodec;
  private final Codec<Decision> decisionCodec;
  private final History statuses = History.thinned(POINTS);
  private final History decisions = History.ofLatest(LATEST);
  private final History rejects = History.ofLatest(LATEST);

  /** An instance whose dashboard is never opened does not pay to read every decision. */
  private final Lazy<Tail> tail;

  Activity(SoarConfig config) {
    topics = config.topics();
    statusCodec = config.codec(Status.class);
    decisionCodec = config.codec(Decision.class);
    tail =
        new Lazy<>(
            () ->
                Tail.start(
                    config, List.of(topics.decisions(), topics.rejects()), LOOK_BACK, this::take));
  }

  void onStatus(ConsumerRecord<byte[], byte[]> record) {
    statuses.add(record);
    if (record.value() == null) {
      decisions.add(record);
    }
  }

  /** One experiment's activity, or with an empty id the rejects of all. */
  CompletableFuture<Answer> of(String id) {
    return tail.get()
        .caughtUp()
        .thenApplyAsync(
            ready -> {
              ObjectNode json = JsonNodeFactory.instance.objectNode();
              ArrayNode latest = json.putArray("decisions");
              decisions
                  .of(id)
                  .forEach(
                      it ->
                          latest.insert(
                              0,
                              JsonWriter.toTree(Records.value(it, decisionCodec))
                                  .put("decidedAt", it.timestamp())));
              ArrayNode refused = json.putArray("rejects");
              rejects
                  .of(id)
                  .forEach(
                      it ->
                          refused.insert(
                              0,
                              JsonWriter.toTree(JsonReader.read(Reject.class, it.value()))
                                  .remove(List.of("key", "value"))));
              addLines(json, past(id));
              return new Answer(200, json);
            });
  }

  @Override
  public void close() {
    tail.close();
    statusCodec.close();
    decisionCodec.close();
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    if (record.topic().equals(topics.decisions())) {
      decisions.add(record);
      return;
    }
    rejects.add(ANY, record);
    if (record.key() != null) {
      rejects.add(record);
    }
  }

  /** A monitor's statuses can be large, and its charts do not come from them. */
  private List<Status> past(String id) {
    List<ConsumerRecord<byte[], byte[]>> records = statuses.of(id);
    return records.isEmpty()
            || Probes.isMonitor(Records.value(records.get(records.size() - 1), statusCodec))
        ? List.of()
        : records.stream().map(it -> Records.value(it, statusCodec)).toList();
  }

  /** The past of the arms and sources that lead now. */
  private static void addLines(ObjectNode json, List<Status> past) {
    ArrayNode times = json.putArray("times");
    past.forEach(status -> times.add(status.getUpdatedAt().toEpochMilli()));
    addLines(
        json.putArray("arms"),
        past,
        Status::getArms,
        ArmStatus::getId,
        Comparator.comparingDouble(ArmStatus::getChanceBest)
            .thenComparingLong(ArmStatus::getCount));
    addLines(
        json.putArray("sources"),
        past,
        Status::getSources,
        SourceStatus::getId,
        Comparator.comparingDouble(SourceStatus::getShare));
  }

  private static <T extends SpecificRecord> void addLines(
      ArrayNode lines,
      List<Status> past,
      Function<Status, List<T>> members,
      Function<T, String> idOf,
      Comparator<T> merit) {
    List<T> current = past.isEmpty() ? List.of() : members.apply(past.get(past.size() - 1));
    for (String id : current.stream().sorted(merit.reversed()).limit(LINES).map(idOf).toList()) {
      ArrayNode points = lines.addObject().put("id", id).putArray("points");
      for (Status then : past) {
        members.apply(then).stream()
            .filter(member -> idOf.apply(member).equals(id))
            .findAny()
            .ifPresentOrElse(member -> points.add(JsonWriter.toTree(member)), points::addNull);
      }
    }
  }
}
