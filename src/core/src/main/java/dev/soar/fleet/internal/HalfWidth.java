package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.log;

/** The half-width of the interval about a site's present value. It holds at any one moment. */
final class HalfWidth {
  /** Allows for a signal that moves as none of the filters expects. */
  private static final double WIDENING = 1.14;

  /**
   * And for a noise and a pace that are judged from few readings, which fades as this over their
   * number.
   */
  private static final double EARLY_WIDENING = 8;

  private HalfWidth() {}

  static double of(double variance, long readings, double confidence) {
    return normalQuantile((1 - confidence) / 2)
        * (WIDENING + EARLY_WIDENING / (double) readings)
        * Math.sqrt(variance);
  }

  /**
   * The point with this much of the normal above it: formula 26.2.23 of Abramowitz and Stegun, good
   * to 0.0005.
   */
  private static double normalQuantile(double tail) {
    double t = Math.sqrt(-2 * log(tail));
    return t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  }
}
