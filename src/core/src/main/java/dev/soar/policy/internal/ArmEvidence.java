package dev.soar.policy.internal;

import java.util.Arrays;

/**
 * What has been seen of one arm: a cell for each source that was asked about it, in slot order. A
 * cell holds Welford's count, mean and sum of squares, and its open decisions. Counts are
 * fractional once evidence fades.
 */
final class ArmEvidence {
  private static final int[] NO_TAGS = {};
  private static final double[] NO_MOMENTS = {};

  /** A cell with less than this much of a reading is emptied. */
  private static final double FORGOTTEN = 1e-4;

  /** Every reading, whether it is believed or not. */
  long readings;

  int open;

  /** Decisions in a row that got no answer. */
  int missed;

  /** Readings in a row that were set aside as wild. */
  int wild;

  /** The number of the refit during which the arm is not asked, because nobody answers for it. */
  int restsDuring = -1;

  boolean changed;

  private int size;
  private int[] tags = NO_TAGS;
  private double[] moments = NO_MOMENTS;

  int cells() {
    return size;
  }

  int source(int cell) {
    return tags[2 * cell];
  }

  int open(int cell) {
    return tags[2 * cell + 1];
  }

  double count(int cell) {
    return moments[3 * cell];
  }

  double mean(int cell) {
    return moments[3 * cell + 1];
  }

  /** The sum of squared differences from the cell's mean. */
  double squares(int cell) {
    return moments[3 * cell + 2];
  }

  /** The readings that are believed and remembered. */
  double count() {
    double count = 0;
    for (int cell = 0; cell < size; cell++) {
      count += count(cell);
    }
    return count;
  }

  /** The source's cell, or the complement of the place where it would go. */
  int find(int source) {
    if (source < size && source(source) == source) {
      return source;
    }
    int low = 0;
    int high = size;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (source(middle) < source) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < size && source(low) == source ? low : ~low;
  }

  /** The source's cell, made if there is none. */
  int cellOf(int source) {
    int found = find(source);
    if (found >= 0) {
      return found;
    }
    int cell = ~found;
    if (2 * size == tags.length) {
      int capacity = size + 1 + size / 8;
      tags = Arrays.copyOf(tags, 2 * capacity);
      moments = Arrays.copyOf(moments, 3 * capacity);
    }
    System.arraycopy(tags, 2 * cell, tags, 2 * cell + 2, 2 * (size - cell));
    System.arraycopy(moments, 3 * cell, moments, 3 * cell + 3, 3 * (size - cell));
    size++;
    tags[2 * cell] = source;
    tags[2 * cell + 1] = 0;
    clear(cell);
    return cell;
  }

  void opened(int cell) {
    tags[2 * cell + 1]++;
    open++;
  }

  /** Returns whether the cell had an open decision to close. */
  boolean closed(int cell) {
    if (open(cell) == 0) {
      return false;
    }
    tags[2 * cell + 1]--;
    open--;
    return true;
  }

  /** Merges readings into a cell. A negative count takes readings of that mean back out. */
  void merge(int cell, double count, double mean, double squares) {
    double before = count(cell);
    double after = before + count;
    if (after < FORGOTTEN) {
      clear(cell);
    } else if (before == 0) {
      set(cell, count, mean, squares);
    } else {
      double step = mean - mean(cell);
      double share = count / after;
      double merged = squares(cell) + squares + step * step * before * share;
      set(cell, after, mean(cell) + step * share, Math.max(0, merged));
    }
  }

  /** Scales the weight of everything seen. */
  void fade(double factor) {
    for (int cell = 0; cell < size; cell++) {
      set(cell, count(cell) * factor, mean(cell), squares(cell) * factor);
      if (count(cell) < FORGOTTEN) {
        clear(cell);
      }
    }
  }

  void clear(int cell) {
    set(cell, 0, 0, 0);
  }

  void write(ByteWriter out) {
    out.writeLong(readings);
    out.writeInt(missed);
    out.writeInt(wild);
    out.writeInt(restsDuring);
    out.writeInt(size);
    for (int cell = 0; cell < size; cell++) {
      out.writeInt(source(cell));
      out.writeInt(open(cell));
      out.writeDouble(count(cell));
      out.writeDouble(mean(cell));
      out.writeDouble(squares(cell));
    }
  }

  void read(ByteReader in) {
    readings = in.readLong();
    missed = in.readInt();
    wild = in.readInt();
    restsDuring = in.readInt();
    size = in.readInt();
    tags = new int[2 * size];
    moments = new double[3 * size];
    open = 0;
    for (int cell = 0; cell < size; cell++) {
      tags[2 * cell] = in.readInt();
      tags[2 * cell + 1] = in.readInt();
      open += open(cell);
      set(cell, in.readDouble(), in.readDouble(), in.readDouble());
    }
  }

  private void set(int cell, double count, double mean, double squares) {
    moments[3 * cell] = count;
    moments[3 * cell + 1] = mean;
    moments[3 * cell + 2] = squares;
  }
}
