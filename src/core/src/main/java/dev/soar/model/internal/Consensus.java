package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.List;
import java.util.stream.DoubleStream;

/**
 * What most of several sources agree on, from an uncertain figure for each.
 *
 * @param centre the median figure
 * @param variance the median of the figures' variances
 * @param slack how far from the centre a source may lie because the others are spread out too
 */
public record Consensus(double centre, double variance, double slack) {
  /** With fewer sources, nothing says which of them is wrong. */
  public static final int QUORUM = 3;

  /** The slack, in distances within which the nearer half of the sources lies. */
  private static final double RADII = 3;

  /** Takes at least one figure. */
  public static Consensus of(List<Estimate> figures) {
    double centre = median(figures.stream().mapToDouble(Estimate::mean));
    double[] distances =
        figures.stream()
            .mapToDouble(
                it -> Math.max(0, Math.abs(it.mean() - centre) - 2 * Math.sqrt(it.variance())))
            .sorted()
            .toArray();
    return new Consensus(
        centre,
        median(figures.stream().mapToDouble(Estimate::variance)),
        RADII * distances[(distances.length - 1) / 2]);
  }

  public static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  /** A figure's distance from the centre, less the slack. */
  public Estimate excess(Estimate figure) {
    double gap = figure.mean() - centre;
    return new Estimate(
        Math.signum(gap) * Math.max(0, Math.abs(gap) - slack), figure.variance() + variance);
  }

  /**
   * Near 1 for a figure that agrees within its error and the tolerance, and near 0 for one far out.
   */
  public double agreement(Estimate figure, double tolerance) {
    double ratio =
        square(figure.mean() - centre)
            / (6 * (figure.variance() + variance) + square(tolerance + slack));
    return 1 / (1 + Math.min(1e12, square(square(ratio))));
  }
}
