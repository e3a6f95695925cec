package dev.soar.screen.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.RepeatCounts;
import dev.soar.model.internal.SourceRange;

/**
 * Tells a spike from a source whose readings are otherwise light-tailed and vary freely: one that
 * lies well beyond all of that source's other readings, and beyond its own arm's. A long tail, as
 * of order values, has readings all the way out, and most of them near its other end.
 */
record SpikeTest(AdditiveModel model) {
  /**
   * How many of the source's ranges out a spike is. Less catches milder ones, and true rewards too.
   */
  private static final double RANGES = 1.5;

  /** The different readings that a source needs before its range means anything. */
  private static final int LEAST_CHANGES = 12;

  /**
   * The other readings that an arm needs, since its first may simply be far from the other arms'.
   */
  private static final double LEAST_READINGS = 3;

  /** In a tail, the arm's mean lies within this share of the range from its other end. */
  private static final double SKEWED = 0.3;

  /** Whether a reading that is not yet learned is a spike. */
  boolean isSpike(int arm, int source, double value) {
    SourceRange range = model.ranges().get(source);
    return range != null
        && isSpike(arm, source, value, range.low().value(), range.high().value(), 0);
  }

  /** Whether the source's outermost reading at this end, which was learned, is one. */
  boolean wasSpike(int source, SourceRange range, SourceRange.Edge edge) {
    return edge.arm() >= 0
        && isSpike(
            edge.arm(),
            source,
            edge.value(),
            edge.sign() < 0 ? edge.next() : range.low().value(),
            edge.sign() > 0 ? edge.next() : range.high().value(),
            1);
  }

  private boolean isSpike(
      int slot, int source, double value, double low, double high, int learned) {
    double margin = RANGES * (high - low);
    if (!(margin > 0 && (value > high + margin || value < low - margin))) {
      return false;
    }
    RepeatCounts repeats = model.evidence().source(source).repeats();
    double changes = repeats.changes(true) + repeats.changes(false);
    if (low == 0
        || changes < LEAST_CHANGES
        || 2 * changes < repeats.trials(true) + repeats.trials(false)) {
      return false;
    }
    ArmEvidence arm = model.evidence().arm(slot);
    double count = arm.count() - learned;
    double sum = -learned * value;
    for (int cell = 0; cell < arm.cells(); cell++) {
      sum += arm.count(cell) * arm.mean(cell);
    }
    double mean = sum / count;
    double fromOtherEnd = value > high ? mean - low : high - mean;
    return count >= LEAST_READINGS
        && Math.abs(value - mean) > margin
        && fromOtherEnd > SKEWED * (high - low);
  }
}
