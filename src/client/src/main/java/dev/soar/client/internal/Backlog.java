package dev.soar.client.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Records that were polled and wait their turn. They are handled in order on a thread of their own,
 * so that the consumer's thread can go on polling however long one takes. Only the consumer's
 * thread may call this class, except for {@link #isHandlerThread}.
 */
final class Backlog implements AutoCloseable {
  private final Predicate<ConsumerRecord<byte[], byte[]>> wanted;
  private final Consumer<ConsumerRecord<byte[], byte[]>> handler;
  private final ExecutorService executor;
  private final Deque<ConsumerRecord<byte[], byte[]>> waiting = new ArrayDeque<>();
  private final Map<TopicPartition, OffsetAndMetadata> handled = new HashMap<>();
  private volatile @Nullable Thread handlerThread;
  private @Nullable Running running;

  /** The record that was being handled when its partition was taken away. */
  private @Nullable ConsumerRecord<byte[], byte[]> revoked;

  private record Running(ConsumerRecord<byte[], byte[]> record, Future<?> done) {}

  Backlog(
      String threadName,
      Predicate<ConsumerRecord<byte[], byte[]>> wanted,
      Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    this.wanted = wanted;
    this.handler = handler;
    executor =
        Executors.newSingleThreadExecutor(
            work -> {
              Thread thread = new Thread(work, threadName);
              thread.setDaemon(true);
              handlerThread = thread;
              return thread;
            });
  }

  void add(ConsumerRecord<byte[], byte[]> record) {
    waiting.add(record);
  }

  boolean isEmpty() {
    return running == null && waiting.isEmpty();
  }

  boolean isHandlerThread() {
    return Thread.currentThread() == handlerThread;
  }

  /** Starts the next record if none is running, and waits no longer than this for it. */
  void advance(Duration patience) {
    while (running == null && !waiting.isEmpty()) {
      ConsumerRecord<byte[], byte[]> next = waiting.remove();
      if (wanted.test(next) && !isRevoked(next)) {
        running = new Running(next, executor.submit(() -> handler.accept(next)));
      } else {
        markHandled(next);
      }
    }
    awaitRunning(patience);
  }

  /** Waits no longer than this for the record that is running, and starts no other. */
  void awaitRunning(Duration patience) {
    Running current = running;
    if (current == null) {
      return;
    }
    try {
      current.done.get(patience.toNanos(), TimeUnit.NANOSECONDS);
      running = null;
      if (!isRevoked(current.record)) {
        markHandled(current.record);
      }
    } catch (TimeoutException stillRunning) {
      // The caller polls, and comes back.
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (ExecutionException failed) {
      running = null;
      throw new KafkaException(
          "offset " + current.record.offset() + " was not handled: " + failed.getCause(), failed);
    }
  }

  /** The offsets to commit, for what was handled since the last call. */
  Map<TopicPartition, OffsetAndMetadata> takeHandled() {
    Map<TopicPartition, OffsetAndMetadata> offsets = Map.copyOf(handled);
    handled.clear();
    return offsets;
  }

  /**
   * Forgets partitions that the consumer no longer owns. A record that is running goes on. Its
   * offset is no longer ours to commit, but if the partition comes back it is not handled again.
   */
  void drop(Collection<TopicPartition> partitions) {
    waiting.removeIf(record -> partitions.contains(partitionOf(record)));
    handled.keySet().removeIf(partitions::contains);
    if (running != null && partitions.contains(partitionOf(running.record))) {
      revoked = running.record;
    }
  }

  /** A record that is running is left to finish, and its offset is not committed. */
  @Override
  public void close() {
    running = null;
    executor.shutdown();
  }

  private boolean isRevoked(ConsumerRecord<byte[], byte[]> record) {
    return revoked != null
        && revoked.offset() == record.offset()
        && partitionOf(revoked).equals(partitionOf(record));
  }

  private void markHandled(ConsumerRecord<byte[], byte[]> record) {
    handled.put(partitionOf(record), new OffsetAndMetadata(record.offset() + 1));
  }

  private static TopicPartition partitionOf(ConsumerRecord<byte[], byte[]> record) {
    return new TopicPartition(record.topic(), record.partition());
  }
}
