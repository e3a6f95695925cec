package dev.soar.context.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Notices an arm whose readings have left its forecasts, by Page's cumulative sums (CUSUM) of its
 * errors. The {@link MovingLevel} misses a shift that a new arm takes up, and the older arms would
 * then keep their values from before it.
 *
 * <pre>
 * list of (slot int, rise double, fall double, scatter double, joined late boolean)
 * </pre>
 */
final class ArmShifts {
  /**
   * In standard deviations: the drift that the sums ignore, the most that one reading counts for,
   * and the sum that is a shift.
   */
  private static final double SLACK = 0.3;

  private static final double MOST_PER_READING = 3;
  private static final double ALARM = 20;

  /**
   * The weight of the latest squared error in an arm's mean of them. It is slower than an alarm.
   */
  private static final double SCATTER_WEIGHT = 0.005;

  private final SortedMap<Integer, Sums> arms = new TreeMap<>();

  private static final class Sums {
    double rise;
    double fall;
    boolean joinedLate;

    /** Its errors' mean square. It is above 1 for an arm that is noisier than the rest. */
    double scatter = 1;
  }

  /** Whether the arm was first read after the warm-up. */
  boolean joinedLate(int arm) {
    Sums sums = arms.get(arm);
    return sums != null && sums.joinedLate;
  }

  /** Takes an error in standard deviations, and returns whether the arm has shifted. */
  boolean add(int arm, double error, boolean warmingUp) {
    Sums sums = arms.get(arm);
    if (sums == null) {
      sums = new Sums();
      sums.joinedLate = !warmingUp;
      arms.put(arm, sums);
    }
    double own = error / Math.sqrt(Math.max(1, sums.scatter));
    double bounded = warmingUp ? 0 : Math.max(-MOST_PER_READING, Math.min(MOST_PER_READING, own));
    sums.scatter +=
        SCATTER_WEIGHT
            * ((warmingUp ? 1 : bounded * bounded) * Math.max(1, sums.scatter) - sums.scatter);
    sums.rise = Math.max(0, sums.rise + bounded - SLACK);
    sums.fall = Math.max(0, sums.fall - bounded - SLACK);
    boolean shifted = Math.max(sums.rise, sums.fall) > ALARM;
    if (shifted) {
      sums.rise = 0;
      sums.fall = 0;
    }
    return shifted;
  }

  void write(ByteWriter out) {
    out.writeList(
        List.copyOf(arms.entrySet()),
        entry -> {
          out.writeInt(entry.getKey());
          out.writeDoubles(entry.getValue().rise, entry.getValue().fall, entry.getValue().scatter);
          out.writeBoolean(entry.getValue().joinedLate);
        });
  }

  void read(ByteReader in) {
    for (int left = in.readSize(); left > 0; left--) {
      Sums sums = new Sums();
      arms.put(in.readInt(), sums);
      sums.rise = in.readDouble();
      sums.fall = in.readDouble();
      sums.scatter = in.readDouble();
      sums.joinedLate = in.readBoolean();
    }
  }
}
