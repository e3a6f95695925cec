package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * Tests each reading against its cell's mean, to see whether the level moves.
 *
 * <pre>
 * MovementDetector, has a second boolean, [MovementDetector]
 * </pre>
 */
final class MovementWatch {
  /** The readings that a cell needs before the next is tested against it. */
  private static final double SETTLED = 3;

  /** The same for a leader that has had only a small share of the readings. */
  private static final int SETTLED_AMONG_MANY = 65;

  /** A source is seldom asked if it gave under one reading in this many. */
  private static final int MINORITY = 4;

  private static final int MOST_ARMS_WATCHED = 16;

  private final MovementDetector detector = new MovementDetector();

  /** Sees only the sources that are seldom asked, whose movement a flat main source would drown. */
  private final MovementDetector minority = new MovementDetector();

  MovementDetector detector() {
    return detector;
  }

  boolean isSeenToMove() {
    return detector.moving() || minority.moving();
  }

  void reset() {
    detector.reset();
    minority.reset();
  }

  /** Tests a reading that is not yet in its cell, and returns whether a refit is called for. */
  boolean test(Observation seen, Evidence evidence, FittedModel fit) {
    ArmEvidence arm = evidence.arm(seen.arm());
    int cell = arm.find(seen.source());
    if (cell < 0 || arm.count(cell) < SETTLED || !fit.pooled().varied()) {
      return false;
    }
    // An arm is chosen while its mean is luckily high, so across many arms the next readings fall
    // short.
    if (evidence.rounds() > 0
        && MOST_ARMS_WATCHED * arm.readings() < evidence.readings()
        && (seen.arm() != fit.leader() || arm.count(cell) < SETTLED_AMONG_MANY)) {
      return false;
    }
    double noise =
        Math.max(fit.source(seen.source()).ownNoise(), arm.squares(cell) / arm.count(cell));
    double residual =
        (seen.value() - arm.mean(cell))
            / Math.sqrt(noise * (1.0 / seen.readings().count() + 1 / arm.count(cell)));
    boolean before = isSeenToMove();
    detector.add(residual);
    if (MINORITY * evidence.source(seen.source()).readings() < evidence.readings()) {
      minority.add(residual);
    }
    return isSeenToMove() != before;
  }

  void fade(double factor) {
    detector.fade(factor);
    minority.fade(factor);
  }

  void write(ByteWriter out) {
    detector.write(out);
    out.writeBoolean(minority.hasSeenAny());
    if (minority.hasSeenAny()) {
      minority.write(out);
    }
  }

  void read(ByteReader in) {
    detector.read(in);
    if (in.readBoolean()) {
      minority.read(in);
    }
  }
}
