package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Learner;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import org.jspecify.annotations.Nullable;

/**
 * Has decisions learned in the order in which they were made, where a missing reward has a value. A
 * click comes at once and its absence only at the timeout, so in the order of arrival an arm with
 * more recent traffic would look better. A decision that closes before an earlier one waits in a
 * row. Meanwhile the learner's {@link OpenWindows} count it, for allocation alone.
 *
 * <pre>
 * in the header = next long, pending long, waiting long, behind boolean
 * row, by round = the decision as DecisionCodec, answered boolean, count long, mean double, variance double
 * </pre>
 */
final class Windows {
  /** The rounds that are looked at as part of one event. The rest is left to a timer. */
  private static final int STEPS_AT_ONCE = 32;

  private final Ledger ledger;
  private final Learner learner;
  private final Teaching teaching;

  /** The first round that has not had its turn. */
  private long next;

  /** The decisions that have not had their turn, and those of them that wait in rows. */
  private long pending;

  private long waiting;

  /** Whether round {@link #next} may have closed already. */
  private boolean behind;

  Windows(Ledger ledger, Learner learner, Teaching teaching) {
    this.ledger = ledger;
    this.learner = learner;
    this.teaching = teaching;
  }

  long pending() {
    return pending;
  }

  boolean isBehind() {
    return behind;
  }

  void opened(Decision decision) {
    if (decision.windowed()) {
      next = pending++ == 0 ? decision.round() : next;
      if (allocates(decision)) {
        learner.editWindows(
            decision.arm().slot(),
            windows -> windows.opened(decision.arm().slot(), decision.decidedAt()));
      }
    }
  }

  /**
   * Takes a decision that has closed.
   *
   * @param readings what it teaches, if anything
   * @param answered whether those came as a reward
   */
  void closed(Decision decision, @Nullable Readings readings, boolean answered, long now) {
    if (readings != null) {
      teaching.received(decision, readings);
    }
    if (!decision.windowed()) {
      if (readings != null) {
        teaching.learn(decision, readings);
      }
    } else {
      if (readings != null && answered && !decision.has(Decision.Mark.COMBINED)) {
        rewarded(decision, null, readings.mean(), now);
      }
      if (readings == null || decision.round() <= next) {
        settle(decision, readings, answered, now);
      } else {
        putInLine(decision, readings, answered);
      }
    }
    if (decision.round() == next) {
      next++;
      behind = pending > 0;
      catchUp(now, STEPS_AT_ONCE);
    }
  }

  /**
   * Lets allocation see a reward whose window is still open.
   *
   * @param before what it replaces, where rewards are combined
   */
  void rewarded(Decision decision, @Nullable Double before, double value, long now) {
    int arm = decision.arm().slot();
    if (decision.windowed() && allocates(decision)) {
      learner.editWindows(
          arm,
          windows -> {
            if (before == null) {
              windows.answered(arm, value, decision.decidedAt(), now);
            } else {
              windows.revised(arm, before, value);
            }
          });
    }
  }

  private static boolean allocates(Decision decision) {
    return decision.steers() && !decision.isRepeatVisit();
  }

  /** Gives waiting decisions their turn, and returns how many rounds it looked at. */
  int catchUp(long now, int limit) {
    int steps = 0;
    for (; behind && steps < limit; steps++) {
      if (next > ledger.rounds) {
        // At least once, a crash can leave the counts ahead of the rows.
        pending = 0;
        waiting = 0;
      }
      behind = pending > 0 && ledger.open.get(next) == null;
      if (behind) {
        takeTurn(next++, now);
      }
    }
    return steps;
  }

  private void takeTurn(long round, long now) {
    byte[] row = waiting == 0 ? null : ledger.rows().get(Table.CLOSED_EARLY.key(round));
    if (row != null) {
      ledger.rows().delete(Table.CLOSED_EARLY.key(round));
      waiting--;
      ByteReader in = new ByteReader(row);
      Decision decision = ledger.codec.read(in);
      boolean answered = in.readBoolean();
      settle(
          decision, new Readings(in.readLong(), in.readDouble(), in.readDouble()), answered, now);
    }
  }

  private void putInLine(Decision decision, Readings readings, boolean answered) {
    ByteWriter out = new ByteWriter();
    ledger.codec.write(decision.withEligibleArms(Teaching.keptEligible(decision)), out);
    out.writeBoolean(answered);
    out.writeLong(readings.count());
    out.writeDouble(readings.mean());
    out.writeDouble(readings.variance());
    ledger.rows().put(Table.CLOSED_EARLY.key(decision.round()), out.finish());
    waiting++;
  }

  private void settle(Decision decision, @Nullable Readings readings, boolean answered, long now) {
    pending = Math.max(0, pending - 1);
    if (allocates(decision)) {
      Double reward = readings != null && answered ? readings.mean() : null;
      learner.editWindows(
          decision.arm().slot(),
          windows -> windows.closed(decision.arm().slot(), reward, decision.decidedAt(), now));
    }
    if (readings != null) {
      teaching.learn(decision, readings);
    }
  }

  void save(ByteWriter header) {
    if (pending > 0) {
      header.writeSection(
          Section.WINDOWS,
          out -> {
            out.writeLong(next);
            out.writeLong(pending);
            out.writeLong(waiting);
            out.writeBoolean(behind);
          });
    }
  }

  void load(ByteReader header) {
    header.onSection(
        Section.WINDOWS,
        in -> {
          next = in.readLong();
          pending = in.readLong();
          waiting = in.readLong();
          behind = in.readBoolean();
        });
  }
}
