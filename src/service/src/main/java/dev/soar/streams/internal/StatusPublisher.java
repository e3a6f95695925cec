package dev.soar.streams.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Status;
import dev.soar.policy.internal.Estimates;

/** Publishes the statuses of experiments that have changed, at a bounded rate. */
final class StatusPublisher {
  /** Statuses cost far more than rewards, so with many busy experiments they come less often. */
  private static final long MILLIS_PER_STATUS = 10;

  /** A status counts as one more for this many arms. */
  private static final int ARMS_PER_STEP = 100;

  /** To find the features that matter, a contextual status scores some 2,000 contexts. */
  private static final int STEPS_FOR_CONTEXTS = 24;

  private static final long PAUSE_MILLIS = 50;

  private final Timers timers;
  private final ExperimentCache cache;
  private final Parking parking;
  private final Emitter out;
  private final long interval;

  /** The time up to which the allowance of statuses has been spent. */
  private long spentUntil;

  StatusPublisher(
      BufferedStore store, ExperimentCache cache, Parking parking, Emitter out, long interval) {
    this.cache = cache;
    this.parking = parking;
    this.out = out;
    this.interval = interval;
    timers = new Timers(store, Space.STATUS_TIMERS);
  }

  void publishNow(CachedExperiment cached, long now) {
    Status status = cached.experiment.status();
    out.status(status, cached.definitionOffset, now);
    cached.lastStatusAt = now;
    int quarantined =
        (int)
            status.estimates().sources().stream()
                .filter(source -> source.state() == Estimates.SourceState.QUARANTINED)
                .count();
    out.observer().quarantined(Math.max(0, quarantined - cached.quarantined));
    cached.quarantined = quarantined;
  }

  /**
   * Sets a timer for the status, or publishes it at once and returns true. That spares an
   * experiment which is seldom changed a timer, a commit and a second save.
   */
  boolean publishSoon(CachedExperiment cached, long now) {
    if (cached.statusAt != Experiment.NEVER) {
      return false;
    }
    long due = Math.min(cached.lastStatusAt, now) + interval;
    spentUntil = Math.max(spentUntil, now - 1_000);
    if (due <= now && timers.earliest() > now && spentUntil + MILLIS_PER_STATUS <= now) {
      publishNow(cached, now);
      spentUntil += MILLIS_PER_STATUS * (1 + extraSteps(cached));
      return true;
    }
    cached.statusAt = Math.max(now, due);
    timers.set(cached.statusAt, cached.id());
    return false;
  }

  void cancel(CachedExperiment cached) {
    timers.cancel(cached.statusAt, cached.id());
    cached.statusAt = Experiment.NEVER;
  }

  void tick(long now) {
    spentUntil = Math.max(spentUntil, now - 1_000);
    int allowance = (int) Math.max(0, (now - spentUntil) / MILLIS_PER_STATUS);
    spentUntil +=
        MILLIS_PER_STATUS
            * timers.fire(
                now, allowance, (id, limit) -> parking.guardSteps(id, now, () -> publish(id, now)));
  }

  long nextTickAt() {
    return Math.max(timers.earliest(), spentUntil + PAUSE_MILLIS);
  }

  private int publish(String id, long now) {
    CachedExperiment cached = cache.find(id);
    if (cached == null) {
      return 0;
    }
    cached.statusAt = Experiment.NEVER;
    publishNow(cached, now);
    cache.save(cached);
    return extraSteps(cached);
  }

  private static int extraSteps(CachedExperiment cached) {
    Definition definition = cached.experiment.definition();
    return definition.arms().size() / ARMS_PER_STEP
        + (definition.strategy().contextual() ? STEPS_FOR_CONTEXTS : 0);
  }
}
