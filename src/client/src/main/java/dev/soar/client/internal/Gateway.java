package dev.soar.client.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Reward;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers the decisions of some sources, as one member of the group that serves them.
 *
 * <p>A consumer that does not poll within {@code max.poll.interval.ms} loses its partitions. So the
 * sensor has a thread of its own, and while it is busy the consumer polls with fetching paused.
 */
public final class Gateway implements AutoCloseable, ConsumerRebalanceListener {
  private static final Logger log = LoggerFactory.getLogger(Gateway.class);
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration COMMIT_EVERY = Duration.ofSeconds(1);
  private static final Duration LOOK_BACK = Duration.ofDays(1);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** How long closing waits for a reading. With the last commit it fits the loop's own wait. */
  private static final Duration LAST_READING = Duration.ofSeconds(10);

  private final Set<String> sources;
  private final Reader sensor;
  private final Publisher publisher;
  private final Codec<Decision> decisions;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Loop loop = new Loop("soar-gateway");
  private final Backlog backlog = new Backlog("soar-sensor", this::isOurs, this::serve);
  private final Duration handOver;
  private final CompletableFuture<Boolean> joined = new CompletableFuture<>();
  private long committedAt = System.nanoTime();

  /** Takes one reading. */
  public interface Reader {
    double read(Decision decision) throws Exception;
  }

