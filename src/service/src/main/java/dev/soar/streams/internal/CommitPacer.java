package dev.soar.streams.internal;

import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Commits as soon as a stream thread has no backlog. With one, it commits after 100 ms of work, so
 * that many records share the cost. An output is seen only once it is committed, and a commit
 * blocks the thread for as long as a thousand records take.
 *
 * <p>Kafka Streams does not tell a processor of its backlog. But it deserializes a partition's next
 * record before it processes the present one, so a thread has used up its poll when it has
 * processed all that it has deserialized. A poll of {@code max.poll.records} has more behind it. If
 * Kafka Streams ever reads ahead in another way, commits come too often or at {@code
 * commit.interval.ms}, which costs speed and nothing else.
 */
public final class CommitPacer {
  /** After a transaction with more records than this, the next is given time to fill. */
  private static final int FEW_RECORDS = 16;

  private static final long FILL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  /** The work between commits under a backlog: more throughput against later outputs. */
  private static final long BACKLOG_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /**
   * Time past this between two records is taken for a wait, and not for work. Otherwise slow
   * commits, or a starved processor, would leave each commit with a handful of records.
   */
  private static final long LONGEST_RECORD_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  /** How soon a commit that was put off is looked at again. */
  private static final Duration RECHECK = Duration.ofMillis(2);

  private static final int DEFAULT_POLL_RECORDS = 1_000;

  private final SoarConfig config;

  @SuppressWarnings("ThreadLocalUsage") // Applications in one JVM each have their own.
  private final ThreadLocal<Progress> threads = ThreadLocal.withInitial(Progress::new);

  /** What one thread has done, for all its tasks, which share a transaction. */
  private static final class Progress {
    /** Records that are deserialized and not yet processed. Too low a count corrects itself. */
    int waiting;

    int inPoll;
    int inTransaction;
    int inLastTransaction;
    long startedAt;
    long lastAt;
    long worked;
    long processed;
    boolean watched;
  }

  public CommitPacer(SoarConfig config) {
    this.config = config;
  }

  /** The serde for the values of each topic whose processor calls {@link Task#processed}. */
  public Serde<byte[]> values() {
    Deserializer<byte[]> counting =
        (topic, bytes) -> {
          threads.get().waiting++;
          return bytes;
        };
    return Serdes.serdeFrom(new ByteArraySerializer(), counting);
  }

  /** Call it in a processor's init. */
  public Task open(ProcessingContext context) {
    Map<String, Object> settings = new HashMap<>(context.appConfigsWithPrefix(""));
    settings.putAll(context.appConfigsWithPrefix(StreamsConfig.CONSUMER_PREFIX));
    settings.putAll(context.appConfigsWithPrefix(StreamsConfig.MAIN_CONSUMER_PREFIX));
    Object fullPoll =
        settings.getOrDefault(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, DEFAULT_POLL_RECORDS);
    return new Task(
        context,
        new StreamsSettings(config).commitsAdaptively(settings),
        Integer.parseInt(fullPoll.toString().strip()),
        BACKLOG_NANOS);
  }

  /** Paces the commits of a processor that has no timers of its own. */
  public <K, KOut> Processor<K, byte[], KOut, byte[]> around(
      Processor<K, byte[], KOut, byte[]> processor) {
    return new Processor<>() {
      private @Nullable Task task;

      @Override
      public void init(ProcessorContext<KOut, byte[]> context) {
        task = open(context);
        processor.init(context);
      }

      @Override
      public void process(Record<K, byte[]> record) {
        processor.process(record);
        Objects.requireNonNull(task).processed();
      }

      @Override
      public void close() {
        if (task != null) {
          task.close();
        }
        processor.close();
      }
    };
  }

  /** One task's view of its thread. */
  public final class Task {
    private final ProcessingContext context;
    private final boolean adaptive;
    private final int fullPoll;
    private final long backlogNanos;
    private @Nullable Cancellable watch;
    private long processedAtLastLook;

    Task(ProcessingContext context, boolean adaptive, int fullPoll, long backlogNanos) {
      this.backlogNanos = backlogNanos;
      this.context = context;
      this.adaptive = adaptive;
      this.fullPoll = fullPoll;
    }

    /** Call it after each record. */
    public void processed() {
      Progress thread = threads.get();
      thread.waiting = Math.max(0, thread.waiting - 1);
      if (!adaptive) {
        return;
      }
      thread.processed++;
      thread.inPoll++;
      long now = System.nanoTime();
      if (thread.inTransaction++ == 0) {
        thread.startedAt = now;
      } else {
        thread.worked += Math.min(now - thread.lastAt, LONGEST_RECORD_NANOS);
      }
      thread.lastAt = now;
      if (thread.waiting > 0) {
        if (thread.worked >= backlogNanos) {
          commit(thread);
        }
        return;
      }
      boolean backlog = thread.inPoll >= fullPoll;
      thread.inPoll = 0;
      if (!backlog
          && (thread.inLastTransaction <= FEW_RECORDS || now - thread.startedAt >= FILL_NANOS)) {
        commit(thread);
      } else if (!thread.watched) {
        thread.watched = true;
        processedAtLastLook = thread.processed;
        watch = context.schedule(RECHECK, PunctuationType.WALL_CLOCK_TIME, time -> lookAgain());
      }
    }

    /** Call it after a punctuator has written outputs. Records in hand bring their own commit. */
    void emitted() {
      Progress thread = threads.get();
      if (adaptive && thread.waiting == 0 && thread.inTransaction == 0) {
        context.commit();
      }
    }

    /** The records that the task had read ahead are dropped with it. */
    public void close() {
      Progress thread = threads.get();
      thread.waiting = 0;
      stopWatching(thread);
    }

    /** Makes the commit that was put off, if the expected records have not come. */
    private void lookAgain() {
      Progress thread = threads.get();
      if (thread.inTransaction > 0 && thread.processed == processedAtLastLook) {
        commit(thread);
      }
      processedAtLastLook = thread.processed;
      // Kafka Streams takes fewer records at a time after each punctuation, so a backlog is not
      // watched.
      if (thread.inTransaction == 0 || thread.waiting > 0) {
        stopWatching(thread);
      }
    }

    private void commit(Progress thread) {
      context.commit();
      thread.inLastTransaction = thread.inTransaction;
      thread.inTransaction = 0;
      thread.worked = 0;
    }

    private void stopWatching(Progress thread) {
      if (watch != null) {
        watch.cancel();
        watch = null;
        thread.watched = false;
      }
    }
  }
}
