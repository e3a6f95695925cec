package dev.soar.streams.internal;

import dev.soar.experiment.internal.Experiment;
import dev.soar.topics.internal.SoarConfig;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Gives a {@link Partition} its records and its clock.
 *
 * <p>Kafka Streams commits after every punctuation, so a steady tick would cost an idle service a
 * hundred transactions a second. The punctuator is instead set, like an alarm, for the next timer.
 */
final class ExperimentProcessor extends ContextualProcessor<String, byte[], String, byte[]> {
  private static final long SHORTEST_SLEEP_MILLIS = 5;

  /** Cancelled punctuators stay queued until their time, so none is set further off. */
  private static final long LONGEST_SLEEP_MILLIS = 10_000;

  /** An alarm this late means that the thread was stuck, and was not reading rewards. */
  private static final long STALL_MILLIS = 3_000;

  private final SoarConfig config;
  private final RegistryGate gate;
  private final Observer observer;
  private final LivePartitions live;
  private final WatermarkTracker watermarks;
  private final CommitPacer pacer;
  private final DeferredSaving deferring;

  @SuppressWarnings("NullAway.Init")
  private Task task;

  ExperimentProcessor(
      SoarConfig config,
      RegistryGate gate,
      Observer observer,
      LivePartitions live,
      WatermarkTracker watermarks,
      CommitPacer pacer,
      DeferredSaving deferring) {
    this.pacer = pacer;
    this.deferring = deferring;
    this.config = config;
    this.gate = gate;
    this.observer = observer;
    this.live = live;
    this.watermarks = watermarks;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    task = new Task(context.getStateStore(Wiring.STORE));
  }

  @Override
  public void process(Record<String, byte[]> record) {
    task.process(record);
  }

  @Override
  public void close() {
    if (task != null && !task.closed) {
      task.closed = true;
      task.emitter.close();
      task.watermark.close();
      task.commits.close();
      if (task.opened != null) {
        live.remove(task.opened);
        task.opened.close();
      }
    }
  }

  private Watermark watermark() {
    TaskContext application = new TaskContext(context());
    if (!TaskContext.hasBroker()) {
      return Watermark.ALWAYS_CURRENT;
    }
    String group = context().applicationId();
    return watermarks.track(
        new TopicPartition(StreamsSettings.inboxTopic(group), context().taskId().partition()),
        () -> new GroupOffsets(application.settingsOver(config), group));
  }

  /** All that is held in memory. Kafka Streams calls init again after an abort, which drops it. */
  private final class Task {
    private final KeyValueStore<Bytes, byte[]> store;
    private final Emitter emitter = new Emitter(context(), config, gate, observer);
    private final Watermark watermark = watermark();
    private final CommitPacer.Task commits = pacer.open(context());
    private @Nullable Partition opened;
    private boolean closed;
    private long registryWaitsSeen = gate.waitsEnded();
    private @Nullable Cancellable alarm;
    private long alarmAt = Experiment.NEVER;
    private long alarmNanos;

    /** The clock that Kafka Streams offers in init may be long out of date. */
    private boolean justResumed = true;

    Task(KeyValueStore<Bytes, byte[]> store) {
      this.store = store;
      setAlarm(0, 0);
      if (deferring.isSupported()) {
        context().<CommitHook>getStateStore(CommitHook.NAME).beforeCommit(this::beforeCommit);
      }
    }

    private void beforeCommit() {
      if (opened != null && !closed) {
        opened.beforeCommit();
      }
    }

    void process(Record<String, byte[]> record) {
      long now = context().currentSystemTimeMs();
      Partition partition = prepare(now);
      partition.accept(Envelope.fromBytes(record.value()), () -> incarnation(record), now);
      if (partition.nextTickAt() < alarmAt && alarmAt > now + SHORTEST_SLEEP_MILLIS) {
        setAlarm(partition.nextTickAt(), now);
      }
      commits.processed();
    }

    private void tick(long now) {
      long started = System.nanoTime();
      Partition partition = prepare(now);
      registryWaitsSeen = gate.waitsEnded();
      partition.tick(now);
      commits.emitted();
      // Resting after long work leaves the thread at least half its time for records.
      long restUntil = now + 2 * TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started);
      long next = partition.nextTickAt();
      setAlarm(next > now + 1 ? next : Math.max(next, restUntil), now);
    }

    /** The store is first read here, since it cannot be written to during init. */
    private Partition prepare(long now) {
      Partition partition = opened;
      if (partition == null) {
        long cacheBytes = new StreamsSettings(config).cacheBytes();
        partition =
            new Partition(
                store,
                config,
                () -> cacheBytes / Math.max(1, live.count()),
                watermark,
                deferring,
                emitter);
        opened = partition;
        live.add(partition);
      }
      if (justResumed
          || gate.heldSince(registryWaitsSeen)
          || System.nanoTime() - alarmNanos > TimeUnit.MILLISECONDS.toNanos(STALL_MILLIS)) {
        partition.resumedAt(now);
        justResumed = false;
      }
      return partition;
    }

    private void setAlarm(long time, long now) {
      if (alarm != null) {
        alarm.cancel();
      }
      long sleep = Math.max(SHORTEST_SLEEP_MILLIS, Math.min(time - now, LONGEST_SLEEP_MILLIS));
      alarmAt = now + sleep;
      alarmNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(sleep);
      alarm =
          context().schedule(Duration.ofMillis(sleep), PunctuationType.WALL_CLOCK_TIME, this::tick);
    }

    /** The same when the record is processed again, and different for any other record. */
    private long incarnation(Record<String, byte[]> record) {
      long offset = context().recordMetadata().orElseThrow().offset();
      String identity = record.key() + "/" + offset + "/" + record.timestamp();
      UUID hash = UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8));
      return hash.getMostSignificantBits() ^ hash.getLeastSignificantBits();
    }
  }
}
