package dev.soar.client.internal;

import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Event;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.topics.internal.BatchReceipt;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import dev.soar.topics.internal.TraceContext;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes the three input topics, keyed by experiment. A record that the service could not accept
 * throws an {@link IllegalArgumentException} at once; any other failure fails the future.
 */
public final class Publisher implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Topics topics;
  private final Producer<String, byte[]> producer;
  private final Codec<Experiment> experiments;
  private final Codec<DecisionRequest> requests;
  private final Codec<Reward> rewards;

  public Publisher(SoarConfig config) {
    topics = config.topics();
    experiments = config.codec(Experiment.class);
    requests = config.codec(DecisionRequest.class);
    rewards = config.codec(Reward.class);
    Map<String, Object> settings = config.producerSettings();
    settings.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, PATIENCE.toMillis());
    producer = new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer());
  }

  public CompletableFuture<RecordMetadata> define(Experiment experiment) {
    return send(topics.experiments(), Inputs.definition(experiment).id(), experiments, experiment);
  }

  CompletableFuture<RecordMetadata> defineAgain(
      String id, ConsumerRecord<byte[], byte[]> definition) {
    return send(
        new ProducerRecord<>(
            topics.experiments(), null, id, definition.value(), definition.headers()));
  }

  public CompletableFuture<RecordMetadata> delete(String id) {
    String key = new Event.Delete(id).checked().experiment();
    return send(
        new ProducerRecord<>(topics.experiments(), null, key, null, ExperimentKey.plainText()));
  }

  public CompletableFuture<RecordMetadata> request(DecisionRequest request) {
    return request(request, null);
  }

  CompletableFuture<RecordMetadata> request(DecisionRequest request, @Nullable String trace) {
    return send(
        topics.requests(),
        null,
        Inputs.request(request).experiment(),
        requests,
        request,
        TraceContext.addTo(new RecordHeaders(), trace));
  }

  /** Follows a request on its partition, to take back its decision. */
  CompletableFuture<RecordMetadata> withdraw(DecisionRequest request) {
    return send(
        topics.requests(),
        null,
        request.getExperiment(),
        requests,
        request,
        new RecordHeaders().add(Topics.WITHDRAW_HEADER, "true".getBytes(StandardCharsets.UTF_8)));
  }

  /** Written as JSON, since the topic's subject in the registry is that of requests. */
  public CompletableFuture<RecordMetadata> expose(dev.soar.avro.Exposure exposure) {
    return send(
        new ProducerRecord<>(
            topics.requests(),
            Inputs.exposure(exposure).experiment(),
            JsonWriter.toBytes(exposure)));
  }

  public CompletableFuture<RecordMetadata> reward(Reward reward) {
    return send(topics.rewards(), Inputs.reward(reward).experiment(), rewards, reward);
  }

  /** Sends them in order, and stops at the first that fails at once, as all the rest would. */
  public CompletableFuture<List<RecordMetadata>> rewards(List<Reward> batch) {
    List<CompletableFuture<RecordMetadata>> sends = new ArrayList<>();
    for (Reward reward : batch) {
      sends.add(reward(reward));
      if (sends.get(sends.size() - 1).isCompletedExceptionally()) {
        break;
      }
    }
    return CompletableFuture.allOf(sends.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> sends.stream().map(CompletableFuture::join).toList());
  }

  /** Sends a copy of a batch's last reward after it, which asks for a {@link BatchReceipt}. */
  CompletableFuture<RecordMetadata> askForReceipt(Reward last, int partition) {
    return send(topics.rewards(), partition, BatchReceipt.KEY, rewards, last, new RecordHeaders());
  }

  public void flush() {
    producer.flush();
  }

  @Override
  public void close() {
    producer.close(PATIENCE);
    experiments.close();
    requests.close();
    rewards.close();
  }

  private <T extends SpecificRecord> CompletableFuture<RecordMetadata> send(
      String topic, String key, Codec<T> codec, T record) {
    return send(topic, null, key, codec, record, new RecordHeaders());
  }

  private <T extends SpecificRecord> CompletableFuture<RecordMetadata> send(
      String topic,
      @Nullable Integer partition,
      String key,
      Codec<T> codec,
      T record,
      Headers headers) {
    byte[] value;
    try {
      value = codec.write(topic, headers, record);
    } catch (KafkaException registryDown) {
      return CompletableFuture.failedFuture(registryDown);
    }
    Inputs.checkSize(value.length);
    return send(new ProducerRecord<>(topic, partition, key, value, headers));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears the result.
  private CompletableFuture<RecordMetadata> send(ProducerRecord<String, byte[]> record) {
    CompletableFuture<RecordMetadata> sent = new CompletableFuture<>();
    try {
      producer.send(
          record,
          (where, failure) -> {
            if (failure == null) {
              sent.complete(where);
            } else {
              sent.completeExceptionally(failure);
            }
          });
    } catch (KafkaException failure) {
      sent.completeExceptionally(failure);
    }
    return sent;
  }
}
