package dev.soar.context.internal;

import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;

/**
 * How much each arm's readings have been changed since they came. A unit's first value may always
 * fall short of its last, as where people buy on a later visit. Each new reading is then below its
 * forecast, which the {@link MovingLevel} and the {@link ArmShifts} must not take for a fall.
 *
 * <pre>
 * arms int, then by slot as doubles the readings, and the sums of their changes; then as doubles the
 * totals of the readings, the changes and their squares
 * </pre>
 */
final class Revisions {
  /** The mean change that is too much to allow for, in the readings' standard deviations. */
  private static final double MOST_ALLOWED_FOR = 0.25;

  /** The standard errors that show a mean change to be more than chance. */
  private static final double ERRORS = 3;

  private double[] readings = {};
  private double[] changes = {};
  private double count;
  private double sum;
  private double squares;

  /** Counts a new reading, and returns the mean change to the arm's earlier ones. */
  double count(int arm) {
    makeRoom(arm);
    double mean = changes[arm] / Math.max(1, readings[arm]);
    readings[arm]++;
    count++;
    return mean;
  }

  void change(int arm, double change) {
    makeRoom(arm);
    changes[arm] += change;
    sum += change;
    squares += change * change;
  }

  /** Whether first values are so unlike the last that they say nothing of the level. */
  boolean areLarge(double variance) {
    return Math.abs(sum)
        > Math.max(MOST_ALLOWED_FOR * count * Math.sqrt(variance), ERRORS * Math.sqrt(squares));
  }

  void fade(double factor) {
    Vectors.scale(readings, factor);
    Vectors.scale(changes, factor);
    count *= factor;
    sum *= factor;
    squares *= factor * factor;
  }

  private void makeRoom(int arm) {
    if (arm >= readings.length) {
      readings = Arrays.copyOf(readings, arm + 1);
      changes = Arrays.copyOf(changes, arm + 1);
    }
  }

  void write(ByteWriter out) {
    out.writeInt(readings.length);
    out.writeDoubles(readings);
    out.writeDoubles(changes);
    out.writeDoubles(count, sum, squares);
  }

  void read(ByteReader in) {
    readings = in.readDoubles(new double[in.readSize()]);
    changes = in.readDoubles(new double[readings.length]);
    count = in.readDouble();
    sum = in.readDouble();
    squares = in.readDouble();
  }
}
