package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.RowTable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * What the shape of each source's readings means for a fit: how heavy their tails are, and how
 * coarse.
 */
final class SourceShapes {
  /** A source is discrete if more than this share of its readings repeat the one before. */
  private static final double REPEATS = 0.02;

  /** The readings in a row that must differ for a source to be known as continuous. */
  private static final int LEAST_TRIALS = 4;

  private final CellTable cells;
  private final RowTable<SourceRange> ranges;
  private final double[] squares;
  private final double[] degrees;
  private final BitSet continuous = new BitSet();

  SourceShapes(CellTable cells, Evidence evidence, RowTable<SourceRange> ranges) {
    this.cells = cells;
    this.ranges = ranges;
    squares = cells.squares();
    degrees = cells.degrees();
    for (int source = 0; source < squares.length; source++) {
      RepeatCounts repeats = evidence.source(source).repeats();
      double trials = repeats.trials(true) + repeats.trials(false);
      continuous.set(
          source,
          trials >= LEAST_TRIALS
              && repeats.changes(true) + repeats.changes(false) >= (1 - REPEATS) * trials);
    }
  }

  /**
   * For each source, how many readings teach as much about a variance as one Gaussian reading
   * would: about 1 for sensors and 100 for clicks. It is read off how far a source's cells disagree
   * on its variance, pooled over the continuous sources or over the discrete ones.
   */
  double[] tailFactors() {
    double ofContinuous = tailFactor(true);
    double ofDiscrete = tailFactor(false);
    double[] factors = new double[squares.length];
    Arrays.setAll(factors, source -> continuous.get(source) ? ofContinuous : ofDiscrete);
    return factors;
  }

  /**
   * For each source, the variance of the error that its rounding fixes in each cell, which no
   * repeat averages out: q²/12 for a step of q, unless its noise is enough to dither that. It is 0
   * unless another source shows the reward to be continuous, since clicks and stars are not
   * rounded.
   */
  double[] rounding() {
    double[] variances = new double[squares.length];
    for (int source = 0; source < squares.length && !continuous.isEmpty(); source++) {
      SourceRange range = ranges.get(source);
      if (range != null
          && !continuous.get(source)
          && degrees[source] >= LEAST_TRIALS
          && range.high().value() > range.low().value()) {
        double step =
            Math.min(
                    range.high().value() - range.high().next(),
                    range.low().next() - range.low().value())
                / cells.unit();
        variances[source] =
            Double.isFinite(step)
                ? Math.max(0, square(step) / 12 - squares[source] / degrees[source] / 3)
                : 0;
      }
    }
    return variances;
  }

  private double tailFactor(boolean ofContinuous) {
    double disagreement = 0;
    double comparisons = 0;
    for (int source = 0; source < squares.length && cells.varied(); source++) {
      double variance = squares[source] / degrees[source];
      if (continuous.get(source) == ofContinuous
          && variance > Double.MIN_NORMAL
          && degrees[source] > 0) {
        double own = 0;
        double freedom = 0;
        for (int cell = cells.start(source); cell < cells.end(source); cell++) {
          double cellDegrees = cells.count(cell) - 1;
          if (cellDegrees >= 0.5) {
            own += square(cells.cellSquares(cell) / variance - cellDegrees) / (2 * cellDegrees);
            freedom += 1 - cellDegrees / degrees[source];
          }
        }
        // Arms that truly differ in noise look like heavy tails, but no tail is heavier than the
        // range allows.
        disagreement += Math.min(own, Math.max(0, freedom) * heaviestTail(source, variance));
        comparisons += freedom;
      }
    }
    return Math.max(1, (disagreement + 1) / (Math.max(0, comparisons) + 1));
  }

  private double heaviestTail(int source, double variance) {
    SourceRange range = ranges.get(source);
    boolean known = range != null && range.high().value() > range.low().value();
    return range != null && known
        ? Math.max(
            1, square((range.high().value() - range.low().value()) / cells.unit()) / variance)
        : Double.MAX_VALUE / 1e6;
  }
}
