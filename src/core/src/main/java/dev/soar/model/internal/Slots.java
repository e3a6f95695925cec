package dev.soar.model.internal;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * An immutable list of arms or of sources. A slot is the small number by which a learner knows one
 * for life, and a position is its place in this list.
 */
public final class Slots extends AbstractList<Integer> implements RandomAccess {
  private final int[] slots;

  /** By slot. Made when first needed, which it seldom is for a request's eligible arms. */
  private int @Nullable [] positions;

  private Slots(int[] slots) {
    this.slots = slots;
  }

  public static Slots of(int... slots) {
    return new Slots(slots.clone());
  }

  static Slots copyOf(List<Integer> slots) {
    return new Slots(slots.stream().mapToInt(Integer::intValue).toArray());
  }

  /** As {@link #get}, without boxing. */
  public int at(int position) {
    return slots[position];
  }

  @Override
  public Integer get(int position) {
    return slots[position];
  }

  @Override
  public int size() {
    return slots.length;
  }

  /** The slot's position, or -1 if it is not in the list. */
  public int positionOf(int slot) {
    int[] known = positions();
    return slot < known.length ? known[slot] : -1;
  }

  @Override
  public int indexOf(@Nullable Object slot) {
    return slot instanceof Integer number && number >= 0 ? positionOf(number) : -1;
  }

  /** One more than the greatest slot. */
  int bound() {
    return positions().length;
  }

  private int[] positions() {
    if (positions == null) {
      positions = new int[Arrays.stream(slots).max().orElse(0) + 1];
      Arrays.fill(positions, -1);
      for (int position = 0; position < slots.length; position++) {
        positions[slots[position]] = position;
      }
    }
    return positions;
  }
}
