package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.exp;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * One of several variances that add up in a residual, learned by recursive maximum likelihood.
 * Stored as its fields, in order.
 */
final class Variance {
  /** The information at which old residuals fade as fast as new ones come. */
  private static final double MOST_INFORMATION = 150;

  /** Below 1, this lets a poor first guess be forgotten. */
  private static final double CREDIT = 0.7;

  /**
   * Residuals that are this much too large, over about this many of them, show that it has risen.
   */
  private static final double RISEN = 1;

  private static final double RECENT = 16;

  private double value;
  private double information = 1;

  /** The running mean of what recent residuals say of it, which is near 0 while it holds. */
  private double pressure;

  Variance(double guess) {
    value = guess;
  }

  double value() {
    return value;
  }

  /** The variance of its logarithm, allowing for residuals that overlap. */
  double logVariance() {
    return 3 / information;
  }

  /**
   * Learns from one residual.
   *
   * @param share this variance's part of the residual's
   * @param surprise the squared residual over its variance
   */
  void learn(double share, double surprise, double least) {
    pressure += (share * (Math.min(surprise, 5) - 1) - pressure) / RECENT;
    if (pressure > RISEN) {
      pressure = 0;
      doubt();
    }
    information += CREDIT * share * share * (1 - information / MOST_INFORMATION);
    value = Math.max(least, value * exp(Math.min(1, share * (surprise - 1) / information)));
  }

  void limitTo(double most) {
    value = Math.min(value, most);
  }

  /** Makes it learn fast again, after a sign that it has changed. */
  void doubt() {
    information = Math.min(information, 3);
  }

  void write(ByteWriter out) {
    out.writeDoubles(value, information, pressure);
  }

  void read(ByteReader in) {
    value = in.readDouble();
    information = in.readDouble();
    pressure = in.readDouble();
  }
}
