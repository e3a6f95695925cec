package dev.soar.model.internal;

/**
 * One reading, or the summary of several.
 *
 * @param variance the sample variance, with {@code count - 1} as its divisor; 0 for one reading
 */
public record Readings(long count, double mean, double variance) {
  /** Keeps sums of fourth powers finite. */
  public static final double MAX_MAGNITUDE = 1e50;

  public static final long MAX_COUNT = 1_000_000_000L;

  /** Stored events pass these checks again when they load, so the limits can never be tightened. */
  public Readings {
    if (!(Math.abs(mean) <= MAX_MAGNITUDE)) {
      throw new IllegalArgumentException(
          "value must be a finite number between -1e50 and 1e50, but is " + mean);
    }
    if (count < 1 || count > MAX_COUNT) {
      throw new IllegalArgumentException(
          "count must be between 1 and " + MAX_COUNT + ", but is " + count);
    }
    if (!(variance >= 0 && variance <= MAX_MAGNITUDE * MAX_MAGNITUDE)) {
      throw new IllegalArgumentException(
          "variance must be between 0 and 1e100, but is " + variance);
    }
    if (count == 1 && variance != 0) {
      throw new IllegalArgumentException("a variance needs a count of 2 or more");
    }
  }

  /** The sum of squared differences from the mean. */
  public double squares() {
    return variance * (double) (count - 1);
  }

  public static Readings of(double value) {
    return new Readings(1, value, 0);
  }
}
