package dev.soar.streams.internal;

import static dev.soar.topics.internal.KafkaCalls.await;

import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeProducersResult;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * Lists the transactions that are open on the service's topics and on its group's offsets.
 *
 * <p>Readers of committed records stop at an open transaction, and a consumer cannot start on a
 * partition whose offset one has yet to commit. Neither reports an error. One that is seen for
 * longer than {@link #timeout} is hanging: no broker is going to end it.
 */
final class OpenTransactions {
  private static final long STREAMS_DEFAULT_TIMEOUT_MILLIS = 10_000;

  /** Brokers look for expired transactions every 10 seconds. This allows for two rounds. */
  private static final Duration ABORT_DELAY = Duration.ofSeconds(20);

  private static final String CURE =
      "restart `soar local`, which completes it; on a cluster, see \"Hanging transactions\" in"
          + " docs/operating.md before you use kafka-transactions.sh find-hanging and abort";

  private final SoarConfig config;
  private final StreamsSettings streams;
  private final Admin admin;

  /** Equal for as long as it is the same transaction. */
  sealed interface Open {
    /** Whether it is on an input topic, and so some other producer's. */
    boolean onInput();

    String describe(Duration age);

    default String cure() {
      return onInput() ? "have its producer end it. If it is hanging, " + CURE : CURE;
    }
  }

  private record OnTopic(TopicPartition partition, long producerId, long offset, boolean onInput)
      implements Open {
    @Override
    public String describe(Duration age) {
      return ("%s of producer %d has been open for over %d s at topic %s, partition %d, offset %d,"
              + " and nothing after it can be read")
          .formatted(
              onInput ? "a transaction" : "a hanging transaction",
              producerId,
              age.toSeconds(),
              partition.topic(),
              partition.partition(),
              offset);
    }
  }

  private record OnOffset(String group, TopicPartition partition, @Nullable Long committed)
      implements Open {
    @Override
    public boolean onInput() {
      return false;
    }

    @Override
    public String describe(Duration age) {
      return ("a hanging transaction on __consumer_offsets has kept the offset of group %s for"
              + " topic %s, partition %d unstable for over %d s, so the partition cannot be read")
          .formatted(group, partition.topic(), partition.partition(), age.toSeconds());
    }
  }

  OpenTransactions(SoarConfig config, Admin admin) {
    this.config = config;
    this.admin = admin;
    streams = new StreamsSettings(config);
  }

  /** The longest that one of the service's own transactions can stay open. */
  Duration timeout() {
    Properties settings = streams.properties();
    Object millis =
        settings.getOrDefault(
            StreamsConfig.producerPrefix(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG),
            settings.getOrDefault(
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, STREAMS_DEFAULT_TIMEOUT_MILLIS));
    return ABORT_DELAY.plusMillis(Long.parseLong(millis.toString().strip()));
  }

  /** Those on these topics and on the two internal ones, where this user may read them. */
  List<Open> onTopics(List<String> topics) {
    List<String> all = new ArrayList<>(topics);
    all.addAll(List.of(streams.inboxTopic(), streams.changelogTopic()));
    List<TopicPartition> partitions = partitionsOf(all);
    List<Open> open = new ArrayList<>();
    if (partitions.isEmpty()) {
      return open;
    }
    DescribeProducersResult result = admin.describeProducers(partitions);
    for (TopicPartition partition : partitions) {
      var producers = ifVisible(result.partitionResult(partition));
      boolean onInput = config.topics().inputs().contains(partition.topic());
      for (ProducerState producer :
          producers == null ? List.<ProducerState>of() : producers.activeProducers()) {
        producer
            .currentTransactionStartOffset()
            .ifPresent(
                start -> open.add(new OnTopic(partition, producer.producerId(), start, onInput)));
      }
    }
    return open;
  }

  /** Those that commit the group's offsets. This needs no permission on __consumer_offsets. */
  List<Open> onOffsets() {
    List<String> consumed = new ArrayList<>(config.topics().inputs());
    consumed.add(streams.inboxTopic());
    List<TopicPartition> partitions = partitionsOf(consumed);
    if (partitions.isEmpty()) {
      return List.of();
    }
    Map<TopicPartition, OffsetAndMetadata> committed = offsets(partitions, false);
    Map<TopicPartition, OffsetAndMetadata> stable = offsets(partitions, true);
    List<Open> open = new ArrayList<>();
    committed.forEach(
        (partition, offset) -> {
          if (!stable.containsKey(partition)) {
            open.add(
                new OnOffset(
                    streams.applicationId(), partition, offset == null ? null : offset.offset()));
          }
        });
    return open;
  }

  /** A partition with no offset maps to null, and one whose offset is refused is left out. */
  private Map<TopicPartition, OffsetAndMetadata> offsets(
      List<TopicPartition> partitions, boolean stableOnly) {
    String group = streams.applicationId();
    Map<TopicPartition, OffsetAndMetadata> offsets =
        ifVisible(
            admin
                .listConsumerGroupOffsets(
                    Map.of(group, new ListConsumerGroupOffsetsSpec().topicPartitions(partitions)),
                    new ListConsumerGroupOffsetsOptions().requireStable(stableOnly))
                .partitionsToOffsetAndMetadata(group));
    return offsets == null ? Map.of() : offsets;
  }

  private List<TopicPartition> partitionsOf(List<String> topics) {
    List<TopicPartition> partitions = new ArrayList<>();
    for (Future<TopicDescription> call : admin.describeTopics(topics).topicNameValues().values()) {
      TopicDescription topic = ifVisible(call);
      if (topic != null) {
        topic.partitions().stream()
            .filter(it -> it.leader() != null && !it.leader().isEmpty())
            .forEach(it -> partitions.add(new TopicPartition(topic.name(), it.partition())));
      }
    }
    return partitions;
  }

  private static <T> @Nullable T ifVisible(Future<T> call) {
    try {
      return await(call);
    } catch (UnknownTopicOrPartitionException
        | GroupIdNotFoundException
        | AuthorizationException missingOrHidden) {
      return null;
    }
  }
}
