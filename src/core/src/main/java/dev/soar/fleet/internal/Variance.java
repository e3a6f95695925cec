package dev.soar.fleet.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

import static dev.soar.model.internal.PortableMath.exp;

/**
 * One of several variances that add up in a residual, learned by recursive maximum likelihood.
 * Stored as its two doubles, in order.
 */
final class Variance {
  /** The information at which old residuals fade as fast as new ones come. */
  private static final double MOST_INFORMATION = 150;

  /** Below 1, this lets a poor first guess be forgotten. */
  private static final double CREDIT = 0.7;

  private double value;
  private double information = 1;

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
    information += CREDIT * share * share * (1 - information / MOST_INFORMATION);
    value = Math.max(least, value * exp(Math.min(1, share * (surprise - 1) / information)));
  }

  /** Makes it learn fast again, after a sign that it has changed. */
  void doubt() {
    information = Math.min(information, 3);
  }

  void write(ByteWriter out) {
    out.writeDoubles(value, information);
  }

  void read(ByteReader in) {
    value = in.readDouble();
    information = in.readDouble();
  }
}
