package dev.soar.streams.internal;

import dev.soar.client.internal.Lazy;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/** Asks Kafka where partitions end, and whether the service's group has got that far. */
final class GroupOffsets implements AutoCloseable {
  /** A commit that has stood still this long may be short of the end by markers alone. */
  private static final long STILL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private static final Duration PROBE = Duration.ofMillis(500);

  /** A record that waits this much longer than a commit's interval is not being read. */
  private static final long STALL_MILLIS = 2_000;

  private final long stallNanos;
  private final String group;
  private final Admin admin;
  private final Lazy<KafkaConsumer<byte[], byte[]>> reader;
  private final Map<TopicPartition, Standstill> standstills = new HashMap<>();

  /** What is known of a partition while its committed offset stays the same. */
  private static final class Standstill {
    final long committed;
    final long since = System.nanoTime();

    /** From the committed offset up to this one, there is no record to process. */
    long emptyUntil;

    /** Whether there is a record at that offset. */
    boolean endsAtRecord;

    /** When that record was found. */
    long foundAt;

    Standstill(long committed) {
      this.committed = committed;
      emptyUntil = committed;
    }
  }

  /** The group's committed offsets at one moment. */
  final class Committed {
    private final Map<TopicPartition, OffsetAndMetadata> offsets;

    private Committed(Map<TopicPartition, OffsetAndMetadata> offsets) {
      this.offsets = offsets;
    }

    /** A partition that may hold an unprocessed record before its end, or null if none does. */
    @Nullable TopicPartition firstBehind(Map<TopicPartition, Long> ends) {
      List<TopicPartition> behind =
          ends.entrySet().stream()
              .filter(end -> !reached(end.getKey(), end.getValue()))
              .map(Map.Entry::getKey)
              .toList();
      return behind.isEmpty() ? null : behind.get(0);
    }

    private boolean reached(TopicPartition partition, long end) {
      OffsetAndMetadata offset = offsets.get(partition);
      long committed = offset == null ? 0 : offset.offset();
      if (committed >= end) {
        standstills.remove(partition);
        return true;
      }
      return isEmptyBetween(partition, committed, end);
    }
  }

  GroupOffsets(SoarConfig config, String group) {
    this.group = group;
    Object interval =
        new StreamsSettings(config).properties().get(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG);
    stallNanos =
        TimeUnit.MILLISECONDS.toNanos(
            STALL_MILLIS + Long.parseLong(String.valueOf(interval).strip()));
    admin = Admin.create(config.adminSettings());
    Map<String, Object> settings = config.consumerSettings();
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 1);
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 20);
    settings.remove(ConsumerConfig.INTERCEPTOR_CLASSES_CONFIG);
    reader =
        new Lazy<>(
            () ->
                new KafkaConsumer<>(
                    settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
  }

  List<TopicPartition> partitionsOf(List<String> topics) {
    return KafkaCalls.await(admin.describeTopics(topics).allTopicNames()).values().stream()
        .flatMap(
            topic ->
                topic.partitions().stream()
                    .map(it -> new TopicPartition(topic.name(), it.partition())))
        .toList();
  }

  /** The high watermarks, so that records behind an open transaction are waited for too. */
  Map<TopicPartition, Long> ends(List<TopicPartition> partitions) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    partitions.forEach(partition -> latest.put(partition, OffsetSpec.latest()));
    Map<TopicPartition, Long> ends = new HashMap<>();
    KafkaCalls.await(admin.listOffsets(latest).all())
        .forEach((partition, end) -> ends.put(partition, end.offset()));
    return ends;
  }

  /** Whether one of these, when last asked about, had long had a record that nobody processed. */
  boolean isStalled(Set<TopicPartition> partitions) {
    return partitions.stream()
        .map(standstills::get)
        .anyMatch(
            known ->
                known != null
                    && known.endsAtRecord
                    && System.nanoTime() - known.foundAt > stallNanos);
  }

  Committed committed() {
    return new Committed(
        KafkaCalls.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
  }

  @Override
  public void close() {
    reader.close();
    admin.close(Duration.ZERO);
  }

  /**
   * Transaction markers, aborted records and deleted ones take up offsets that Kafka Streams may
   * never commit. Only reading them tells that from a backlog.
   */
  private boolean isEmptyBetween(TopicPartition partition, long committed, long end) {
    Standstill known = standstills.get(partition);
    if (known == null || known.committed != committed) {
      standstills.put(partition, new Standstill(committed));
      return false;
    }
    if (known.emptyUntil < end
        && !known.endsAtRecord
        && System.nanoTime() - known.since > STILL_NANOS) {
      KafkaConsumer<byte[], byte[]> consumer = reader.get();
      consumer.assign(List.of(partition));
      consumer.seek(partition, known.emptyUntil);
      List<ConsumerRecord<byte[], byte[]>> found = consumer.poll(PROBE).records(partition);
      known.endsAtRecord = !found.isEmpty();
      known.foundAt = System.nanoTime();
      known.emptyUntil = found.isEmpty() ? consumer.position(partition) : found.get(0).offset();
    }
    return known.emptyUntil >= end;
  }
}
