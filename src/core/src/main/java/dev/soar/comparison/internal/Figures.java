package dev.soar.comparison.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A Gaussian likelihood for each index, as a precision and the precision times the mean. It grows
 * on demand, and is stored in small pages: a row is {@link #PAGE} pairs of doubles.
 */
final class Figures {
  /** Fewer rows after a refit, against more bytes for an answer. */
  private static final int PAGE = 4;

  static final long KEYS = 1L << 28;

  private final long firstKey;
  private double[] values = new double[2 * PAGE];
  private final BitSet changed = new BitSet();

  Figures(long firstKey) {
    this.firstKey = firstKey;
  }

  Figures copy() {
    Figures copy = new Figures(firstKey);
    copy.values = values.clone();
    return copy;
  }

  double precision(int index) {
    return 2 * index < values.length ? values[2 * index] : 0;
  }

  double weighted(int index) {
    return 2 * index < values.length ? values[2 * index + 1] : 0;
  }

  void set(int index, double precision, double weighted) {
    while (2 * index >= values.length) {
      values = Arrays.copyOf(values, 2 * values.length);
    }
    if (Double.compare(values[2 * index], precision) != 0
        || Double.compare(values[2 * index + 1], weighted) != 0) {
      values[2 * index] = precision;
      values[2 * index + 1] = weighted;
      changed.set(index / PAGE);
    }
  }

  void writeChanged(RowSink rows) {
    for (int page = changed.nextSetBit(0); page >= 0; page = changed.nextSetBit(page + 1)) {
      ByteWriter out = rows.row(firstKey + page);
      for (int index = page * PAGE; index < (page + 1) * PAGE; index++) {
        out.writeDoubles(precision(index), weighted(index));
      }
    }
  }

  void stored() {
    changed.clear();
  }

  boolean readRow(long key, ByteReader row) {
    if (key < firstKey || key >= firstKey + KEYS) {
      return false;
    }
    for (int place = 0; place < PAGE; place++) {
      set((int) (key - firstKey) * PAGE + place, row.readDouble(), row.readDouble());
    }
    changed.set((int) (key - firstKey));
    return true;
  }
}
