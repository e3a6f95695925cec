package dev.soar.policy.internal;

import static dev.soar.policy.internal.PortableMath.square;

import java.util.stream.IntStream;

/**
 * The evidence by source, as a refit wants it. Rewards are centred and divided by their overall
 * spread, so that a fit is the same in any unit and its products neither overflow nor vanish.
 */
final class CellTable {
  /** The exact repeats, with no inexact one, that show sources to have no fresh noise. */
  private static final double EXACT_REPEATS = 4;

  /** Source s has the cells from {@code first[s]} up to {@code first[s + 1]}. */
  final int[] first;

  final int[] arm;
  final double[] count;
  final double[] mean;

  /** For each source, the sum of squares within its cells, and their degrees of freedom. */
  final double[] squares;

  final double[] degrees;
  final double readings;
  final double centre;
  final double unit;

  /** Whether any two readings differ. */
  final boolean varied;

  final double tails;

  private final double[] cellSquares;
  private final boolean noiseless;

  CellTable(Evidence evidence) {
    int sources = evidence.sourceSlots();
    first = new int[sources + 1];
    ArmEvidence all = new ArmEvidence();
    int pooled = all.cellOf(0);
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence seen = evidence.arm(slot);
      for (int cell = 0; cell < seen.cells(); cell++) {
        if (seen.count(cell) > 0) {
          first[seen.source(cell) + 1]++;
          all.merge(pooled, seen.count(cell), seen.mean(cell), seen.squares(cell));
        }
      }
    }
    for (int source = 0; source < sources; source++) {
      first[source + 1] += first[source];
    }
    readings = all.count(pooled);
    centre = all.mean(pooled);
    double spread = Math.sqrt(all.squares(pooled) / Math.max(1, readings - 1));
    varied = spread > Math.max(1e-100, 1e-14 * Math.abs(centre));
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
    tails = measureTails();
    for (int source = 0; source < sources; source++) {
      if (squares[source] == 0 && allSquares > 0 && !tellsArmsApart(source)) {
        // Beside noisy sources, one that never varies is more likely frozen than perfect.
        degrees[source] = Math.min(degrees[source], EXACT_REPEATS * tails / 2);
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

  int cellsOf(int source) {
    return first[source + 1] - first[source];
  }

  /**
   * How many readings teach as much about a variance as one Gaussian reading would: about 1 for
   * sensors and 100 for clicks. It is read off how far a source's cells disagree on its variance.
   */
  private double measureTails() {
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
