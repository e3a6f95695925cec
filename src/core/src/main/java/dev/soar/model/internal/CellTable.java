package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.stream.IntStream;

/**
 * The evidence by source, as a refit wants it. Rewards are centred and divided by their overall
 * spread, so that a fit is the same in any unit and its products neither overflow nor vanish.
 */
final class CellTable {
  /** The exact repeats, with no inexact one, that show sources to have no fresh noise. */
  private static final double EXACT_REPEATS = 4;

  /** Two spreads below which readings count as equal: absolute, and relative to their mean. */
  private static final double LEAST_SPREAD = 1e-100;

  private static final double LEAST_RELATIVE_SPREAD = 1e-14;

  /** Source s has the cells from {@code first[s]} up to {@code first[s + 1]}. */
  private final int[] first;

  private final int[] arm;
  private final double[] count;
  private final double[] mean;
  private final double[] cellSquares;

  /** For each source, the sum of squares within its cells, and their degrees of freedom. */
  private final double[] squares;

  private final double[] degrees;
  private final double readings;
  private final double centre;
  private final double unit;
  private final boolean varied;
  private final boolean noiseless;
  private final double tailFactor;

  CellTable(Evidence evidence) {
    int sources = evidence.sourceSlots();
    first = new int[sources + 1];
    Moments all = new Moments();
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence seen = evidence.arm(slot);
      for (int cell = 0; cell < seen.cells(); cell++) {
        if (seen.count(cell) > 0) {
          first[seen.source(cell) + 1]++;
          all.add(seen.count(cell), seen.mean(cell), seen.squares(cell));
        }
      }
    }
    for (int source = 0; source < sources; source++) {
      first[source + 1] += first[source];
    }
    readings = all.count();
    centre = all.mean();
    double spread = Math.sqrt(all.variance());
    varied = spread > Math.max(LEAST_SPREAD, LEAST_RELATIVE_SPREAD * Math.abs(centre));
    unit = varied ? spread : Math.max(1, Math.abs(centre));
    arm = new int[first[sources]];
    count = new double[arm.length];
    mean = new double[arm.length];
    cellSquares = new double[arm.length];
    squares = new double[sources];
    degrees = new double[sources];
    fill(evidence);
    double allSquares = 0;
    double allDegrees = 0;
    for (int source = 0; source < sources; source++) {
      allSquares += squares[source];
      allDegrees += degrees[source];
    }
    noiseless = varied && allSquares == 0 && allDegrees >= EXACT_REPEATS;
    tailFactor = measureTailFactor();
    for (int source = 0; source < sources; source++) {
      if (squares[source] == 0 && allSquares > 0 && !tellsArmsApart(source)) {
        // Beside noisy sources, one that never varies is more likely stuck than perfect.
        degrees[source] = Math.min(degrees[source], EXACT_REPEATS * tailFactor / 2);
      }
    }
  }

  int sources() {
    return squares.length;
  }

  /** Whether sources tell arms apart and yet repeat themselves exactly, as raters do. */
  boolean noiseless() {
    return noiseless;
  }

  /** The cells of all the sources. */
  int size() {
    return arm.length;
  }

  /** The source's first cell. */
  int start(int source) {
    return first[source];
  }

  /** One past the source's last cell. */
  int end(int source) {
    return first[source + 1];
  }

  int arm(int cell) {
    return arm[cell];
  }

  double count(int cell) {
    return count[cell];
  }

  double mean(int cell) {
    return mean[cell];
  }

  /** A copy of each source's sum of squares within its cells. */
  double[] squares() {
    return squares.clone();
  }

  /** A copy of the degrees of freedom of those sums. */
  double[] degrees() {
    return degrees.clone();
  }

  double readings() {
    return readings;
  }

  /** The mean of all readings, which is 0 in this table. */
  double centre() {
    return centre;
  }

  /** Their standard deviation, which is 1 in this table. */
  double unit() {
    return unit;
  }

  /** Whether any two readings differ. */
  boolean varied() {
    return varied;
  }

  double tailFactor() {
    return tailFactor;
  }

  int cellsOf(int source) {
    return first[source + 1] - first[source];
  }

  /**
   * How many readings teach as much about a variance as one Gaussian reading would: about 1 for
   * sensors and 100 for clicks. It is read off how far a source's cells disagree on its variance.
   */
  private double measureTailFactor() {
    double disagreement = 0;
    double comparisons = 0;
    for (int source = 0; source < sources(); source++) {
      if (squares[source] > 0) {
        double variance = squares[source] / degrees[source];
        for (int cell = first[source]; cell < first[source + 1]; cell++) {
          double own = count[cell] - 1;
          if (own >= 0.5) {
            disagreement += square(cellSquares[cell] / variance - own) / (2 * own);
            comparisons += 1 - own / degrees[source];
          }
        }
      }
    }
    return Math.max(1, (disagreement + 1) / (Math.max(0, comparisons) + 1));
  }

  /** Whether a source repeats itself on several arms, with a value for each, as no fault does. */
  private boolean tellsArmsApart(int source) {
    return IntStream.range(first[source], first[source + 1])
            .filter(cell -> count[cell] >= EXACT_REPEATS)
            .mapToDouble(cell -> mean[cell])
            .distinct()
            .count()
        > 1;
  }

  private void fill(Evidence evidence) {
    int[] next = first.clone();
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence seen = evidence.arm(slot);
      for (int cell = 0; cell < seen.cells(); cell++) {
        if (seen.count(cell) > 0) {
          int source = seen.source(cell);
          int place = next[source]++;
          double own = Math.max(0, seen.count(cell) - 1);
          arm[place] = slot;
          count[place] = seen.count(cell);
          mean[place] = (seen.mean(cell) - centre) / unit;
          // A cell that has faded to about one reading says next to nothing of the noise.
          cellSquares[place] = Math.min(1, own) * seen.squares(cell) / (unit * unit);
          squares[source] += cellSquares[place];
          degrees[source] += own;
        }
      }
    }
  }
}
