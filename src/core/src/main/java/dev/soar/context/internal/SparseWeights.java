package dev.soar.context.internal;

import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Weights with independent beliefs, found by hash. Each cell has its group, the arm that was first
 * read with it, and the precision W and the weighted sum R of its evidence. Under a prior variance
 * λ, its variance is v = λ / (1 + λW) and its mean is vR.
 *
 * <p>It is a table with linear probing, which is stored place by place, so that a restored one is
 * walked in the same order.
 *
 * <pre>
 * capacity int, list of (place int, key fixed long, group int, arm int, W double, R double)
 * </pre>
 */
final class SparseWeights {
  /** At this many cells, the half with the least evidence is dropped. */
  static final int MOST_CELLS = 1 << 18;

  private static final int BYTES_PER_PLACE = 32;

  private long[] keys = new long[16];
  private int[] groups = new int[16];
  private int[] arms = new int[16];

  /** Pairs of W and R. */
  private double[] evidence = new double[32];

  private int size;

  /** Takes a cell's figures. */
  @FunctionalInterface
  interface Visitor {
    void visit(int group, int arm, double precision, double sum);
  }

  /** The cell's place, or else the free one where it would go, whose evidence is 0. */
  int find(long key) {
    int mask = keys.length - 1;
    int place = (int) (key >>> 20) & mask;
    while (keys[place] != key && keys[place] != 0) {
      place = (place + 1) & mask;
    }
    return place;
  }

  double precision(int place) {
    return evidence[2 * place];
  }

  double sum(int place) {
    return evidence[2 * place + 1];
  }

  void add(long key, int group, int arm, double precision, double sum) {
    int place = find(key);
    evidence[2 * place] += precision;
    evidence[2 * place + 1] += sum;
    if (keys[place] == 0) {
      keys[place] = key;
      groups[place] = group;
      arms[place] = arm;
      if (++size >= MOST_CELLS) {
        rebuild(keys.length, medianPrecision());
      } else if (2 * size > keys.length) {
        rebuild(2 * keys.length, -1);
      }
    }
  }

  void scale(double factor) {
    Vectors.scale(evidence, factor);
  }

  void forEach(Visitor visitor) {
    for (int place = 0; place < keys.length; place++) {
      if (keys[place] != 0) {
        visitor.visit(groups[place], arms[place], precision(place), sum(place));
      }
    }
  }

  long footprint() {
    return (long) BYTES_PER_PLACE * keys.length;
  }

  private double medianPrecision() {
    return IntStream.range(0, keys.length)
        .filter(place -> keys[place] != 0)
        .mapToDouble(this::precision)
        .sorted()
        .skip(size / 2)
        .findFirst()
        .orElseThrow();
  }

  /** Keeps the cells whose precision is above the bar. */
  private void rebuild(int capacity, double bar) {
    long[] oldKeys = keys;
    int[] oldGroups = groups;
    int[] oldArms = arms;
    double[] old = evidence;
    clear(capacity);
    for (int place = 0; place < oldKeys.length; place++) {
      if (oldKeys[place] != 0 && old[2 * place] > bar) {
        add(oldKeys[place], oldGroups[place], oldArms[place], old[2 * place], old[2 * place + 1]);
      }
    }
  }

  private void clear(int capacity) {
    keys = new long[capacity];
    groups = new int[capacity];
    arms = new int[capacity];
    evidence = new double[2 * capacity];
    size = 0;
  }

  void write(ByteWriter out) {
    out.writeInt(keys.length);
    out.writeInt(size);
    for (int place = 0; place < keys.length; place++) {
      if (keys[place] != 0) {
        out.writeInt(place);
        out.writeFixedLong(keys[place]);
        out.writeInt(groups[place]);
        out.writeInt(arms[place]);
        out.writeDoubles(precision(place), sum(place));
      }
    }
  }

  void read(ByteReader in) {
    clear(Objects.checkIndex(in.readInt(), 2 * MOST_CELLS + 1));
    size = in.readSize();
    for (int left = size; left > 0; left--) {
      int place = in.readInt();
      keys[place] = in.readFixedLong();
      groups[place] = in.readInt();
      arms[place] = in.readInt();
      evidence[2 * place] = in.readDouble();
      evidence[2 * place + 1] = in.readDouble();
    }
  }
}
