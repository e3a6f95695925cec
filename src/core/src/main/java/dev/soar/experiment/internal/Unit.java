package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user or device. It keeps its arm, and all its visits make one reading.
 *
 * <pre>
 * arm int, probability double, stickyUntil long, keepUntil long, source int, visits long, mean double,
 * [DRAW], [RECEIPT], [VISITS: list of rounds, first long, pooled boolean, heldOut boolean, has one boolean, [Receipt]], [CONTEXT]
 * </pre>
 *
 * @param probability the chance that the arm had when it was assigned
 * @param keepUntil outlasts {@code stickyUntil} by a timeout, for the reward of a last visit
 * @param source the source under which its reading was learned, once a visit has been rewarded
 * @param visits those that have been rewarded, and their {@code mean}
 * @param receipt how its reading went into the model; null before a visit, and in format 1
 * @param context the one under which its reading was learned
 */
record Unit(
    int arm,
    double probability,
    long stickyUntil,
    long keepUntil,
    int source,
    long visits,
    double mean,
    @Nullable Draw draw,
    @Nullable Receipt receipt,
    History history,
    Features context) {
  /** A reward by unit answers the latest of this many decisions that is still open. */
  private static final int ROUNDS_KEPT = 8;

  /**
   * Its decisions.
   *
   * @param rounds the latest, newest first
   * @param first the round that assigned it
   * @param pooled whether its visits are averaged into one reading
   * @param holdoutReceipt how that reading went into the comparison with the holdout
   */
  record History(
      List<Long> rounds,
      long first,
      boolean pooled,
      boolean heldOut,
      @Nullable Receipt holdoutReceipt) {
    private static final History UNKNOWN = new History(List.of(), 0, true, false, null);

    private void write(ByteWriter out) {
      out.writeList(rounds, out::writeLong);
      out.writeLong(first);
      out.writeBoolean(pooled);
      out.writeBoolean(heldOut);
      out.writeBoolean(holdoutReceipt != null);
      if (holdoutReceipt != null) {
        holdoutReceipt.write(out);
      }
    }

    private static History read(ByteReader in) {
      return new History(
          in.readList(in::readLong),
          in.readLong(),
          in.readBoolean(),
          in.readBoolean(),
          in.readBoolean() ? Receipt.read(in) : null);
    }
  }

  /** Where rewards are combined, a unit stays for its whole window however short its stickiness. */
  static Unit assignedBy(Decision decision, Schedule schedule) {
    boolean combined = decision.has(Decision.Mark.COMBINED);
    long stickyUntil =
        Math.max(
            decision.decidedAt() + schedule.stickyFor().toMillis(),
            combined ? decision.expiresAt() : 0);
    return new Unit(
        decision.arm().slot(),
        decision.probability(),
        stickyUntil,
        stickyUntil + (combined ? 0 : schedule.timeout().toMillis()),
        -1,
        0,
        0,
        decision.draw(),
        null,
        new History(
            List.of(decision.round()),
            decision.round(),
            !combined && !schedule.stickyFor().isZero(),
            decision.isHeldOut(),
            null),
        Features.NONE);
  }

  /** Remembers these rounds after its own. */
  Unit withRounds(List<Long> newer, List<Long> older) {
    List<Long> rounds = Stream.concat(newer.stream(), older.stream()).limit(ROUNDS_KEPT).toList();
    return new Unit(
        arm,
        probability,
        stickyUntil,
        keepUntil,
        source,
        visits,
        mean,
        draw,
        receipt,
        new History(rounds, history.first, history.pooled, history.heldOut, history.holdoutReceipt),
        context);
  }

  Unit visited(int visitSource, double value) {
    return new Unit(
        arm,
        probability,
        stickyUntil,
        keepUntil,
        visits == 0 ? visitSource : source,
        visits + 1,
        mean + (value - mean) / (double) (visits + 1),
        draw,
        receipt,
        history,
        context);
  }

  Unit with(Features other) {
    return new Unit(
        arm,
        probability,
        stickyUntil,
        keepUntil,
        source,
        visits,
        mean,
        draw,
        receipt,
        history,
        other);
  }

  Unit learnedAs(@Nullable Receipt inModel, @Nullable Receipt againstHoldout) {
    return new Unit(
        arm,
        probability,
        stickyUntil,
        keepUntil,
        source,
        visits,
        mean,
        draw,
        inModel,
        new History(history.rounds, history.first, history.pooled, history.heldOut, againstHoldout),
        context);
  }

  void write(ByteWriter out) {
    out.writeInt(arm);
    out.writeDouble(probability);
    out.writeLong(stickyUntil);
    out.writeLong(keepUntil);
    out.writeInt(source);
    out.writeLong(visits);
    out.writeDouble(mean);
    if (draw != null) {
      out.writeSection(Section.DRAW, draw::write);
    }
    if (receipt != null) {
      out.writeSection(Section.RECEIPT, receipt::write);
    }
    out.writeSection(Section.VISITS, history::write);
    if (!context.isEmpty()) {
      out.writeSection(Section.CONTEXT, context::write);
    }
  }

  static Unit read(ByteReader in) {
    return new Unit(
        in.readInt(),
        in.readDouble(),
        in.readLong(),
        in.readLong(),
        in.readInt(),
        in.readLong(),
        in.readDouble(),
        in.readSection(Section.DRAW, Draw::read),
        in.readSection(Section.RECEIPT, Receipt::read),
        Objects.requireNonNullElse(in.readSection(Section.VISITS, History::read), History.UNKNOWN),
        Objects.requireNonNullElse(in.readSection(Section.CONTEXT, Features::read), Features.NONE));
  }
}
