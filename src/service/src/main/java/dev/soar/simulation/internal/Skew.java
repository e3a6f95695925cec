package dev.soar.simulation.internal;

import dev.soar.simulation.internal.Evaluation.Interval;

/**
 * Allows for a long tail, as of clicks or orders. A log that happens to lack its rare large rewards
 * has both too low a mean and too narrow an interval, so the interval is stretched on that side by
 *
 * <pre>
 * 3 (Σ e³ / Σ e²) / n     for residuals e, and n effective readings
 * </pre>
 *
 * For rare clicks that is the rule of three, and for symmetric noise it is nothing. It is about
 * twice the Edgeworth correction, since a sample understates its own skewness.
 */
final class Skew {
  private static final double UNSEEN = 3;

  private double squares;
  private double cubes;

  void add(double residual) {
    squares += residual * residual;
    cubes += residual * residual * residual;
  }

  /** The size of a typical reward in the tail, with its sign. */
  double tail() {
    return squares > 0 ? cubes / squares : 0;
  }

  /** The interval, stretched for the longest of these tails on each side. */
  static Interval stretch(Interval interval, double effectiveReadings, double... tails) {
    double below = 0;
    double above = 0;
    for (double tail : tails) {
      below = Math.min(below, tail);
      above = Math.max(above, tail);
    }
    return new Interval(
        interval.value(),
        interval.lower() + UNSEEN * below / effectiveReadings,
        interval.upper() + UNSEEN * above / effectiveReadings);
  }
}
