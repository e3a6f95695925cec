package dev.soar.streams.internal;

import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Refusal;

/**
 * Drives experiments: applies their events, does their timed work, and saves them.
 *
 * <p>No call does unbounded work. What an event leaves undone gets a timer, and timers take turns,
 * so one experiment with a million expiries delays neither a commit nor its neighbours.
 */
final class ExperimentRunner {
  /** Steps that follow an event at once: enough to fill a usual loop. */
  static final int STEPS_PER_EVENT = 128;

  private final Timers wakes;
  private final ExperimentCache cache;
  private final Parking parking;
  private final StatusPublisher statuses;
  private final Deadlines deadlines;
  private final Emitter out;
  private final long holdMillis;

  ExperimentRunner(
      BufferedStore store,
      ExperimentCache cache,
      Parking parking,
      StatusPublisher statuses,
      Deadlines deadlines,
      Emitter out,
      long holdMillis) {
    this.holdMillis = holdMillis;
    this.cache = cache;
    this.parking = parking;
    this.statuses = statuses;
    this.deadlines = deadlines;
    this.out = out;
    wakes = new Timers(store, Space.WAKE_TIMERS);
  }

  /** Takes the usual step: an event, and the work that follows it. */
  void step(CachedExperiment cached, Envelope.Decoded input, long now) {
    UnsavedStep.Digest outputs = new UnsavedStep.Digest(out, true);
    boolean applied = apply(cached, input, now, outputs);
    long readUntil = deadlines.readUntil();
    long resumedAt = deadlines.resumedAt();
    cached.experiment.resumedAt(resumedAt);
    cached.experiment.rewardsReadUntil(readUntil);
    cached.experiment.advance(now, STEPS_PER_EVENT, outputs);
    setWakeTimer(cached, now);
    if (statuses.publishSoon(cached, now) || !applied) {
      cache.save(cached);
      return;
    }
    cache.saveLater(
        cached,
        new UnsavedStep(
            input.event(),
            now,
            holdMillis,
            resumedAt,
            readUntil,
            outputs.value(),
            cached.wakeAt,
            cached.statusAt),
        input.origin().size());
  }

  /** Applies a reward or a request, or rejects it. */
  void apply(CachedExperiment cached, Envelope.Decoded input, long now) {
    apply(cached, input, now, out);
  }

  private boolean apply(CachedExperiment cached, Envelope.Decoded input, long now, Output outputs) {
    try {
      cached.experiment.holdFor(holdMillis);
      cached.experiment.apply(input.event(), now, outputs);
      return true;
    } catch (Refusal refusal) {
      if (input.origin().asksForReceipt(refusal)) {
        out.receipt(cached, input.origin(), now);
      } else {
        out.rejected(Privacy.protect(input.refused(refusal), cached), now);
      }
      return false;
    }
  }

  /** Does the work that is due. Nothing expires while a reward may be waiting in the backlog. */
  int advance(CachedExperiment cached, int limit, long now) {
    // In this order, a watermark that has moved past a stall is never seen without the stall.
    cached.experiment.rewardsReadUntil(cached.hasBacklog ? Long.MIN_VALUE : deadlines.readUntil());
    cached.experiment.resumedAt(deadlines.resumedAt());
    return cached.experiment.advance(now, limit, out);
  }

  void save(CachedExperiment cached, boolean statusChanged, long now) {
    setWakeTimer(cached, now);
    if (statusChanged) {
      statuses.publishSoon(cached, now);
    }
    cache.save(cached);
  }

  /** A timer that is set too early is left alone: it fires, finds nothing and is set again. */
  private void setWakeTimer(CachedExperiment cached, long now) {
    // The backlog's last event is followed by a save, which then sets the timer.
    long deadline =
        cached.hasBacklog
            ? Experiment.NEVER
            : deadlines.checkAt(cached.experiment.nextDeadline(), now);
    long wakeAt = Math.max(Math.min(cached.experiment.nextTimedWork(), deadline), now + 1);
    if (wakeAt < cached.wakeAt) {
      wakes.cancel(cached.wakeAt, cached.id());
      wakes.set(wakeAt, cached.id());
      cached.wakeAt = wakeAt;
    }
  }

  void cancelTimers(CachedExperiment cached) {
    wakes.cancel(cached.wakeAt, cached.id());
    cached.wakeAt = Experiment.NEVER;
    statuses.cancel(cached);
  }

  void tick(long now) {
    wakes.fire(
        now,
        Timers.STEPS_PER_TICK,
        (id, limit) -> parking.guardSteps(id, now, () -> wake(id, limit, now)));
  }

  long nextTickAt() {
    return wakes.earliest();
  }

  private int wake(String id, int limit, long now) {
    CachedExperiment cached = cache.find(id);
    if (cached == null) {
      return 0;
    }
    cached.wakeAt = Experiment.NEVER;
    int steps = advance(cached, Math.min(limit, Timers.STEPS_PER_TURN), now);
    save(cached, steps > 0, now);
    return steps;
  }
}
