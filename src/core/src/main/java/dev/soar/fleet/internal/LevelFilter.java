package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * A Kalman filter for one guess at how a site's value moves: as a random walk, or smoothly, with a
 * slope that is a random walk. Its variances are relative, and {@link #scale} turns them into the
 * readings' unit. Stored as its changing fields, in order, without the slope's if it has none.
 */
final class LevelFilter {
  private final boolean smooth;

  /**
   * The variance that a step adds to the level, or to the slope, where a typical reading's is 1.
   */
  private final double speed;

  private double level;
  private double levelVariance;

  /** The recent mean of squared error over relative variance: the scale that fits best. */
  private double scale;

  /** The recent mean of the logarithm of that relative variance. */
  private double logVariance;

  private double slope;
  private double covariance;
  private double slopeVariance;

  LevelFilter(boolean smooth, double speed) {
    this.smooth = smooth;
    this.speed = speed;
  }

  void start(double value, double noise) {
    level = value;
    levelVariance = 4;
    scale = noise;
    slopeVariance = smooth ? 10 * Math.sqrt(speed) * Math.sqrt(Math.sqrt(speed)) + speed : 0;
  }

  boolean isSmooth() {
    return smooth;
  }

  double speed() {
    return speed;
  }

  double scale() {
    return scale;
  }

  /** Twice the mean log likelihood of recent readings, less a constant. */
  double score() {
    return -log(scale) - logVariance;
  }

  /** The slope is followed for no more than the horizon, and the rest of its way is doubt. */
  Estimate forecast(double steps, double horizon) {
    double followed = Math.min(steps, horizon);
    return new Estimate(
        level + slope * followed,
        scale * varianceAfter(steps) + square(slope * (steps - followed)));
  }

  void advance(double steps) {
    levelVariance = varianceAfter(steps);
    if (smooth) {
      level += slope * steps;
      covariance += steps * (slopeVariance + speed * steps / 2);
      slopeVariance += speed * steps;
    }
  }

  /**
   * Judges the filter by a reading that it has yet to learn, with this weight among the recent
   * ones.
   */
  void judge(double value, double noise, double weight, double mostSurprise, double leastScale) {
    double variance = levelVariance + noise;
    double surprise = Math.min(square(value - level) / variance, mostSurprise * scale);
    scale = Math.max(leastScale, scale + weight * (surprise - scale));
    logVariance += weight * (log(variance) - logVariance);
  }

  /** Learns a reading that was taken this many steps ago. */
  void learn(double value, double noise, double age) {
    double movedSince = age * (smooth ? age * (slopeVariance + speed * age / 3) : speed);
    double variance = levelVariance + noise + movedSince;
    double error = value + slope * age - level;
    double left = (noise + movedSince) / variance;
    level += error * (levelVariance / variance);
    slope += error * (covariance / variance);
    slopeVariance = Math.max(0, slopeVariance - covariance * (covariance / variance));
    covariance *= left;
    levelVariance *= left;
  }

  /** Allows that the level may have jumped to about this value. */
  void allowJumpTo(double value) {
    levelVariance += Math.min(1e12, square(value - level) / scale);
  }

  void restartAt(Estimate value) {
    level = value.mean();
    levelVariance += Math.min(1e12, value.variance() / scale);
  }

  void shift(double change) {
    level += change;
  }

  private double varianceAfter(double steps) {
    return smooth
        ? Math.max(
            0,
            levelVariance + steps * (2 * covariance + steps * (slopeVariance + speed * steps / 3)))
        : levelVariance + speed * steps;
  }

  void write(ByteWriter out) {
    out.writeDoubles(level, levelVariance, scale, logVariance);
    if (smooth) {
      out.writeDoubles(slope, covariance, slopeVariance);
    }
  }

  void read(ByteReader in) {
    level = in.readDouble();
    levelVariance = in.readDouble();
    scale = in.readDouble();
    logVariance = in.readDouble();
    if (smooth) {
      slope = in.readDouble();
      covariance = in.readDouble();
      slopeVariance = in.readDouble();
    }
  }
}
