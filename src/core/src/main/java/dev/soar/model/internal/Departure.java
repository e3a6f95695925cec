package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * How far the reference ranks the arms otherwise than the other sources do, as a variance. {@link
 * ModelFit} takes it for the least interaction that the reference has.
 */
final class Departure {
  /** The readings of arms other than its most read one that halve the doubt, as a deviation. */
  private static final double READINGS_TO_SEE = 8;

  private Departure() {}

  /**
   * The variance of its residuals, if they stand out from the noise, and else 0.
   *
   * @param residuals by cell, as are their precisions
   */
  static double seen(CellTable cells, int reference, double[] residuals, double[] precisions) {
    Moments gaps = new Moments();
    Moments weighted = new Moments();
    for (int cell = cells.start(reference); cell < cells.end(reference); cell++) {
      if (precisions[cell] > 0) {
        gaps.add(residuals[cell]);
        weighted.add(precisions[cell], residuals[cell], 0);
      }
    }
    double degrees = gaps.count() - 1;
    return degrees > 0
            && weighted.squares()
                > degrees
                    + ModelFit.INTERACTION_EVIDENCE * Math.sqrt(2 * degrees)
                    + ModelFit.DISAGREEMENT_MARGIN
        ? gaps.variance()
        : 0;
  }

  /** Until it has read several arms, nothing shows that the other sources rank them as it does. */
  static double unseen(CellTable cells, Problem problem, double noise) {
    DoubleSummaryStatistics counts =
        IntStream.range(cells.start(problem.reference()), cells.end(problem.reference()))
            .mapToDouble(cells::count)
            .summaryStatistics();
    return problem.arms().size() < 2
        ? 0
        : noise / square(1 + (counts.getSum() - counts.getMax()) / READINGS_TO_SEE);
  }
}
