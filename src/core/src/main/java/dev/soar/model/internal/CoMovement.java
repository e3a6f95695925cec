package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * Two sources' readings at nearly the same moments, as running sums about their means: y is the
 * source that keeps them, and x is its partner. Stored as its fields, in order.
 */
final class CoMovement {
  final int partner;
  private double count;
  private double meanX;
  private double meanY;
  private double squaresX;
  private double squaresY;
  private double products;

  CoMovement(int partner) {
    this.partner = partner;
  }

  void add(double x, double y) {
    double stepX = x - meanX;
    double stepY = y - meanY;
    meanX += stepX / ++count;
    meanY += stepY / count;
    squaresX += stepX * (x - meanX);
    squaresY += stepY * (y - meanY);
    products += stepX * (y - meanY);
  }

  double count() {
    return count;
  }

  double partnerVariance() {
    return squaresX / Math.max(1, count - 1);
  }

  double ownVariance() {
    return squaresY / Math.max(1, count - 1);
  }

  double covariance() {
    return products / Math.max(1, count - 1);
  }

  /** The variance of its own readings about their regression on the partner's. */
  double residualVariance() {
    return squaresX > 0
        ? Math.max(0, squaresY - square(products) / squaresX) / Math.max(1, count - 2)
        : ownVariance();
  }

  /** The squared t statistic of that regression. */
  double squaredT() {
    return squaresX > 0 && squaresY > 0
        ? square(products) / squaresX / Math.max(residualVariance(), 1e-12 * ownVariance())
        : 0;
  }

  void fade(double factor) {
    count *= factor;
    squaresX *= factor;
    squaresY *= factor;
    products *= factor;
  }

  void write(ByteWriter out) {
    out.writeInt(partner);
    out.writeDouble(count);
    out.writeDouble(meanX);
    out.writeDouble(meanY);
    out.writeDouble(squaresX);
    out.writeDouble(squaresY);
    out.writeDouble(products);
  }

  static CoMovement read(ByteReader in) {
    CoMovement sums = new CoMovement(in.readInt());
    sums.count = in.readDouble();
    sums.meanX = in.readDouble();
    sums.meanY = in.readDouble();
    sums.squaresX = in.readDouble();
    sums.squaresY = in.readDouble();
    sums.products = in.readDouble();
    return sums;
  }
}
