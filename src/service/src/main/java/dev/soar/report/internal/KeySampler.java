package dev.soar.report.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.utils.Utils;

/**
 * Reads one key's records in bounded time. Where its partition holds too many, it reads evenly
 * spaced runs, and weights each record by how much was passed over.
 */
final class KeySampler implements AutoCloseable {
  /** More runs follow changes more closely, and each costs a round trip to the broker. */
  private static final int RUNS = 200;

  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(100);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final long runLength;

  /** One key's records between two offsets. */
  private record Span(TopicPartition partition, String key, long start, long end) {}

  KeySampler(SoarConfig config, long runLength) {
    this.runLength = runLength;
    Map<String, Object> settings = config.consumerSettings();
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.put(ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
    // A seek throws away the fetch in flight, so fetches are small and brief.
    settings.put(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 128 << 10);
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 20);
    consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Hands over the records that follow the offset in {@code positions}, and moves that on. */
  void read(
      String topic,
      String key,
      Map<TopicPartition, Long> positions,
      ObjDoubleConsumer<ConsumerRecord<byte[], byte[]>> handler) {
    int partitions = consumer.partitionsFor(topic).size();
    if (partitions == 0) {
      throw new KafkaException("topic " + topic + " does not exist");
    }
    TopicPartition partition =
        new TopicPartition(
            topic, Utils.toPositive(Utils.murmur2(key.getBytes(UTF_8))) % partitions);
    List<TopicPartition> one = List.of(partition);
    consumer.assign(one);
    long start =
        Math.max(
            positions.getOrDefault(partition, 0L),
            consumer.beginningOffsets(one).getOrDefault(partition, 0L));
    long end = consumer.endOffsets(one).getOrDefault(partition, 0L);
    Span span = new Span(partition, key, start, end);
    readRuns(
        isTooLong(span) ? narrowed(span) : span,
        (record, weight) -> {
          handler.accept(record, weight);
          positions.put(partition, record.offset() + 1);
        });
    positions.put(partition, end);
  }

  @Override
  public void close() {
    KafkaCalls.close(consumer, Duration.ZERO);
  }

  private boolean isTooLong(Span span) {
    return span.end - span.start > RUNS * runLength;
  }

  /**
   * The part in which a first sample finds the key, so that a brief experiment is not lost among a
   * busy neighbour's records. Where it finds none, the key is most likely new.
   */
  private Span narrowed(Span span) {
    LongSummaryStatistics found = new LongSummaryStatistics();
    readRuns(span, (record, weight) -> found.accept(record.offset()));
    if (found.getCount() == 0) {
      return new Span(span.partition, span.key, span.end - RUNS * runLength, span.end);
    }
    long stride = stride(span);
    return new Span(
        span.partition,
        span.key,
        Math.max(span.start, found.getMin() - stride),
        Math.min(span.end, found.getMax() + stride));
  }

  private long stride(Span span) {
    return isTooLong(span) ? (span.end - span.start) / RUNS + 1 : span.end - span.start;
  }

  private void readRuns(Span span, ObjDoubleConsumer<ConsumerRecord<byte[], byte[]>> handler) {
    byte[] key = span.key.getBytes(UTF_8);
    for (long from = span.start; from < span.end; from += stride(span)) {
      long next = Math.min(span.end, from + stride(span));
      long to = isTooLong(span) ? Math.min(next, from + runLength) : next;
      double weight = (double) (next - from) / (double) (to - from);
      readRun(
          span.partition,
          from,
          to,
          record -> {
            if (record.value() != null && Arrays.equals(record.key(), key)) {
              handler.accept(record, weight);
            }
          });
    }
  }

  private void readRun(
      TopicPartition partition,
      long from,
      long to,
      Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    consumer.seek(partition, from);
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (consumer.position(partition) < to) {
      if (System.nanoTime() - deadline > 0) {
        throw new KafkaException("Kafka stopped answering before the end of " + partition);
      }
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        deadline = System.nanoTime() + PATIENCE.toNanos();
        if (record.offset() < to) {
          handler.accept(record);
        }
      }
    }
  }
}
