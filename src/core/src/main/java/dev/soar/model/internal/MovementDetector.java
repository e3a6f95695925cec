package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;

/**
 * Tests whether readings move together in time, as under a cycle, a trend, a drift or a lingering
 * error. On steady traffic a reading's distance e from its cell's mean cannot be forecast. So for
 * running means m of the earlier e, at several memories, it watches z = Σ e m / √Σ m² max(1, e²).
 *
 * <pre>
 * moving boolean, floats: Σe², then for each memory: m, Σem, Σm², Σe²m²
 * </pre>
 */
final class MovementDetector {
  private static final int[] MEMORIES = {2, 16, 128, 1024};

  /** The z that shows movement. Less sees it sooner, and costs steady traffic more often. */
  private static final double MOVING = 4;

  /** The z below which it is taken for steady again. */
  private static final double STEADY = 1.5;

  /** Keeps the sums within a float, and one wild reading from deafening the test for good. */
  private static final double LARGEST_RESIDUAL = 1e3;

  private final float[] means = new float[MEMORIES.length];
  private final float[] products = new float[MEMORIES.length];
  private final float[] squaredMeans = new float[MEMORIES.length];
  private final float[] squaredProducts = new float[MEMORIES.length];
  private float squares;
  private boolean moving;
  private boolean used;

  boolean moving() {
    return moving;
  }

  boolean hasSeenAny() {
    return used;
  }

  /** Takes a residual in standard deviations. */
  void add(double residual) {
    float e = (float) Math.max(-LARGEST_RESIDUAL, Math.min(LARGEST_RESIDUAL, residual));
    double bar = square(moving ? STEADY : MOVING);
    boolean above = false;
    used = true;
    squares += e * e;
    for (int scale = 0; scale < MEMORIES.length; scale++) {
      float product = e * means[scale];
      products[scale] += product;
      squaredProducts[scale] += product * product;
      squaredMeans[scale] += means[scale] * means[scale];
      means[scale] += (e - means[scale]) / MEMORIES[scale];
      above |=
          products[scale] > 0
              && square(products[scale])
                  > bar * Math.max(squaredProducts[scale], squaredMeans[scale]);
    }

    moving = above;
    // A float's sum stops growing near 2^24 times its terms.
    if (squares > 1 << 22) {
      fade(0.5);
    }
  }

  /** The share of the readings' variance that a running mean can forecast. */
  double movingShare() {
    double share = 0;
    for (int scale = 0; scale < MEMORIES.length; scale++) {
      share = Math.max(share, products[scale] / Math.max(1e-30, squares));
    }
    return Math.min(1, share);
  }

  /** How many readings say as much about the level as one independent reading would. */
  double varianceInflation() {
    double inflation = 1;
    for (int scale = 0; scale < MEMORIES.length; scale++) {
      inflation =
          Math.max(
              inflation,
              (2.0 * MEMORIES[scale] - 1) * squaredMeans[scale] / Math.max(1e-30, squares));
    }
    return inflation;
  }

  void fade(double factor) {
    squares = (float) (squares * factor);
    for (int scale = 0; scale < MEMORIES.length; scale++) {
      products[scale] = (float) (products[scale] * factor);
      squaredMeans[scale] = (float) (squaredMeans[scale] * factor);
      squaredProducts[scale] = (float) (squaredProducts[scale] * factor);
    }
  }

  void reset() {
    fade(0);
    Arrays.fill(means, 0);
    moving = false;
  }

  void write(ByteWriter out) {
    out.writeBoolean(moving);
    out.writeFloat(squares);
    for (int scale = 0; scale < MEMORIES.length; scale++) {
      out.writeFloat(means[scale]);
      out.writeFloat(products[scale]);
      out.writeFloat(squaredMeans[scale]);
      out.writeFloat(squaredProducts[scale]);
    }
  }

  void read(ByteReader in) {
    used = true;
    moving = in.readBoolean();
    squares = in.readFloat();
    for (int scale = 0; scale < MEMORIES.length; scale++) {
      means[scale] = in.readFloat();
      products[scale] = in.readFloat();
      squaredMeans[scale] = in.readFloat();
      squaredProducts[scale] = in.readFloat();
    }
  }
}
