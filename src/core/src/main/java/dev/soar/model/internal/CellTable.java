package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.RowTable;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
  private final double[] tailFactors;
  private final double[] rounding;

  /**
   * Reads each arm's cells.
   *
   * @param muted the sources to leave out
   * @param plain where these are like-time cells, the table of the plain ones; else null
   */
  CellTable(
      Evidence evidence,
      IntFunction<Cells> arms,
      BitSet muted,
      @Nullable CellTable plain,
      RowTable<SourceTrack> tracks,
      RowTable<SourceRange> ranges) {
    int sources = evidence.sourceSlots();
    first = new int[sources + 1];
    Moments all = new Moments();
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      Cells seen = arms.apply(slot);
      for (int cell = 0; cell < seen.cells(); cell++) {
        if (seen.count(cell) > 0 && !muted.get(seen.source(cell))) {
          first[seen.source(cell) + 1]++;
          all.add(seen.count(cell), seen.mean(cell), seen.squares(cell));
        }
      }
    }
    for (int source = 0; source < sources; source++) {
      first[source + 1] += first[source];
    }
    readings = plain == null ? all.count() : plain.readings;
    centre = plain == null ? all.mean() : plain.centre;
    double spread = plain == null ? Math.sqrt(all.variance()) : plain.varied ? plain.unit : 0;
    varied = spread > Math.max(LEAST_SPREAD, LEAST_RELATIVE_SPREAD * Math.abs(centre));
    unit = varied ? spread : Math.max(1, Math.abs(centre));
    arm = new int[first[sources]];
    count = new double[arm.length];
    mean = new double[arm.length];
    cellSquares = new double[arm.length];
    squares = new double[sources];
    degrees = new double[sources];
    fill(evidence.armSlots(), arms, muted);
    if (plain != null) {
      takeShortTermNoise(plain, tracks);
    }
    double allSquares = 0;
    double allDegrees = 0;
    for (int source = 0; source < sources; source++) {
      allSquares += squares[source];
      allDegrees += degrees[source];
    }
    noiseless = varied && allSquares == 0 && allDegrees >= EXACT_REPEATS;
    SourceShapes shapes = plain == null ? new SourceShapes(this, evidence, ranges) : null;
    tailFactors = plain != null ? plain.tailFactors : Objects.requireNonNull(shapes).tailFactors();
    rounding = plain != null ? plain.rounding : Objects.requireNonNull(shapes).rounding();
    tailFactor =
        plain != null
            ? plain.tailFactor
            : tailFactors[
                IntStream.range(0, sources)
                    .reduce(0, (most, next) -> degrees[next] > degrees[most] ? next : most)];
    for (int source = 0; source < sources; source++) {
      if (squares[source] == 0 && allSquares > 0 && !tellsArmsApart(source)) {
        // Beside noisy sources, one that never varies is more likely stuck than perfect.
        degrees[source] = Math.min(degrees[source], EXACT_REPEATS * tailFactors[source] / 2);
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

  /** As {@link SourceShapes#tailFactors}. */
  double tailFactor(int source) {
    return tailFactors[source];
  }

  /** As {@link SourceShapes#rounding}. */
  double rounding(int source) {
    return rounding[source];
  }

  double cellSquares(int cell) {
    return cellSquares[cell];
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

  /** A source's own noise is what its steps show, where that is less than its cells' scatter. */
  private void takeShortTermNoise(CellTable plain, RowTable<SourceTrack> tracks) {
    for (int source = 0; source < sources(); source++) {
      SourceTrack track = tracks.get(source);
      boolean tracked =
          track != null
              && track.degrees() >= 1
              && track.noise() / square(unit) * plain.degrees[source] < plain.squares[source];
      degrees[source] =
          cellsOf(source) == 0
              ? 0
              : track != null && tracked ? track.degrees() : plain.degrees[source];
      squares[source] =
          cellsOf(source) == 0
              ? 0
              : track != null && tracked
                  ? track.degrees() * track.noise() / square(unit)
                  : plain.squares[source];
    }
  }

  /** The source's variance about its cells' means, in the rewards' own unit. */
  double scatter(int source) {
    return degrees[source] > 0 ? square(unit) * squares[source] / degrees[source] : 0;
  }

  private void fill(int armSlots, IntFunction<Cells> arms, BitSet muted) {
    int[] next = first.clone();
    for (int slot = 0; slot < armSlots; slot++) {
      Cells seen = arms.apply(slot);
      for (int cell = 0; cell < seen.cells(); cell++) {
        if (seen.count(cell) > 0 && !muted.get(seen.source(cell))) {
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
