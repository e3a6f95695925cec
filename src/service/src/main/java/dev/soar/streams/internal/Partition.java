package dev.soar.streams.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Status;
import dev.soar.policy.internal.Estimates.SourceState;
import dev.soar.topics.internal.SoarConfig;
import java.util.function.LongSupplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The experiments of one inbox partition: get, apply, put, forward.
 *
 * <p>No call does unbounded work. What an event leaves undone gets a timer, and timers take turns,
 * so one experiment with a million expiries delays neither a commit nor its neighbours.
 */
final class Partition {
  /** Steps that follow an event at once: enough to fill a usual loop, or to gain on a backlog. */
  private static final int STEPS_PER_EVENT = 128;

  private static final int STEPS_PER_TURN = 256;
  private static final int STEPS_PER_TICK = 1_024;

  /** Statuses cost far more than rewards, so with many busy experiments they come less often. */
  private static final int STATUSES_PER_SECOND = 100;

  private static final int ARMS_PER_STATUS_STEP = 100;
  private static final long STATUS_PAUSE_MILLIS = 50;

  private final KeyValueStore<Bytes, byte[]> store;
  private final Emitter out;
  private final Observer observer;
  private final long statusInterval;
  private final long holdMillis;
  private final Residents residents;
  private final HeldEvents held;
  private final Timers wakes;
  private final Timers statuses;
  private final Timers holds;
  private final Purges purges;

  private long resumedAt;

  /** The time up to which the allowance of statuses has been spent. */
  private long statusesPaidUntil;

  Partition(
      KeyValueStore<Bytes, byte[]> store,
      SoarConfig config,
      LongSupplier cacheBytes,
      Emitter out,
      Observer observer) {
    this.store = store;
    this.out = out;
    this.observer = observer;
    statusInterval = config.getLong(SoarConfig.STATUS_INTERVAL);
    holdMillis = config.getLong(SoarConfig.HOLD);
    residents = new Residents(store, cacheBytes);
    held = new HeldEvents(store);
    wakes = new Timers(store, Space.WAKE_TIMERS);
    statuses = new Timers(store, Space.STATUS_TIMERS);
    holds = new Timers(store, Space.HOLD_TIMERS);
    purges = new Purges(store);
  }

  /** See {@link Experiment#resumedAt}. It delays the rejection of held events too. */
  void resumedAt(long time) {
    resumedAt = time;
  }

  /**
   * Applies one record of the inbox.
   *
   * @param incarnation what a new experiment would be known by
   */
  void accept(Envelope envelope, LongSupplier incarnation, long now) {
    if (envelope instanceof Envelope.Refused refused) {
      out.rejected(refused, now);
      return;
    }
    Envelope.Decoded input = (Envelope.Decoded) envelope;
    try {
      if (input.event() instanceof Event.Define define) {
        define(define.definition(), input.origin(), incarnation, now);
      } else if (input.event() instanceof Event.Delete delete) {
        delete(delete.experiment(), now);
      } else {
        applyOrHold(input, now);
      }
    } catch (Refusal refusal) {
      out.rejected(input.refused(refusal), now);
    }
  }

  /** Does a bounded share of the work that is due. */
  void tick(long now) {
    wakes.fire(now, STEPS_PER_TICK, (id, limit) -> wake(id, Math.min(limit, STEPS_PER_TURN), now));
    holds.fire(
        now, STEPS_PER_TICK, (id, limit) -> release(id, Math.min(limit, STEPS_PER_TURN), now));
    purges.run(now, STEPS_PER_TICK);
    long millisPerStatus = 1_000 / STATUSES_PER_SECOND;
    statusesPaidUntil = Math.max(statusesPaidUntil, now - 1_000);
    int allowance = (int) Math.max(0, (now - statusesPaidUntil) / millisPerStatus);
    statusesPaidUntil +=
        millisPerStatus * statuses.fire(now, allowance, (id, limit) -> report(id, now));
  }

  /** When {@link #tick} next has work, or {@link Experiment#NEVER}. */
  long nextTickAt() {
    return Math.min(
        Math.min(wakes.earliest(), Math.min(holds.earliest(), purges.timers.earliest())),
        Math.max(statuses.earliest(), statusesPaidUntil + STATUS_PAUSE_MILLIS));
  }

  private void define(Definition definition, Origin origin, LongSupplier incarnations, long now) {
    Resident resident = residents.find(definition.id());
    if (resident == null) {
      long incarnation = incarnations.getAsLong();
      // At least once, a replayed definition can meet the rows of its own deleted self.
      while (!new StoreRows(store, incarnation).scanAll(new byte[0], 1).isEmpty()) {
        incarnation++;
      }
      StoreRows rows = new StoreRows(store, incarnation);
      resident = new Resident(incarnation, Experiment.start(definition, incarnation, rows));
      drain(resident, STEPS_PER_EVENT, now);
      if (resident.hasBacklog) {
        holds.set(now, resident.id());
      }
    } else {
      resident.experiment.redefine(definition);
    }
    resident.definitionOffset = origin.offset();
    advance(resident, STEPS_PER_EVENT, now);
    publishStatus(resident, now);
    save(resident, false, now);
  }

