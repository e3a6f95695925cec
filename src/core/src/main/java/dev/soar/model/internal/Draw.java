package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a verdict needs to know of the random draw that chose an arm: the other arms that it is
 * compared with, and for each the chance that this other arm had, given that one of the two was
 * drawn. The source was chosen without regard to the draw.
 *
 * <pre>
 * list of (slot int, chance float)
 * </pre>
 */
public final class Draw {
  /** A reading that must not be compared at all, such as one that came ahead of its turn. */
  public static final Draw INCOMPARABLE = new Draw(new int[0], new float[0]);

  private final int[] opponents;
  private final float[] chances;

  /** Takes over the arrays. */
  public Draw(int[] opponents, float[] chances) {
    this.opponents = opponents;
    this.chances = chances;
  }

  public static Draw against(int opponent, double chance) {
    return new Draw(new int[] {opponent}, new float[] {(float) chance});
  }

  int size() {
    return opponents.length;
  }

  int opponent(int index) {
    return opponents[index];
  }

  double chance(int index) {
    return chances[index];
  }

  public void write(ByteWriter out) {
    out.writeInt(opponents.length);
    for (int index = 0; index < opponents.length; index++) {
      out.writeInt(opponents[index]);
      out.writeFloat(chances[index]);
    }
  }

  public static Draw read(ByteReader in) {
    int size = in.readSize();
    Draw draw = new Draw(new int[size], new float[size]);
    for (int index = 0; index < size; index++) {
      draw.opponents[index] = in.readInt();
      draw.chances[index] = in.readFloat();
    }
    return draw;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Draw draw
        && Arrays.equals(opponents, draw.opponents)
        && Arrays.equals(chances, draw.chances);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(opponents) + Arrays.hashCode(chances);
  }
}
