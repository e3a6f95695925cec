package dev.soar.http.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.avro.Interval;
import dev.soar.avro.Outcome;
import dev.soar.client.internal.Lazy;
import dev.soar.client.internal.Records;
import dev.soar.client.internal.Tail;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * The latest readings at each site of each monitor, with the fused value after each, for charts.
 */
final class SiteReadings implements AutoCloseable {
  /** With this many for each, 200 sites fit in a {@link History}. */
  private static final int LATEST = 300;

  private static final long LOOK_BACK = 60_000;
  private static final int MOST_DELETIONS = 10_000;

  private final Codec<Outcome> codec;
  private final History bySite = History.ofLatest(LATEST);

  /** A deleted experiment's outcomes stay on their topic, and a new one may take its name. */
  private final Map<String, Long> deletedAt = new LinkedHashMap<>();

  /** An instance that never shows a monitor does not pay to read every outcome. */
  private final Lazy<Tail> tail;

  SiteReadings(SoarConfig config) {
    codec = config.codec(Outcome.class);
    tail =
        new Lazy<>(
            () -> Tail.start(config, List.of(config.topics().outcomes()), LOOK_BACK, this::take));
  }

  synchronized void onStatus(ConsumerRecord<byte[], byte[]> record) {
    if (record.value() == null) {
      deletedAt.remove(Records.key(record));
      deletedAt.put(Records.key(record), record.timestamp());
      if (deletedAt.size() > MOST_DELETIONS) {
        deletedAt.remove(deletedAt.keySet().iterator().next());
      }
    }
  }

  /** In the order in which they were learned. */
  CompletableFuture<Answer> of(String experiment, String site) {
    return tail.get()
        .caughtUp()
        .thenApplyAsync(
            ready -> {
              ArrayNode readings = JsonNodeFactory.instance.arrayNode();
              long since = deletedAt(experiment);
              bySite.of(key(experiment, site)).stream()
                  .map(record -> Records.value(record, codec))
                  .filter(outcome -> outcome.getSettledAt().toEpochMilli() > since)
                  .forEach(outcome -> add(readings, outcome));
              return new Answer(200, readings);
            });
  }

  @Override
  public void close() {
    tail.close();
    codec.close();
  }

  private synchronized long deletedAt(String experiment) {
    return deletedAt.getOrDefault(experiment, Long.MIN_VALUE);
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    Outcome outcome = Records.value(record, codec);
    if (outcome.getCurrent() != null && outcome.getValue() != null) {
      bySite.add(key(outcome.getExperiment(), outcome.getArm()), record);
    }
  }

  /** No experiment's id has a slash. */
  private static String key(String experiment, String site) {
    return experiment + "/" + site;
  }

  /** A reading cannot have been taken after it came, whatever its probe's clock says. */
  private static void add(ArrayNode readings, Outcome outcome) {
    Instant came = outcome.getSettledAt();
    Instant taken = Objects.requireNonNullElse(outcome.getTime(), came);
    Interval fused = outcome.getCurrent();
    readings
        .addObject()
        .put("time", Math.min(taken.toEpochMilli(), came.toEpochMilli()))
        .put("source", outcome.getSource())
        .put("value", outcome.getValue())
        .put("mean", fused.getMean())
        .put("lower", fused.getLower())
        .put("upper", fused.getUpper());
  }
}
