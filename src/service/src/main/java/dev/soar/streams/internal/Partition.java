package dev.soar.streams.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** Routes the records of one inbox partition to its experiments. */
final class Partition {
  /** Waiting events that are applied for each new one, so that a backlog shrinks under any load. */
  private static final int CATCH_UP = 3;

  private final BufferedStore store;
  private final Emitter out;
  private final ExperimentCache cache;
  private final Parking parking;
  private final Deadlines deadlines;
  private final StatusPublisher statuses;
  private final ExperimentRunner runner;
  private final Backlog backlog;
  private final Purges purges;
  private final Privacy privacy;

  Partition(
      KeyValueStore<Bytes, byte[]> rows,
      SoarConfig config,
      LongSupplier cacheBytes,
      Watermark watermark,
      DeferredSaving deferring,
      Emitter out) {
    this.out = out;
    store = new BufferedStore(rows, config.newestAllowedFormat());
    cache = new ExperimentCache(store, cacheBytes, deferring, out, out.observer());
    parking = new Parking(store, cache, out);
    deadlines = new Deadlines(watermark);
    statuses =
        new StatusPublisher(store, cache, parking, out, config.getLong(SoarConfig.STATUS_INTERVAL));
    runner =
        new ExperimentRunner(
            store, cache, parking, statuses, deadlines, out, config.getLong(SoarConfig.HOLD));
    backlog =
        new Backlog(store, cache, parking, runner, deadlines, out, config.getLong(SoarConfig.HOLD));
    purges = new Purges(store);
    privacy = new Privacy(cache);
  }

  /** See {@link Experiment#resumedAt}. */
  void resumedAt(long time) {
    deadlines.resume(time);
  }

  /** Why each parked experiment is, by id. Any thread may call this. */
  Map<String, String> parked() {
    return parking.reasons();
  }

  /**
   * Applies one record of the inbox.
   *
   * @param incarnation what a new experiment would be known by
   */
  void accept(Envelope envelope, LongSupplier incarnation, long now) {
    if (envelope instanceof Envelope.Decoded input) {
      if (input.event() instanceof Event.Define define) {
        define(define.definition(), input, incarnation, now);
      } else if (input.event() instanceof Event.Delete delete) {
        delete(delete.experiment(), now);
      } else {
        deliver(input, now);
      }
    } else {
      out.rejected(privacy.protect((Envelope.Refused) envelope), now);
    }
    parking.commit();
  }

  /** Does a bounded share of the work that is due. */
  void tick(long now) {
    runner.tick(now);
    backlog.tick(now);
    purges.run(now, Timers.STEPS_PER_TICK);
    statuses.tick(now);
    parking.commit();
  }

  /** Saves the experiments that are unsaved. Once this has been called, it is relied on. */
  void beforeCommit() {
    cache.beforeCommit();
  }

  void close() {
    cache.close();
  }

  /** When {@link #tick} next has work, or {@link Experiment#NEVER}. */
  long nextTickAt() {
    return Math.min(
        Math.min(runner.nextTickAt(), backlog.nextTickAt()),
        Math.min(purges.timers.earliest(), statuses.nextTickAt()));
  }

  /** Starts, changes or resumes an experiment. Its first status follows the events that waited. */
  private void define(
      Definition definition, Envelope.Decoded input, LongSupplier incarnation, long now) {
    String id = definition.id();
    boolean[] waiting = {false};
    Throwable fault =
        parking.attempt(
            id,
            () -> {
              CachedExperiment cached = adopt(definition, incarnation);
              cached.definitionOffset = input.origin().offset();
              waiting[0] = cached.hasBacklog = backlog.any(id);
              if (waiting[0]) {
                cache.save(cached);
              } else {
                announce(cached, now);
              }
            });
    if (fault != null) {
      out.rejected(input.refused(Parking.refusalFor(fault)), now);
      if (!(fault instanceof Refusal)) {
        parking.park(id, fault, now);
      }
      return;
    }
    if (parking.unpark(id) && waiting[0]) {
      backlog.retryFirst(id, now);
    }
    if (waiting[0]) {
      backlog.drainInTurns(id, ExperimentRunner.STEPS_PER_EVENT, now);
      parking.guard(id, now, () -> announce(Objects.requireNonNull(cache.find(id)), now));
    }
  }

  private CachedExperiment adopt(Definition definition, LongSupplier incarnations) {
    CachedExperiment cached = cache.find(definition.id());
    if (cached != null) {
      cached.experiment.redefine(definition);
      if (parking.isParked(definition.id())) {
        // Those that fired while it was parked did nothing, and must be set again.
        runner.cancelTimers(cached);
      }
      return cached;
    }
    long incarnation = incarnations.getAsLong();
    // At least once, a replayed definition can meet the rows of its own deleted self.
    while (!new StoreRows(store, incarnation).scanAll(new byte[0], 1).isEmpty()) {
      incarnation++;
    }
    return new CachedExperiment(
        incarnation, Experiment.start(definition, incarnation, new StoreRows(store, incarnation)));
  }

  private void announce(CachedExperiment cached, long now) {
    runner.advance(cached, ExperimentRunner.STEPS_PER_EVENT, now);
    statuses.publishNow(cached, now);
    runner.save(cached, false, now);
  }

  /** An experiment that will not load is deleted all the same. Its timers then fire in vain. */
  private void delete(String id, long now) {
    if (parking.unpark(id) || cache.exists(id)) {
      parking.attempt(id, () -> runner.cancelTimers(Objects.requireNonNull(cache.find(id))));
      parking.attempt(id, () -> backlog.discard(id, now));
      cache.remove(id).ifPresent(incarnation -> purges.start(incarnation, now));
    }
    out.deleted(id, now);
  }

  private void deliver(Envelope.Decoded input, long now) {
    String id = input.event().experiment();
    if (parking.guardSteps(id, now, () -> applyAtOnce(input, now)) > 0) {
      return;
    }
    if (!parking.isParked(id)) {
      boolean exists = cache.exists(id);
      backlog.add(privacy.protect(input), exists, now);
      backlog.drain(id, exists ? CATCH_UP : 0, now);
    } else if (input.event() instanceof Event.Request) {
      // Its caller is waiting, and a decision that came later would never be shown.
      String why = "experiment %s is parked: %s".formatted(Names.quote(id), parked().get(id));
      out.rejected(
          privacy.protect(input.refused(new Refusal(Refusal.Kind.NOT_DECIDING, why))), now);
    } else {
      backlog.add(privacy.protect(input), true, now);
    }
  }

  /** Returns the number of events applied, which is 0 where this one has to wait. */
  private int applyAtOnce(Envelope.Decoded input, long now) {
    CachedExperiment cached = cache.find(input.event().experiment());
    if (cached == null || cached.hasBacklog) {
      return 0;
    }
    runner.step(cached, input, now);
    return 1;
  }
}
