package dev.soar.policy.internal;

import java.util.Arrays;

/**
 * Sets aside a reading that lies many ranges outside everything believed so far, such as a sensor's
 * -9999. Nothing inside that margin is clipped, so skewed rewards keep their mean.
 *
 * <p>It needs a range to go by. It lets the opening readings in, and once they show enough distinct
 * values it looks back over them. Clicks never show that many, so a first click is never wild. An
 * arm or a source that keeps giving such readings is believed after all.
 */
final class WildGate {
  /** How many ranges out a reading is wild. Less stops milder spikes, and true windfalls too. */
  private static final double RANGES = 10;

  /** The distinct values that make a range. Each is saved with every event until there are all. */
  private static final int OPENING = 5;

  /** The wild readings in a row that are no accident. */
  private static final int STREAK = 6;

  private static final double[] NONE = {};

  /** Until the gate is armed: the value, arm and source of each distinct reading. */
  private double[] opening = NONE;

  private double low = Double.NaN;
  private double high = Double.NaN;

  /** Whether a reading may be learned. It keeps the streaks of the arm and the source. */
  boolean admits(Knowledge knowledge, int armSlot, int sourceSlot, double value, boolean repeat) {
    if (Double.isNaN(low)) {
      return true;
    }
    ArmEvidence arm = knowledge.evidence.editArm(armSlot);
    SourceEvidence source = knowledge.evidence.editSource(sourceSlot);
    if (outside(value, low, high)) {
      // A source that is stuck on an error code must not vouch for itself.
      source.wild += repeat ? 0 : 1;
      arm.wild += repeat && arm.count() > 0 && knowledge.roster.sources.length > 1 ? 0 : 1;
      if (arm.wild < STREAK && source.wild < STREAK) {
        return false;
      }
    }
    arm.wild = 0;
    source.wild = 0;
    include(value);
    return true;
  }

  /** Whether a value would be set aside. */
  boolean wild(double value) {
    return outside(value, low, high);
  }

  /** Widens the range to a value that is believed. */
  void include(double value) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }

  /** Sees a reading that was learned, and returns whether looking back changed the evidence. */
  boolean learned(Evidence evidence, int arm, int source, double value) {
    if (!Double.isNaN(low)) {
      return false;
    }
    for (int entry = 0; entry < opening.length; entry += 3) {
      if (opening[entry] == value) {
        return false;
      }
    }
    int entry = opening.length;
    opening = Arrays.copyOf(opening, entry + 3);
    opening[entry] = value;
    opening[entry + 1] = arm;
    opening[entry + 2] = source;
    return opening.length == 3 * OPENING && arm(evidence);
  }

  /** Sets the range from the opening, and forgets the cell of any reading that was wild. */
  private boolean arm(Evidence evidence) {
    double[] values = new double[OPENING];
    Arrays.setAll(values, index -> opening[3 * index]);
    Arrays.sort(values);
    double innerLow = values[1];
    double innerHigh = values[OPENING - 2];
    low = outside(values[0], innerLow, values[OPENING - 1]) ? innerLow : values[0];
    high = outside(values[OPENING - 1], values[0], innerHigh) ? innerHigh : values[OPENING - 1];
    boolean forgot = false;
    for (int entry = 0; entry < opening.length; entry += 3) {
      if (opening[entry] < low || opening[entry] > high) {
        ArmEvidence arm = evidence.editArm((int) opening[entry + 1]);
        arm.clear(evidence.cellOf(arm, (int) opening[entry + 2]));
        forgot = true;
      }
    }
    opening = NONE;
    return forgot;
  }

  private static boolean outside(double value, double low, double high) {
    double margin = RANGES * (high - low);
    return value < low - margin || value > high + margin;
  }

  void write(ByteWriter out) {
    out.writeDouble(low);
    out.writeDouble(high);
    out.writeInt(opening.length / 3);
    for (int entry = 0; entry < opening.length; entry += 3) {
      out.writeDouble(opening[entry]);
      out.writeInt((int) opening[entry + 1]);
      out.writeInt((int) opening[entry + 2]);
    }
  }

  void read(ByteReader in) {
    low = in.readDouble();
    high = in.readDouble();
    opening = new double[3 * in.readInt()];
    for (int entry = 0; entry < opening.length; entry += 3) {
      opening[entry] = in.readDouble();
      opening[entry + 1] = in.readInt();
      opening[entry + 2] = in.readInt();
    }
  }
}
