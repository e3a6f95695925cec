package dev.soar.comparison.internal;

/**
 * The logistic curve, in plain arithmetic. It gives the same bits on every JVM, and a refit spends
 * most of its time here, so {@link StrictMath#exp}, a native call on Java 17, would be too slow.
 */
final class Logistic {
  private static final double LN_2 = 0.6931471805599453;
  private static final double LIMIT = 600;

  private Logistic() {}

  static double chance(double logOdds) {
    return 1 / (1 + exp(-logOdds));
  }

  /** What uncertain log-odds are multiplied by, to give their mean chance (MacKay, 1992). */
  static double flattening(double variance) {
    return 1 / Math.sqrt(1 + Math.PI / 8 * variance);
  }

  /** The exponential to within 2e-7 of its value, which is held between 1e-261 and 1e261. */
  static double exp(double value) {
    double held = value > LIMIT ? LIMIT : value < -LIMIT ? -LIMIT : value;
    double doublings = Math.rint(held * (1 / LN_2));
    double x = held - doublings * LN_2;
    double series =
        1 + x * (1 + x * (1. / 2 + x * (1. / 6 + x * (1. / 24 + x * (1. / 120 + x * (1. / 720))))));
    return series * Double.longBitsToDouble(((long) doublings + 1023) << 52);
  }
}