  private Gateway(SoarConfig config, Publisher publisher, Set<String> sources, Reader sensor) {
    this.sources = sources;
    this.sensor = sensor;
    this.publisher = publisher;
    decisions = config.codec(Decision.class);
    Map<String, Object> settings = config.consumerSettings();
    // Replicas name the same sources, so they form one group with no setting.
    UUID group =
        UUID.nameUUIDFromBytes(
            String.join("\n", new TreeSet<>(sources)).getBytes(StandardCharsets.UTF_8));
    settings.put(
        ConsumerConfig.GROUP_ID_CONFIG,
        config.getString(SoarConfig.TOPIC_PREFIX) + "gateway-" + group);
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.putIfAbsent(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 50);
    settings.putIfAbsent(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
    settings.putIfAbsent(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1_000);
    settings.putIfAbsent(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 10_000);
    handOver = handOver(settings);
    consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Starts serving. A sensor that gives NaN, or throws, leaves its decision to expire. */
  public static Gateway start(
      SoarConfig config, Publisher publisher, Set<String> sources, Reader sensor) {
    Gateway gateway = new Gateway(config, publisher, sources, sensor);
    gateway.consumer.subscribe(List.of(config.topics().decisions()), gateway);
    gateway.loop.start(gateway::step, gateway::leave);
    return gateway;
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    try {
      backlog.awaitRunning(handOver);
    } finally {
      commit();
      backlog.drop(partitions);
    }
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    backlog.drop(partitions);
  }

  /**
   * A new group looks back a day for decisions that wait for it. Kafka's own {@code by_duration}
   * reset stalls for 30 seconds on a partition that has no such record.
   */
  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    Map<TopicPartition, OffsetAndMetadata> committed = consumer.committed(Set.copyOf(partitions));
    long since = Instant.now().minus(LOOK_BACK).toEpochMilli();
    Map<TopicPartition, Long> fresh =
        partitions.stream()
            .filter(it -> committed.get(it) == null)
            .collect(Collectors.toMap(it -> it, it -> since));
    Map<TopicPartition, Long> ends = consumer.endOffsets(fresh.keySet());
    Map<TopicPartition, OffsetAndTimestamp> recent = consumer.offsetsForTimes(fresh);
    ends.forEach(
        (partition, end) -> {
          OffsetAndTimestamp first = recent.get(partition);
          consumer.seek(partition, first == null ? end : first.offset());
        });
    joined.complete(true);
  }

  /** Completes once it has its share of the partitions. */
  public CompletableFuture<Boolean> joined() {
    return joined;
  }

  /** Polls are short, so the loop ends without a wake-up, which would spoil its last commit. */
  @Override
  public void close() {
    if (backlog.isHandlerThread()) {
      // The loop would wait for the very reading that is closing it.
      loop.requestStop();
    } else {
      loop.stop(() -> {});
    }
  }

  /**
   * How long a rebalance waits for a reading, which the partition's next owner would otherwise take
   * again. The group waits for a member no longer than its poll interval.
   */
  private static Duration handOver(Map<String, Object> settings) {
    Object interval = settings.get(ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG);
    return interval == null
        ? PATIENCE
        : Duration.ofMillis(
            Math.min(PATIENCE.toMillis(), Long.parseLong(interval.toString().strip()) / 4));
  }

  private void step() {
    if (backlog.isEmpty()) {
      consumer.resume(consumer.paused());
      consumer.poll(POLL).forEach(backlog::add);
    } else {
      consumer.pause(consumer.assignment());
      consumer.poll(Duration.ZERO).forEach(backlog::add);
    }
    long pollAt = System.nanoTime() + POLL.toNanos();
    while (!backlog.isEmpty() && !loop.isStopped() && pollAt - System.nanoTime() > 0) {
      backlog.advance(Duration.ofNanos(pollAt - System.nanoTime()));
    }
    if (System.nanoTime() - committedAt > COMMIT_EVERY.toNanos()) {
      commit();
    }
  }

  private boolean isOurs(ConsumerRecord<byte[], byte[]> record) {
    return sources.contains(Records.header(record, Topics.SOURCE_HEADER))
        && Records.header(record, Topics.REPEAT_HEADER).isEmpty();
  }

  private void serve(ConsumerRecord<byte[], byte[]> record) {
    try {
      loop.retrying(() -> answer(Records.value(record, decisions)));
    } catch (WakeupException closing) {
      throw closing;
    } catch (RuntimeException unusable) {
      log.warn("No reward for the decision at offset {}: {}", record.offset(), unusable.toString());
    }
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A lost reward is logged, and its decision expires.
  private void answer(Decision decision) {
    double value = decision.getExpiresAt().isAfter(Instant.now()) ? read(decision) : Double.NaN;
    if (Double.isNaN(value)) {
      return;
    }
    Reward reward = Inputs.answering(decision, value);
    loop.retrying(
        () -> {
          CompletableFuture<?> sent = publisher.reward(reward);
          if (sent.isDone()) {
            KafkaCalls.await(sent);
          }
          sent.exceptionally(
              failure -> {
                log.warn(
                    "The reward for {} was lost: {}", decision.getDecisionId(), failure.toString());
                return null;
              });
        });
  }

  private double read(Decision decision) {
    try {
      return sensor.read(decision);
    } catch (Exception | AssertionError | LinkageError | StackOverflowError failure) {
      log.warn("Source {} failed to read arm {}", decision.getSource(), decision.getArm(), failure);
      return Double.NaN;
    }
  }

  /** Rewards go first, so a crash can repeat a reading, which is rejected, but not skip one. */
  private void commit() {
    committedAt = System.nanoTime();
    Map<TopicPartition, OffsetAndMetadata> handled = backlog.takeHandled();
    if (handled.isEmpty()) {
      return;
    }
    try {
      publisher.flush();
      consumer.commitSync(handled, PATIENCE);
    } catch (KafkaException failed) {
      log.warn("Could not commit, so some decisions may be read twice: {}", failed.toString());
    }
  }

  private void leave() {
    try {
      backlog.awaitRunning(LAST_READING);
    } catch (KafkaException cutShort) {
      log.debug("The last decision is left for the next member", cutShort);
    }
    commit();
    // Closing the consumer revokes its partitions, which must not wait for the reading again.
    backlog.close();
    KafkaCalls.close(consumer, PATIENCE);
    decisions.close();
  }
}
