package dev.soar.client.internal;

import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;

/**
 * Manages experiments for a command: each call waits for its result, and fails rather than hang.
 */
public final class Management implements AutoCloseable {
  /** Long enough for another instance to take over from one that died. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final SoarConfig config;
  private final Connection kafka;
  private final Catalog catalog;

  private Management(SoarConfig config) {
    this.config = config;
    kafka = new Connection(config);
    catalog = kafka.catalog();
  }

  public static Management connect(SoarConfig config) {
    // The catalog would wait out a missing broker or topic. A command should name it.
    try (TopicReader probe = new TopicReader(config, List.of(config.topics().status()))) {
      probe.open(0);
    }
    Management management = new Management(config);
    try {
      management.catalog.loaded().orTimeout(2 * PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    } catch (RuntimeException failed) {
      management.close();
      throw failed;
    }
    return management;
  }

  public List<Status> statuses() {
    return catalog.ids().stream().flatMap(id -> catalog.status(id).stream()).toList();
  }

  public Status status(String id) {
    return catalog.status(id).orElseThrow(() -> catalog.unknown(id));
  }

  public Experiment definition(String id) {
    Status status = status(id);
    if (kafka
        .definitions()
        .sync()
        .completeOnTimeout(false, PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .join()
        .equals(false)) {
      throw new KafkaException(
          "the definitions could not be read, so nothing was sent. If any is in Avro, give its registry with -r. "
              + kafka.definitions().lastProblem());
    }
    return kafka.definitions().inForce(status);
  }

  public List<Status> define(List<Experiment> experiments) {
    Duration patience = PATIENCE.plusMillis(5L * experiments.size());
    return experiments.stream().map(it -> catalog.define(it, patience)).toList().stream()
        .map(CompletableFuture::join)
        .toList();
  }

  /** Applies the definition in force again, without its pause. */
  public Status resume(String id) {
    Experiment definition = definition(id);
    if (!Boolean.TRUE.equals(definition.getPaused())) {
      // Its own bytes, since a large one may not fit in another format.
      return catalog
          .defineAgain(id, kafka.definitions().recordInForce(status(id)), PATIENCE)
          .join();
    }
    definition.setPaused(null);
    return define(List.of(definition)).get(0);
  }

  /** Returns its last status. */
  public Status delete(String id) {
    Status last = status(id);
    catalog.delete(id, PATIENCE).join();
    return last;
  }

  /** Sends a whole batch in order, and returns how many of its rewards were new. */
  public long sendBatch(List<Reward> batch) {
    return BatchSender.send(config, kafka.publisher(), batch, PATIENCE);
  }

  @Override
  public void close() {
    kafka.close();
  }
}
