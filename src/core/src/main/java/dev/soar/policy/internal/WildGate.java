package dev.soar.policy.internal;

import java.util.Arrays;

/**
 * Sets aside a reading that lies many ranges outside everything else, such as a sensor's -9999.
 * Nothing inside that margin is clipped, so skewed rewards keep their mean.
 *
 * <p>The very first reading may be the wild one. So the gate keeps the first few distinct values,
 * judges the extremes against the rest as each arrives, and forgets any cell that turns out to hold
 * a wild one. One value is no range, so a first click is never wild. An arm or a source that keeps
 * giving such readings is believed after all.
 */
final class WildGate {
  /** How many ranges out a reading is wild. Less stops milder spikes, and true windfalls too. */
  private static final double RANGES = 15;

  /** The same where the range rests on two values, as with clicks or a first purchase. */
  private static final double RANGES_OF_TWO = 500;

  /** The distinct values of the opening. Each is saved with every event until it ends. */
  private static final int OPENING = 8;

  /** The wild readings in a row that are no accident. */
  private static final int STREAK = 6;

  private static final double[] NONE = {};

  private boolean opening = true;

  /** The opening's distinct values, in order. */
  private double[] values = NONE;

  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;

  /** Sees a reading before {@link #admits}, and returns whether it made any cell be forgotten. */
  boolean lookBack(Evidence evidence, double value) {
    if (!opening || Arrays.binarySearch(values, value + 0.0) >= 0) {
      return false;
    }
    values = Arrays.copyOf(values, values.length + 1);
    values[values.length - 1] = value + 0.0;
    Arrays.sort(values);
    int last = values.length - 1;
    double lowBefore = low;
    double highBefore = high;
    double ranges = last > 2 ? RANGES : RANGES_OF_TWO;
    low = values[last >= 2 && outside(values[0], values[1], values[last], ranges) ? 1 : 0];
    high =
        values[
            last >= 2 && outside(values[last], values[0], values[last - 1], ranges)
                ? last - 1
                : last];
    if (values.length == OPENING) {
      endOpening();
    }
    return (low > lowBefore || high < highBefore) && forgetWildCells(evidence);
  }

  /**
   * Whether a reading may be learned.
   *
   * @param repeat whether it equals its source's previous reading
   */
  boolean admits(Knowledge knowledge, int armSlot, int sourceSlot, double value, boolean repeat) {
    ArmEvidence arm = knowledge.evidence.editArm(armSlot);
    SourceEvidence source = knowledge.evidence.editSource(sourceSlot);
    if (wild(value)) {
      // A source that is stuck on an error code must not vouch for itself.
      source.wild += repeat ? 0 : 1;
      arm.wild += repeat && arm.count() > 0 ? 0 : 1;
      if (arm.wild < STREAK && source.wild < STREAK) {
        source.misread();
        return false;
      }
    }
    arm.wild = 0;
    source.wild = 0;
    include(value, 0);
    return true;
  }

  /** Whether a value would be set aside. */
  boolean wild(double value) {
    return outside(value, low, high, opening ? 0 : RANGES) && (opening || high > low);
  }

  /** Widens the range to readings that are believed, and lie within this reach of a value. */
  void include(double value, double reach) {
    if (value - reach < low || value + reach > high) {
      endOpening();
      low = Math.min(low, value - reach);
      high = Math.max(high, value + reach);
    }
  }

  private void endOpening() {
    opening = false;
    values = NONE;
  }

  /** Empties each cell whose mean or scatter could not come from readings within the range. */
  private boolean forgetWildCells(Evidence evidence) {
    boolean forgot = false;
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence arm = evidence.arm(slot);
      for (int cell = 0; cell < arm.cells(); cell++) {
        double mostSquares = arm.count(cell) * PortableMath.square(high - low) / 2;
        if (arm.count(cell) > 0
            && (outside(arm.mean(cell), low, high, 0.01) || arm.squares(cell) > mostSquares)) {
          evidence.editArm(slot).clear(cell);
          evidence.editSource(arm.source(cell)).setAside++;
          forgot = true;
        }
      }
    }
    return forgot;
  }

  private static boolean outside(double value, double low, double high, double ranges) {
    double margin = ranges * (high - low);
    return value < low - margin || value > high + margin;
  }

  void write(ByteWriter out) {
    out.writeDouble(low);
    out.writeDouble(high);
    out.writeBoolean(opening);
    out.writeInt(values.length);
    for (double value : values) {
      out.writeDouble(value);
    }
  }

  void read(ByteReader in) {
    low = in.readDouble();
    high = in.readDouble();
    opening = in.readBoolean();
    values = new double[in.readInt()];
    Arrays.setAll(values, index -> in.readDouble());
  }
}
