package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import org.jspecify.annotations.Nullable;

/**
 * A user or device that keeps its arm. All its visits make one reading, their mean.
 *
 * @param probability the chance that the arm had when it was assigned
 * @param source the source under which that reading was learned, once there is a visit
 * @param keepUntil outlasts {@code stickyUntil} by a timeout, for the reward of a last visit
 * @param receipt how its reading went into the model; null before a visit, and in format 1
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
    @Nullable Receipt receipt) {

  static Unit assignedBy(Decision decision, Schedule schedule) {
    long stickyUntil = decision.decidedAt() + schedule.stickyFor().toMillis();
    long keepUntil = stickyUntil + schedule.timeout().toMillis();
    return new Unit(
        decision.arm().slot(),
        decision.probability(),
        stickyUntil,
        keepUntil,
        -1,
        0,
        0,
        decision.draw(),
        null);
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
        receipt);
  }

  Unit learnedAs(Receipt next) {
    return new Unit(arm, probability, stickyUntil, keepUntil, source, visits, mean, draw, next);
  }

  /** Stored as its components, in order, with the last two as sections. */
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
        in.readSection(Section.RECEIPT, Receipt::read));
  }
}