  private void delete(String id, long now) {
    Resident resident = residents.find(id);
    if (resident != null) {
      wakes.cancel(resident.wakeAt, id);
      statuses.cancel(resident.statusAt, id);
      residents.remove(id);
      purges.start(resident.incarnation, now);
    }
    out.deleted(id, now);
  }

  private void applyOrHold(Envelope.Decoded input, long now) {
    String id = input.event().experiment();
    Resident resident = residents.find(id);
    if (resident != null) {
      if (resident.hasBacklog) {
        drain(resident, 2, now);
      }
      if (!resident.hasBacklog) {
        apply(resident, input, now);
      }
      advance(resident, STEPS_PER_EVENT, now);
      save(resident, true, now);
    }
    if ((resident == null || resident.hasBacklog) && held.add(input, now)) {
      holds.set(now + holdMillis, id);
    }
  }

  private void apply(Resident resident, Envelope.Decoded input, long now) {
    try {
      if (input.event() instanceof Event.Reward reward) {
        resident.experiment.reward(reward, now, out);
      } else {
        resident.experiment.request((Event.Request) input.event(), now, out);
      }
    } catch (Refusal refusal) {
      if (input.origin().asksForReceipt(refusal)) {
        out.status(
            resident.experiment.status(), resident.definitionOffset, input.origin().receipt(), now);
      } else {
        out.rejected(input.refused(refusal), now);
      }
    }
  }

  /** Applies held events in order, and notes whether any are left. */
  private int drain(Resident resident, int limit, long now) {
    int steps = 0;
    HeldEvents.Held next = held.first(resident.id());
    for (; next != null && steps < limit; next = held.first(resident.id()), steps++) {
      held.remove(next);
      apply(resident, next.input(), now);
    }
    resident.hasBacklog = next != null;
    return steps;
  }

  /** Applies an experiment's held events if it now exists, or rejects those that waited in vain. */
  private int release(String id, int limit, long now) {
    Resident resident = residents.find(id);
    if (resident != null) {
      int steps = drain(resident, limit, now);
      if (resident.hasBacklog) {
        holds.set(now + 1, id);
      }
      save(resident, steps > 0, now);
      return steps;
    }
    int steps = 0;
    for (HeldEvents.Held next = held.first(id); next != null; next = held.first(id), steps++) {
      long giveUpAt = Math.max(next.since(), resumedAt) + holdMillis;
      if (giveUpAt > now || steps == limit) {
        holds.set(Math.max(giveUpAt, now + 1), id);
        break;
      }
      held.remove(next);
      String why =
          "experiment %s is not defined, and no definition came within %d ms"
              .formatted(Names.quote(id), holdMillis);
      out.rejected(next.input().refused(new Refusal(Refusal.Kind.UNKNOWN_EXPERIMENT, why)), now);
    }
    return steps;
  }

  private int wake(String id, int limit, long now) {
    Resident resident = residents.find(id);
    if (resident == null) {
      return 0;
    }
    resident.wakeAt = Experiment.NEVER;
    int steps = advance(resident, limit, now);
    save(resident, steps > 0, now);
    return steps;
  }

  private int report(String id, long now) {
    Resident resident = residents.find(id);
    if (resident == null) {
      return 0;
    }
    resident.statusAt = Experiment.NEVER;
    publishStatus(resident, now);
    residents.save(resident);
    return resident.experiment.definition().arms().size() / ARMS_PER_STATUS_STEP;
  }

  private int advance(Resident resident, int limit, long now) {
    resident.experiment.resumedAt(resumedAt);
    return resident.experiment.advance(now, limit, out);
  }

  private void publishStatus(Resident resident, long now) {
    Status status = resident.experiment.status();
    out.status(status, resident.definitionOffset, now);
    resident.lastStatusAt = now;
    int quarantined =
        (int)
            status.estimates().sources().stream()
                .filter(source -> source.state() == SourceState.QUARANTINED)
                .count();
    observer.quarantined(Math.max(0, quarantined - resident.quarantined));
    resident.quarantined = quarantined;
  }

  /** A timer that is set too early is left alone: it fires, finds nothing and is set again. */
  private void save(Resident resident, boolean statusChanged, long now) {
    long wakeAt = Math.max(resident.experiment.wakeAt(), now + 1);
    if (wakeAt < resident.wakeAt) {
      wakes.cancel(resident.wakeAt, resident.id());
      wakes.set(wakeAt, resident.id());
      resident.wakeAt = wakeAt;
    }
    if (statusChanged && resident.statusAt == Experiment.NEVER) {
      resident.statusAt = Math.max(now, Math.min(resident.lastStatusAt, now) + statusInterval);
      statuses.set(resident.statusAt, resident.id());
    }
    residents.save(resident);
  }
}
