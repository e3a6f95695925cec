package dev.soar.screen.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.RewardRange;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The range of the believed readings, and which values are far outside it.
 *
 * <p>It needs two distinct values to estimate a range. Until then it accepts every reading, though
 * the very first may be the outlier. So during a warm-up it keeps the first few distinct values,
 * and judges the extremes against the rest as each arrives.
 *
 * <pre>
 * low double, high double, warmingUp boolean, the warm-up's list of doubles
 * </pre>
 */
public final class ValueRange {
  /** How many ranges out an outlier is. Less stops milder spikes, and true windfalls too. */
  private static final double RANGES = 15;

  /** The same where the range rests on two values. Beyond this, a value is not plausible. */
  private static final double FAR_RANGES = 500;

  /** The same above rewards that start at exactly 0, as counts and money do. */
  private static final double WINDFALL_RANGES = 1e5;

  /** The distinct values that end the warm-up. Each is saved with every event until then. */
  private static final int WARM_UP_VALUES = 8;

  /** Below this, a run of nines such as 9.99 or 999 is as likely a price as a sentinel. */
  private static final double PRICES_BELOW = 1_000;

  private static final double[] NONE = {};

  /** What loggers and registers write for "no reading", beside runs of nines. */
  private static final Set<Double> SENTINELS =
      Set.of(
          6999.0,
          7999.0,
          32767.0,
          32768.0,
          65535.0,
          6553.5,
          3276.7,
          3276.8,
          2147483647.0,
          2147483648.0,
          4294967295.0);

  private static final Pattern NINES = Pattern.compile("9\\.9+E?\\d*|9{2,}\\.(0|9+)");

  private boolean warmingUp = true;

  /** The warm-up's distinct values, in order. */
  private double[] values = NONE;

  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;

  double low() {
    return low;
  }

  double high() {
    return high;
  }

  /** The least and the greatest believed reading, as far as there are any. */
  public RewardRange believed() {
    return low <= high ? new RewardRange(low, high, null) : RewardRange.ANY;
  }

  /** Whether the readings have taken only a few values so far. */
  public boolean isDiscrete() {
    return warmingUp;
  }

  public boolean isZeroOrOne() {
    return low >= 0
        && high <= 1
        && high >= low
        && (warmingUp
            ? Arrays.stream(values).allMatch(value -> value == 0 || value == 1)
            : low == 0 && high == 1);
  }

  /** Whether a value that is far out is also one that devices use to signal a fault. */
  public static boolean isSentinel(double value) {
    double size = Math.abs(value);
    return SENTINELS.contains(size)
        || value == -127
        || size >= 1e30
        || NINES.matcher(Double.toString(size)).matches();
  }

  /**
   * Whether the least or the greatest believed reading is a sentinel that no valid range vouches
   * for. Among orders, say, 9999 is not far enough out to be dropped.
   */
  public boolean endsInSentinel(RewardRange declared) {
    return (declared.min() == null && isUnusualEnd(low) && !declared.isMissing(low))
        || (declared.max() == null && isUnusualEnd(high) && !declared.isMissing(high));
  }

  /** Whether a believed value is a sentinel, and too large to be a usual price or temperature. */
  public static boolean isUnusualEnd(double value) {
    return Double.isFinite(value) && (value < -100 || value >= PRICES_BELOW) && isSentinel(value);
  }

  public boolean isOutlier(double value) {
    return warmingUp
        ? value < low || value > high
        : high > low && isOutlier(value, low, high, RANGES);
  }

  /** Whether it could be a real reward: it is near enough to the range, or it is 0. */
  public boolean isPlausible(double value) {
    return value == 0 || !outside(value, low, high, FAR_RANGES);
  }

  /** Whether a suspect value is a sentinel that could not be a price. */
  public boolean isSurelySentinel(double value) {
    return isSentinel(value) && !(value > 0 && value < PRICES_BELOW && isPlausible(value));
  }

  /**
   * Takes one more value of the warm-up, and returns whether the range has shrunk for it.
   *
   * @param declared its missing reward is never left out
   */
  public boolean review(double value, RewardRange declared) {
    // Adding zero turns -0.0 into 0.0.
    if (!warmingUp || Arrays.binarySearch(values, value + 0.0) >= 0) {
      return false;
    }
    values = Arrays.copyOf(values, values.length + 1);
    values[values.length - 1] = value + 0.0;
    Arrays.sort(values);
    int last = values.length - 1;
    boolean leastIsOut =
        last >= 2
            && !declared.isMissing(values[0])
            && isOutlier(values[0], values[1], values[last], rangesFor(values[0], last));
    boolean greatestIsOut =
        last >= 2
            && !declared.isMissing(values[last])
            && isOutlier(values[last], values[0], values[last - 1], rangesFor(values[last], last));
    double lowBefore = low;
    double highBefore = high;
    low = values[leastIsOut ? 1 : 0];
    high = values[greatestIsOut ? last - 1 : last];
    if (values.length == WARM_UP_VALUES) {
      endWarmUp();
    }
    return low > lowBefore || high < highBefore;
  }

  /** Widens the range to believed readings, which lie within this distance of a value. */
  public void widen(double value, double distance) {
    if (value - distance < low || value + distance > high) {
      endWarmUp();
      low = Math.min(low, value - distance);
      high = Math.max(high, value + distance);
    }
  }

  /** Whether a cell's mean and scatter could come from readings within the range. */
  boolean couldHold(double count, double mean, double squares) {
    return !outside(mean, low, high, 0.01) && squares <= count * square(high - low) / 2;
  }

  /** A value that was learned costs its whole cell to take back, so that needs more certainty. */
  private double rangesFor(double value, int others) {
    boolean learned = value >= low && value <= high;
    return others > 2 && (!learned || isSentinel(value)) ? RANGES : FAR_RANGES;
  }

  private static boolean isOutlier(double value, double low, double high, double ranges) {
    return outside(value, low, high, ranges)
        && (low != 0
            || value < 0
            || outside(value, low, high, isSentinel(value) ? FAR_RANGES : WINDFALL_RANGES));
  }

  private static boolean outside(double value, double low, double high, double ranges) {
    double margin = ranges * (high - low);
    return value < low - margin || value > high + margin;
  }

  private void endWarmUp() {
    warmingUp = false;
    values = NONE;
  }

  public void write(ByteWriter out) {
    out.writeDouble(low);
    out.writeDouble(high);
    out.writeBoolean(warmingUp);
    out.writeInt(values.length);
    for (double value : values) {
      out.writeDouble(value);
    }
  }

  public void read(ByteReader in) {
    low = in.readDouble();
    high = in.readDouble();
    warmingUp = in.readBoolean();
    values = new double[in.readSize()];
    Arrays.setAll(values, index -> in.readDouble());
  }
}
