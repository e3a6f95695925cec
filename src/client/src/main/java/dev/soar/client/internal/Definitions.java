package dev.soar.client.internal;

import dev.soar.avro.Experiment;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The latest valid definition of every experiment, kept current from the experiments topic. */
public final class Definitions implements AutoCloseable {
  private final Codec<Experiment> codec;
  private final Map<String, ConsumerRecord<byte[], byte[]>> latest = new ConcurrentHashMap<>();
  private final Tail tail;

  public Definitions(SoarConfig config) {
    codec = config.codec(Experiment.class);
    tail =
        Tail.start(
            config, List.of(config.topics().experiments()), TopicReader.EVERYTHING, this::take);
  }

  /** Completes once all that the topic holds now has been read. */
  public CompletableFuture<Boolean> sync() {
    return tail.sync();
  }

  /** The definition of an experiment that exists. */
  public Experiment inForce(Status status) {
    return Records.value(recordInForce(status), codec);
  }

  String lastProblem() {
    return tail.lastProblem();
  }

  ConsumerRecord<byte[], byte[]> recordInForce(Status status) {
    ConsumerRecord<byte[], byte[]> record = latest.get(status.getId());
    if (record == null) {
      throw new Refusal(
          Refusal.Kind.UNKNOWN_EXPERIMENT,
          "the definition of %s is no longer on its topic: apply it again"
              .formatted(Names.quote(status.getId())));
    }
    return record;
  }

  @Override
  public void close() {
    tail.close();
    codec.close();
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    try {
      if (record.value() != null) {
        latest.put(Inputs.definition(Records.value(record, codec)).id(), record);
      } else if (record.key() != null) {
        forget(ExperimentKey.read(record.key(), record.headers()), record.key());
      }
    } catch (IllegalArgumentException invalid) {
      // The service has put it on the rejects topic, and kept the definition before it.
    }
  }

  /**
   * Only the service knows which id a JSON string deleted. A definition that is kept too long does
   * no harm, since it has no status, so the second id goes only if compaction would remove it too.
   */
  private void forget(ExperimentKey key, byte[] keyBytes) {
    if (latest.remove(key.id()) == null && key.jsonId() != null) {
      latest.computeIfPresent(
          key.jsonId(), (id, record) -> Arrays.equals(record.key(), keyBytes) ? null : record);
    }
  }
}
