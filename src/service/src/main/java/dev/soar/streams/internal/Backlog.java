package dev.soar.streams.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import java.util.Objects;

/**
 * The events that have to wait: those that overtook their experiment's definition, those that came
 * while it was parked, and those that are behind either. They are applied in order, each as a step
 * of its own, so that a fault is pinned on the event that met it.
 */
final class Backlog {
  private final HeldEvents held;
  private final Timers timers;
  private final ExperimentCache cache;
  private final Parking parking;
  private final ExperimentRunner runner;
  private final Deadlines deadlines;
  private final Emitter out;
  private final long holdMillis;

  Backlog(
      BufferedStore store,
      ExperimentCache cache,
      Parking parking,
      ExperimentRunner runner,
      Deadlines deadlines,
      Emitter out,
      long holdMillis) {
    this.cache = cache;
    this.parking = parking;
    this.runner = runner;
    this.deadlines = deadlines;
    this.out = out;
    this.holdMillis = holdMillis;
    held = new HeldEvents(store);
    timers = new Timers(store, Space.HOLD_TIMERS);
  }

  boolean any(String id) {
    return held.any(id);
  }

  /**
   * Queues an event, or rejects it where the queue is full.
   *
   * @param exists whether its experiment does
   */
  void add(Envelope.Decoded input, boolean exists, long now) {
    String id = input.event().experiment();
    Throwable fault =
        parking.attempt(
            id,
            () -> {
              if (held.add(input, exists, now) && !exists) {
                timers.set(now + holdMillis, id);
              }
            });
    if (fault != null) {
      out.rejected(input.refused(Parking.refusalFor(fault)), now);
    }
  }

  /** Applies up to this many of an experiment's events, and returns how many it did. */
  int drain(String id, int limit, long now) {
    int steps = 0;
    while (steps < limit && parking.guardSteps(id, now, () -> applyFirst(id, now)) > 0) {
      steps++;
    }
    return steps;
  }

  /** As {@link #drain}, and sets a timer for the rest. */
  int drainInTurns(String id, int limit, long now) {
    int steps = drain(id, limit, now);
    if (steps == limit) {
      timers.set(now + 1, id);
    }
    return steps;
  }

  /** Tries the event on which an experiment was parked. If it fails again, it is rejected. */
  void retryFirst(String id, long now) {
    Throwable fault = parking.attempt(id, () -> applyFirst(id, now));
    if (fault != null) {
      parking.guard(
          id,
          now,
          () -> reject(Objects.requireNonNull(held.first(id)), Parking.refusalFor(fault), now));
    }
  }

  /** Has the events of a deleted experiment rejected. */
  void discard(String id, long now) {
    if (held.any(id)) {
      held.orphan(id);
      timers.set(now, id);
    }
  }

  void tick(long now) {
    timers.fire(
        now,
        Timers.STEPS_PER_TICK,
        (id, limit) -> release(id, Math.min(limit, Timers.STEPS_PER_TURN), now));
  }

  long nextTickAt() {
    return timers.earliest();
  }

  private int release(String id, int limit, long now) {
    return cache.exists(id)
        ? drainInTurns(id, limit, now)
        : parking.guardSteps(id, now, () -> giveUp(id, limit, now));
  }

  /** Returns the number of events that it took: 0 or 1. */
  private int applyFirst(String id, long now) {
    CachedExperiment cached = Objects.requireNonNull(cache.find(id));
    HeldEvents.Held next = held.first(id);
    if (next != null && next.orphaned()) {
      reject(next, deleted(id), now);
    } else if (next != null) {
      held.remove(next);
      runner.apply(cached, next.input(), now);
    }
    if (next != null || cached.hasBacklog) {
      cached.hasBacklog = held.any(id);
      runner.save(cached, next != null, now);
    }
    return next == null ? 0 : 1;
  }

  /** Rejects the events that have waited in vain for a definition. */
  private int giveUp(String id, int limit, long now) {
    int steps = 0;
    for (HeldEvents.Held next = held.first(id); next != null; next = held.first(id), steps++) {
      long giveUpAt =
          next.orphaned()
              ? now
              : deadlines.checkAt(Math.max(next.since(), deadlines.resumedAt()) + holdMillis, now);
      if (giveUpAt > now || steps == limit) {
        timers.set(Math.max(giveUpAt, now + 1), id);
        break;
      }
      reject(next, next.orphaned() ? deleted(id) : undefined(id), now);
    }
    return steps;
  }

  private void reject(HeldEvents.Held first, Refusal why, long now) {
    held.remove(first);
    out.rejected(new Privacy(cache).protect(first.input().refused(why)), now);
  }

  private Refusal undefined(String id) {
    return new Refusal(
        Refusal.Kind.UNKNOWN_EXPERIMENT,
        "experiment %s is not defined, and no definition came within %d ms"
            .formatted(Names.quote(id), holdMillis));
  }

  private static Refusal deleted(String id) {
    return new Refusal(
        Refusal.Kind.UNKNOWN_EXPERIMENT,
        "experiment %s was deleted while this was waiting for it".formatted(Names.quote(id)));
  }
}
