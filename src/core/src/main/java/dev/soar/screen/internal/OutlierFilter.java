package dev.soar.screen.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sets aside a reading that lies many ranges outside all the others, such as a sensor's -9999.
 * Nothing inside that margin is clipped, so skewed rewards keep their mean. An arm or a source that
 * keeps giving such readings is believed after all.
 *
 * <p>The filter needs two distinct values to estimate a range. Until then it accepts every reading,
 * though the very first may be the outlier. So during a warm-up it keeps the first few distinct
 * values, judges the extremes against the rest as each arrives, and has the model forget any cell
 * that turns out to hold an outlier.
 */
final class OutlierFilter implements Stage {
  /** How many ranges out an outlier is. Less stops milder spikes, and true windfalls too. */
  private static final double RANGES = 15;

  /** The same where the range rests on two values, as with clicks or a first purchase. */
  private static final double RANGES_OF_TWO = 500;

  /** How many ranges out a cell's mean may be through rounding alone. */
  private static final double ROUNDING_RANGES = 0.01;

  /** The distinct values that end the warm-up. Each is saved with every event until then. */
  private static final int WARM_UP_VALUES = 8;

  /** The outliers in a row that are no accident. */
  private static final int STREAK = 6;

  private static final double[] NONE = {};

  private final AdditiveModel model;
  private boolean warmingUp = true;

  /** The warm-up's distinct values, in order. */
  private double[] values = NONE;

  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;

  OutlierFilter(AdditiveModel model) {
    this.model = model;
  }

  @Override
  public @Nullable Observation pass(Observation seen) {
    reviewEarlyReadings(seen.value());
    if (!model.problem().rangeChecked() && setsAside(seen)) {
      return null;
    }
    widen(seen.value(), 0);
    return seen;
  }

  @Override
  public void bypassed(Observation seen) {
    widen(seen.value(), Math.sqrt(seen.readings().squares()));
  }

  boolean isOutlier(double value) {
    return !model.problem().rangeChecked()
        && outside(value, low, high, warmingUp ? 0 : RANGES)
        && (warmingUp || high > low);
  }

  /** Takes one more value of the warm-up, and returns whether any cell was forgotten for it. */
  boolean reviewEarlyReadings(double value) {
    // Adding zero turns -0.0 into 0.0.
    if (!warmingUp
        || model.problem().rangeChecked()
        || Arrays.binarySearch(values, value + 0.0) >= 0) {
      return false;
    }
    values = Arrays.copyOf(values, values.length + 1);
    values[values.length - 1] = value + 0.0;
    Arrays.sort(values);
    int last = values.length - 1;
    double ranges = last > 2 ? RANGES : RANGES_OF_TWO;
    boolean leastIsOutlier = last >= 2 && outside(values[0], values[1], values[last], ranges);
    boolean greatestIsOutlier =
        last >= 2 && outside(values[last], values[0], values[last - 1], ranges);
    double lowBefore = low;
    double highBefore = high;
    low = values[leastIsOutlier ? 1 : 0];
    high = values[greatestIsOutlier ? last - 1 : last];
    if (values.length == WARM_UP_VALUES) {
      endWarmUp();
    }
    return (low > lowBefore || high < highBefore) && forgetCellsWithOutliers();
  }

  private boolean setsAside(Observation seen) {
    ArmEvidence arm = model.evidence().editArm(seen.arm());
    SourceEvidence source = model.evidence().editSource(seen.source());
    if (isOutlier(seen.value())) {
      // A source that is stuck on an error code must not build a streak by repeating it.
      boolean repeat = source.repeats().runLength() > 0;
      source.setOutliersInARow(source.outliersInARow() + (repeat ? 0 : 1));
      arm.setOutliersInARow(arm.outliersInARow() + (repeat && arm.count() > 0 ? 0 : 1));
      if (arm.outliersInARow() < STREAK && source.outliersInARow() < STREAK) {
        source.readingSetAside();
        return true;
      }
    }
    arm.setOutliersInARow(0);
    source.setOutliersInARow(0);
    return false;
  }

  /** Widens the range to believed readings, which lie within this distance of a value. */
  private void widen(double value, double distance) {
    if (value - distance < low || value + distance > high) {
      endWarmUp();
      low = Math.min(low, value - distance);
      high = Math.max(high, value + distance);
    }
  }

  private void endWarmUp() {
    warmingUp = false;
    values = NONE;
  }

  /** Forgets each cell whose mean or scatter could not come from readings within the range. */
  private boolean forgetCellsWithOutliers() {
    Evidence evidence = model.evidence();
    boolean forgot = false;
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence arm = evidence.arm(slot);
      for (int cell = 0; cell < arm.cells(); cell++) {
        double mostSquares = arm.count(cell) * square(high - low) / 2;
        if (arm.count(cell) > 0
            && (outside(arm.mean(cell), low, high, ROUNDING_RANGES)
                || arm.squares(cell) > mostSquares)) {
          model.forget(slot, cell);
          model.requestRefit();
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

  /** Writes low double, high double, warmingUp boolean, and the warm-up's list of doubles. */
  void write(ByteWriter out) {
    out.writeDouble(low);
    out.writeDouble(high);
    out.writeBoolean(warmingUp);
    out.writeInt(values.length);
    for (double value : values) {
      out.writeDouble(value);
    }
  }

  void read(ByteReader in) {
    low = in.readDouble();
    high = in.readDouble();
    warmingUp = in.readBoolean();
    values = new double[in.readSize()];
    Arrays.setAll(values, index -> in.readDouble());
  }
}
