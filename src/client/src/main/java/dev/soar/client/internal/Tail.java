package dev.soar.client.internal;

import dev.soar.topics.internal.SoarConfig;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows topics on a thread of its own, through any outage, until it is closed. */
public final class Tail implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Tail.class);

  private final TopicReader reader;
  private final long history;
  private final Consumer<ConsumerRecord<byte[], byte[]>> handler;
  private final CompletableFuture<Boolean> caughtUp = new CompletableFuture<>();
  private final Loop loop;
  private final AtomicReference<@Nullable CompletableFuture<Boolean>> nextSync =
      new AtomicReference<>();
  private @Nullable CompletableFuture<Boolean> syncing = caughtUp;
  private boolean opened;

  private Tail(
      SoarConfig config,
      List<String> topics,
      long history,
      Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    this.history = history;
    this.handler = handler;
    reader = new TopicReader(config, topics);
    loop = new Loop("soar-tail-" + topics.get(0));
  }

  /** Starts {@code history} offsets before the end of each partition. */
  public static Tail start(
      SoarConfig config,
      List<String> topics,
      long history,
      Consumer<ConsumerRecord<byte[], byte[]>> handler) {
    Tail tail = new Tail(config, topics, history, handler);
    tail.loop.start(tail::step, tail.reader::close);
    return tail;
  }

  /** Completes once the history has been handled. No later record is missed. */
  public CompletableFuture<Boolean> caughtUp() {
    return caughtUp;
  }

  /** Completes once all that the topics hold now has been handled. */
  public CompletableFuture<Boolean> sync() {
    CompletableFuture<Boolean> mine = new CompletableFuture<>();
    return Objects.requireNonNullElse(nextSync.compareAndExchange(null, mine), mine).copy();
  }

  String lastProblem() {
    return loop.lastProblem();
  }

  @Override
  public void close() {
    loop.stop(reader::wakeUp);
    caughtUp.completeExceptionally(new KafkaException("the client was closed"));
  }

  private void step() {
    if (!opened) {
      reader.open(history);
      opened = true;
    }
    if (syncing == null) {
      syncing = nextSync.getAndSet(null);
    }
    if (syncing != null) {
      reader.catchUp(this::handle);
      syncing.complete(true);
      syncing = null;
    }
    reader.poll().forEach(this::handle);
    reader.noticeNewPartitions();
  }

  private void handle(ConsumerRecord<byte[], byte[]> record) {
    try {
      loop.retrying(() -> handler.accept(record));
    } catch (WakeupException closing) {
      throw closing;
    } catch (RuntimeException unreadable) {
      log.warn(
          "Passed over {}-{} at offset {}: {}",
          record.topic(),
          record.partition(),
          record.offset(),
          unreadable.toString());
    }
  }
}
