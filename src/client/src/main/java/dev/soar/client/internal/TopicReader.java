package dev.soar.client.internal;

import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads every partition of some topics, committed records only, outside any consumer group. */
public final class TopicReader implements AutoCloseable {
  /** Asks {@link #open} for all that a topic holds. */
  public static final long EVERYTHING = Long.MAX_VALUE;

  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(200);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<String> topics;
  private final List<String> ours;
  private final String brokers;

  public TopicReader(SoarConfig config, List<String> topics) {
    this.topics = topics;
    ours = config.topics().all();
    Map<String, Object> settings = config.consumerSettings();
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.putIfAbsent(ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
    // Closing waits for the fetch in flight. New partitions are noticed with fresh metadata.
    settings.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 200);
    settings.putIfAbsent(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 10_000);
    brokers = String.valueOf(settings.get(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG));
    consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** The brokers answered, and have no such topic. */
  public static final class MissingTopic extends KafkaException {
    private static final long serialVersionUID = 1;

    MissingTopic(String message) {
      super(message);
    }
  }

  /** Hands over a topic's records, from its start to its present end. */
  public static void readAll(
      SoarConfig config, String topic, Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    try (TopicReader reader = new TopicReader(config, List.of(topic))) {
      reader.open(EVERYTHING);
      reader.catchUp(handler);
    }
  }

  /** Starts this many offsets before the end of each partition. */
  public void open(long history) {
    try {
      List<TopicPartition> partitions = partitions();
      consumer.assign(partitions);
      Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions);
      consumer
          .endOffsets(partitions)
          .forEach(
              (partition, end) ->
                  consumer.seek(
                      partition, Math.max(starts.getOrDefault(partition, 0L), end - history)));
    } catch (TimeoutException silence) {
      throw new KafkaException(
          "no Kafka broker answered at %s: start one with `soar local`, or check bootstrap.servers"
              .formatted(brokers));
    }
  }

  /** Hands over records until it has passed the end that each partition has now. */
  public void catchUp(Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    readUntil(consumer.endOffsets(consumer.assignment()), handler);
  }

  /** Hands over records until it has reached these offsets. */
  void readUntil(Map<TopicPartition, Long> ends, Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    long progressAt = System.nanoTime();
    for (long left = left(ends); left > 0; ) {
      poll().forEach(handler);
      long before = left;
      left = left(ends);
      if (left < before) {
        progressAt = System.nanoTime();
      } else if (System.nanoTime() - progressAt > 3 * PATIENCE.toNanos()) {
        throw new TimeoutException("Kafka stopped answering before the end of " + topics);
      }
    }
  }

  public ConsumerRecords<byte[], byte[]> poll() {
    return consumer.poll(POLL);
  }

  Set<TopicPartition> assignment() {
    return consumer.assignment();
  }

  /** Takes on partitions that were added since it opened, from their start. */
  void noticeNewPartitions() {
    List<TopicPartition> partitions = partitions();
    if (partitions.size() > consumer.assignment().size()) {
      consumer.assign(partitions);
    }
  }

  /** Makes the reading thread's current or next call throw. Any thread may call this. */
  void wakeUp() {
    consumer.wakeup();
  }

  @Override
  public void close() {
    KafkaCalls.close(consumer, Duration.ZERO);
  }

  private long left(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - consumer.position(end.getKey())))
        .sum();
  }

  private List<TopicPartition> partitions() {
    List<TopicPartition> partitions = new ArrayList<>();
    for (String topic : topics) {
      List<PartitionInfo> found = consumer.partitionsFor(topic);
      if (found.isEmpty()) {
        throw new MissingTopic(
            "topic "
                + topic
                + " does not exist"
                + (ours.contains(topic)
                    ? ": start the service first, or check " + SoarConfig.TOPIC_PREFIX
                    : ""));
      }
      found.forEach(info -> partitions.add(new TopicPartition(topic, info.partition())));
    }
    return partitions;
  }
}
