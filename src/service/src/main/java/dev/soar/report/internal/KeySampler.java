package dev.soar.report.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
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
    byte[] bytes = key.getBytes(UTF_8);
    int partitions = consumer.partitionsFor(topic).size();
    if (partitions == 0) {
      throw new KafkaException("topic " + topic + " does not exist");
    }
    TopicPartition partition =
        new TopicPartition(topic, Utils.toPositive(Utils.murmur2(bytes)) % partitions);
    List<TopicPartition> one = List.of(partition);
    consumer.assign(one);
    long start =
        Math.max(
            positions.getOrDefault(partition, 0L),
            consumer.beginningOffsets(one).getOrDefault(partition, 0L));
    long end = consumer.endOffsets(one).getOrDefault(partition, 0L);
    long stride = end - start <= RUNS * runLength ? end - start : (end - start) / RUNS + 1;
    long length = stride == end - start ? stride : runLength;
    for (long from = start; from < end; from += stride) {
      long next = Math.min(end, from + stride);
      long to = Math.min(next, from + length);
      double weight = (double) (next - from) / (double) (to - from);
      readRun(
          partition,
          from,
          to,
          record -> {
            if (record.value() != null && Arrays.equals(record.key(), bytes)) {
              handler.accept(record, weight);
            }
            positions.put(partition, record.offset() + 1);
          });
      positions.put(partition, next);
    }
  }

  @Override
  public void close() {
    KafkaCalls.close(consumer, Duration.ZERO);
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
