package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.List;

/**
 * Regresses one source's cell means x on the other sources' estimates u of the same arms. The u
 * have errors, whose known variance is taken out of their sum of squares.
 *
 * @param gain Σ w u x / signal
 * @param signal Σ w u², less what the errors explain: in standard errors squared, how far apart the
 *     others put the arms
 * @param shortfall by how many standard errors the gain is below 1
 * @param agreement by how many standard errors it is above 0
 * @param ownSignal as {@code signal}, for how far apart this source puts them
 */
record GainRegression(
    double gain, double signal, double shortfall, double agreement, double ownSignal) {
  private static final GainRegression UNKNOWN = new GainRegression(Double.NaN, 0, 0, 0, 0);

  /** One arm, as the source and as the others read it, each with its variance. */
  record Point(double own, double ownVariance, double others, double othersVariance) {
    double weight() {
      return 1 / (ownVariance + othersVariance);
    }
  }

  static GainRegression of(List<Point> points) {
    if (points.size() < 2) {
      return UNKNOWN;
    }
    Moments own = new Moments();
    Moments others = new Moments();
    for (Point point : points) {
      own.add(point.weight(), point.own, 0);
      others.add(point.weight(), point.others, 0);
    }
    double products = 0;
    double signal = others.squares();
    double ownSignal = own.squares();
    double errorVariance = 0;
    for (Point point : points) {
      double weight = point.weight();
      double freedom = 1 - weight / own.count();
      double errorShare = weight * point.othersVariance;
      products += weight * (point.own - own.mean()) * (point.others - others.mean());
      signal -= freedom * errorShare;
      ownSignal -= freedom * (1 - errorShare);
      errorVariance += freedom * errorShare * (1 + errorShare);
    }
    // Scatter about the line beyond the known errors, such as a rater's tastes, widens the errors.
    double unexplained =
        own.squares() - (others.squares() > 0 ? square(products) / others.squares() : 0);
    double dispersion = Math.max(1, unexplained / Math.max(1, points.size() - 2));
    return new GainRegression(
        signal > 0 ? products / signal : Double.NaN,
        signal,
        (signal - products) / Math.sqrt(dispersion * (Math.max(0, signal) + errorVariance) + 1e-12),
        products / Math.sqrt(dispersion * own.squares() + 1e-12),
        ownSignal);
  }
}
