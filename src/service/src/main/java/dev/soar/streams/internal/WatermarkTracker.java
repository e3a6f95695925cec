package dev.soar.streams.internal;

import dev.soar.client.internal.Lazy;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves the {@link Watermark}s of this instance's inbox partitions.
 *
 * <p>A reward passes through two queues, perhaps on two instances, and either may be long. So for a
 * time T it takes two steps. It notes the ends of the input topics at T, and waits until the group
 * has committed them: all those inputs are then in the inbox. It then notes the end of an inbox
 * partition, and waits until that is committed too. It asks Kafka only while a deadline is waiting.
 *
 * <p>Whatever stalls another instance, such as the registry, may have cut senders off too. So a
 * stall that is seen here gives decisions the same grace as one of this instance's own.
 */
final class WatermarkTracker {
  private static final Logger log = LoggerFactory.getLogger(WatermarkTracker.class);

  /** The least time between two looks at the inputs: prompt expiry against calls to the brokers. */
  private static final long ROUND_MILLIS = 100;

  private static final long SHORTEST_PAUSE_MILLIS = 5;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  /** A wait this long is logged. */
  private static final long LONG_WAIT_MILLIS = 60_000;

  private final List<String> inputs;
  private final Set<Tracked> tracked = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Thread thread;
  private volatile long stalledAt;

  /** Offsets that must be committed before a watermark can move to the time. */
  private record Barrier(long time, Map<TopicPartition, Long> ends) {}

  WatermarkTracker(List<String> inputs) {
    this.inputs = inputs;
  }

  /** Its thread runs for as long as any watermark is open. */
  synchronized Watermark track(TopicPartition inbox, Supplier<GroupOffsets> offsets) {
    Tracked partition = new Tracked(inbox);
    tracked.add(partition);
    if (thread == null) {
      Thread started = new Thread(() -> new Rounds(offsets).run(), "soar-watermarks");
      started.setDaemon(true);
      thread = started;
      started.start();
    }
    return partition;
  }

  private synchronized boolean stopIfUnused() {
    if (tracked.isEmpty()) {
      thread = null;
    }
    return thread == null;
  }

  private final class Tracked implements Watermark {
    final TopicPartition inbox;
    volatile long time;
    volatile long requested;
    @Nullable Barrier barrier;

    Tracked(TopicPartition inbox) {
      this.inbox = inbox;
    }

    @Override
    public long time() {
      return time;
    }

    @Override
    public long stalledAt() {
      return stalledAt;
    }

    @Override
    public void request(long wanted) {
      if (wanted > requested) {
        requested = wanted;
        LockSupport.unpark(thread);
      }
    }

    @Override
    public void close() {
      tracked.remove(this);
      LockSupport.unpark(thread);
    }
  }

  /** What the thread alone touches. */
  private final class Rounds {
    private final Lazy<GroupOffsets> offsets;
    private @Nullable Barrier inputBarrier;
    private long inputsReadUntil;
    private long movedAt;
    private long loggedAt;

    Rounds(Supplier<GroupOffsets> offsets) {
      this.offsets = new Lazy<>(offsets);
    }

    void run() {
      try (offsets) {
        while (!stopIfUnused()) {
          List<Tracked> waiting = tracked.stream().filter(it -> it.requested > it.time).toList();
          if (waiting.isEmpty()) {
            LockSupport.park();
            movedAt = System.currentTimeMillis();
            continue;
          }
          try {
            step(waiting);
          } catch (RuntimeException failed) {
            report("Kafka does not say how far it has got: " + failed);
          }
          long waited = System.currentTimeMillis() - movedAt;
          Utils.sleep(Math.max(SHORTEST_PAUSE_MILLIS, Math.min(waited / 4, LONGEST_PAUSE_MILLIS)));
        }
      }
    }

    private void step(List<Tracked> waiting) {
      long now = System.currentTimeMillis();
      if (inputBarrier == null
          && Math.abs(now - inputsReadUntil) >= ROUND_MILLIS
          && waiting.stream().anyMatch(it -> it.requested > inputsReadUntil)) {
        inputBarrier = new Barrier(now, offsets.get().ends(offsets.get().partitionsOf(inputs)));
      }
      if (inputBarrier == null && waiting.stream().allMatch(it -> it.time >= inputsReadUntil)) {
        return;
      }
      GroupOffsets.Committed committed = offsets.get().committed();
      if (inputBarrier != null && passed(inputBarrier, committed)) {
        inputsReadUntil = inputBarrier.time;
        inputBarrier = null;
      }
      if (inputBarrier != null && offsets.get().isStalled(inputBarrier.ends.keySet())) {
        stalledAt = now;
      }
      List<Tracked> next =
          waiting.stream().filter(it -> it.barrier == null && it.time < inputsReadUntil).toList();
      if (!next.isEmpty()) {
        Map<TopicPartition, Long> ends =
            offsets.get().ends(next.stream().map(it -> it.inbox).toList());
        next.forEach(
            it ->
                it.barrier =
                    new Barrier(
                        inputsReadUntil,
                        Map.of(it.inbox, Objects.requireNonNull(ends.get(it.inbox)))));
      }
      for (Tracked partition : waiting) {
        Barrier barrier = partition.barrier;
        if (barrier != null && passed(barrier, committed)) {
          partition.time = barrier.time;
          partition.barrier = null;
        }
      }
    }

    private boolean passed(Barrier barrier, GroupOffsets.Committed committed) {
      TopicPartition behind = committed.firstBehind(barrier.ends);
      if (behind == null) {
        movedAt = System.currentTimeMillis();
      } else if (System.currentTimeMillis() - barrier.time > LONG_WAIT_MILLIS) {
        report(
            "%s has not been processed up to offset %d"
                .formatted(behind, barrier.ends.get(behind)));
      }
      return behind == null;
    }

    private void report(String cause) {
      if (System.currentTimeMillis() - loggedAt > LONG_WAIT_MILLIS && !tracked.isEmpty()) {
        loggedAt = System.currentTimeMillis();
        log.warn("Decisions are kept open past their deadlines, because {}", cause);
      }
    }
  }
}
