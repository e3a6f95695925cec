package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * A user or device that keeps its arm. All its visits make one reading, their mean.
 *
 * @param probability the chance that the arm had when it was assigned
 * @param source the source under which that reading was learned, once there is a visit
 * @param keepUntil outlasts {@code stickyUntil} by a timeout, for the reward of a last visit
 */
record Unit(
    int arm,
    double probability,
    long stickyUntil,
    long keepUntil,
    int source,
    long visits,
    double mean) {

  static Unit assignedBy(Decision decision, Schedule schedule) {
    long stickyUntil = decision.decidedAt() + schedule.stickyFor().toMillis();
    long keepUntil = stickyUntil + schedule.timeout().toMillis();
    return new Unit(
        decision.arm().slot(), decision.probability(), stickyUntil, keepUntil, -1, 0, 0);
  }

  Unit visited(int visitSource, double value) {
    return new Unit(
        arm,
        probability,
        stickyUntil,
        keepUntil,
        visits == 0 ? visitSource : source,
        visits + 1,
        mean + (value - mean) / (double) (visits + 1));
  }

  /** Stored as its components, in order. */
  void write(ByteWriter out) {
    out.writeInt(arm);
    out.writeDouble(probability);
    out.writeLong(stickyUntil);
    out.writeLong(keepUntil);
    out.writeInt(source);
    out.writeLong(visits);
    out.writeDouble(mean);
  }

  static Unit read(ByteReader in) {
    return new Unit(
        in.readInt(),
        in.readDouble(),
        in.readLong(),
        in.readLong(),
        in.readInt(),
        in.readLong(),
        in.readDouble());
  }
}
