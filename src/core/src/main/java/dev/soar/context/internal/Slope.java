package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * A running regression of readings on predictions.
 *
 * <pre>
 * as doubles: the count, the two means, and the sums of squares and products about them
 * </pre>
 */
final class Slope {
  private static final double LEAST_COUNT = 6;

  private double count;
  private double meanX;
  private double meanY;
  private double xx;
  private double xy;
  private double yy;

  void add(double x, double y) {
    count++;
    double dx = x - meanX;
    double dy = y - meanY;
    meanX += dx / count;
    meanY += dy / count;
    xx += dx * (x - meanX);
    xy += dx * (y - meanY);
    yy += dy * (y - meanY);
  }

  double count() {
    return count;
  }

  /**
   * The slope, whose variance is infinite while nothing supports it. It allows for a small sample's
   * doubt about the noise.
   */
  Estimate estimate() {
    if (count < LEAST_COUNT || !(xx > 1e-12 * (yy + count * square(meanX)))) {
      return new Estimate(0, Double.POSITIVE_INFINITY);
    }
    return new Estimate(xy / xx, Math.max(1e-12, scatter(xy / xx) * (1 + 12 / count) / xx));
  }

  /** The variance of the readings about a line with this slope. */
  double scatter(double slope) {
    return Math.max(0, yy - 2 * slope * xy + slope * slope * xx) / Math.max(1, count - 2);
  }

  /** The sum of squares that the line explains. */
  double explained() {
    return xx > 0 ? xy * xy / xx : 0;
  }

  double intercept(double slope) {
    return meanY - slope * meanX;
  }

  void fade(double factor) {
    count *= factor;
    xx *= factor;
    xy *= factor;
    yy *= factor;
  }

  Slope copy() {
    ByteWriter out = new ByteWriter();
    write(out);
    return read(new ByteReader(out.finish()));
  }

  void write(ByteWriter out) {
    out.writeDoubles(count, meanX, meanY, xx, xy, yy);
  }

  static Slope read(ByteReader in) {
    Slope slope = new Slope();
    slope.count = in.readDouble();
    slope.meanX = in.readDouble();
    slope.meanY = in.readDouble();
    slope.xx = in.readDouble();
    slope.xy = in.readDouble();
    slope.yy = in.readDouble();
    return slope;
  }
}
