package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Follows the level as one source sees it, while the level moves. It takes each reading less its
 * arm's gap to the anchor arm, and gives a forecast, and the source's own noise.
 *
 * <p>The forecast is whichever of four running means has erred least of late. The noise is half the
 * mean squared step between successive readings, with the most weight on the closest.
 *
 * <pre>
 * anchor int, readings double, last double, lastAt long, doubles: Σw, Σw², Σw step²/2, (mean, error) for each memory,
 * list of CoMovement
 * </pre>
 */
final class SourceTrack implements RowTable.Stored {
  private static final int[] MEMORIES = {1, 4, 16, 64};
  private static final double ERROR_MEMORY = 64;

  /** Successive steps share a reading, so each is worth this much of a degree of freedom. */
  private static final double DEGREES_PER_STEP = 2.0 / 3;

  private static final int MAX_PARTNERS = 4;

  private final double[] means = new double[MEMORIES.length];
  private final double[] errors = new double[MEMORIES.length];
  private final List<CoMovement> partners = new ArrayList<>(0);
  private int anchor = -1;
  private double readings;
  private double last;
  private long lastAt = -1;
  private double weights;
  private double squaredWeights;
  private double weightedSteps;

  int anchor() {
    return anchor;
  }

  boolean hasForecast() {
    return lastAt >= 0;
  }

  /** The readings that it has followed, less what has faded. */
  double readings() {
    return readings;
  }

  double last() {
    return last;
  }

  long lastAt() {
    return lastAt;
  }

  List<CoMovement> partners() {
    return partners;
  }

  /** Measures from another arm, which reads this much higher than the last anchor. */
  void moveAnchor(int arm, double gap) {
    anchor = arm;
    last += gap;
    for (int scale = 0; scale < means.length; scale++) {
      means[scale] += gap;
    }
  }

  double forecast() {
    return means[bestScale()];
  }

  /** About how many of its readings the level stays put for. */
  int memory() {
    return MEMORIES[bestScale()];
  }

  /**
   * The variance of the level's step from one reading to the next. A running mean with a memory of
   * 16 lags by about 8 such steps, and the best of the shorter ones by next to none.
   */
  double movement() {
    return Math.max(0, errors[2] - Math.min(errors[0], errors[1])) / (MEMORIES[2] / 2.0);
  }

  /** Takes a reading, or the mean of several, as the event with this number. */
  void add(double value, double count, long now) {
    if (!hasForecast()) {
      Arrays.fill(means, value);
    } else if (count == 1) {
      double weight = 1 / square((double) Math.max(1, now - lastAt));
      weights += weight;
      squaredWeights += weight * weight;
      weightedSteps += weight * square(value - last) / 2;
    }
    for (int scale = 0; scale < means.length; scale++) {
      errors[scale] += (square(value - means[scale]) - errors[scale]) / ERROR_MEMORY;
      means[scale] += (value - means[scale]) * Math.min(1, count / MEMORIES[scale]);
    }
    last = value;
    lastAt = now;
    readings += count;
  }

  double noise() {
    return weightedSteps / weights;
  }

  /** The degrees of freedom of {@link #noise}. */
  double degrees() {
    return squaredWeights > 0 ? DEGREES_PER_STEP * weights * weights / squaredWeights : 0;
  }

  /** Notes a reading of its own beside another source's. The first few partners are kept. */
  void pairWith(int partner, double theirs, double own) {
    for (CoMovement known : partners) {
      if (known.partner == partner) {
        known.add(theirs, own);
        return;
      }
    }
    partners.removeIf(known -> partners.size() == MAX_PARTNERS && known.count() < 2);
    if (partners.size() < MAX_PARTNERS) {
      partners.add(new CoMovement(partner));
      partners.get(partners.size() - 1).add(theirs, own);
    }
  }

  void fade(double factor) {
    readings *= factor;
    weights *= factor;
    squaredWeights *= factor;
    weightedSteps *= factor;
    partners.forEach(known -> known.fade(factor));
  }

  @Override
  public int footprint() {
    return 216 + 68 * partners.size();
  }

  @Override
  public void write(ByteWriter out) {
    out.writeInt(anchor);
    out.writeDouble(readings);
    out.writeDouble(last);
    out.writeLong(lastAt);
    out.writeDouble(weights);
    out.writeDouble(squaredWeights);
    out.writeDouble(weightedSteps);
    for (int scale = 0; scale < means.length; scale++) {
      out.writeDouble(means[scale]);
      out.writeDouble(errors[scale]);
    }
    out.writeList(partners, known -> known.write(out));
  }

  @Override
  public void read(ByteReader in) {
    anchor = in.readInt();
    readings = in.readDouble();
    last = in.readDouble();
    lastAt = in.readLong();
    weights = in.readDouble();
    squaredWeights = in.readDouble();
    weightedSteps = in.readDouble();
    for (int scale = 0; scale < means.length; scale++) {
      means[scale] = in.readDouble();
      errors[scale] = in.readDouble();
    }
    partners.clear();
    partners.addAll(in.readList(() -> CoMovement.read(in)));
  }

  private int bestScale() {
    int best = 0;
    for (int scale = 1; scale < errors.length; scale++) {
      best = errors[scale] <= errors[best] ? scale : best;
    }
    return best;
  }
}
