package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.store.internal.RowSink;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What has been seen of one arm: a cell for each source that was asked about it, in slot order. A
 * cell holds the {@link Moments} of its readings, and its open decisions. Counts are fractional
 * once evidence fades.
 */
public final class ArmEvidence implements Cells {
  private static final int[] NO_TAGS = {};
  private static final double[] NO_MOMENTS = {};

  /** A cell with less than this much of a reading is emptied. */
  private static final double LEAST_COUNT = 1e-4;

  /** The sources in a block of cells: fewer bytes for each reward against more rows to load. */
  private static final int SOURCES_PER_BLOCK = 32;

  private long readings;
  private int open;
  private int unansweredInARow;
  private int outliersInARow;

  /** The number of the refit during which the arm is not asked, or -1. */
  private int restsDuring = -1;

  private int size;

  /** For each cell: its source and its open decisions. */
  private int[] tags = NO_TAGS;

  /** For each cell: its count, mean and sum of squares. */
  private double[] moments = NO_MOMENTS;

  /** The blocks that are newer than the store's, or null while the cells are in the arm's row. */
  private @Nullable BitSet changedBlocks;

  /** Whether its row is newer than the store's. {@link Evidence} keeps this. */
  boolean changed;

  /** Every reading, whether it is believed or not. */
  public long readings() {
    return readings;
  }

  public int outliersInARow() {
    return outliersInARow;
  }

  public void setOutliersInARow(int count) {
    outliersInARow = count;
  }

  @Override
  public int cells() {
    return size;
  }

  @Override
  public int source(int cell) {
    return tags[2 * cell];
  }

  @Override
  public int open() {
    return open;
  }

  @Override
  public int open(int cell) {
    return tags[2 * cell + 1];
  }

  /** The readings that are believed and have not faded. */
  public double count() {
    double count = 0;
    for (int cell = 0; cell < size; cell++) {
      count += count(cell);
    }
    return count;
  }

  @Override
  public double count(int cell) {
    return moments[3 * cell];
  }

  @Override
  public double mean(int cell) {
    return moments[3 * cell + 1];
  }

  @Override
  public double squares(int cell) {
    return moments[3 * cell + 2];
  }

  /** The source's cell, or the complement of the place where it would go. */
  public int find(int source) {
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

  void received(long count) {
    readings += count;
  }

  void changeOpen(int cell, int change) {
    tags[2 * cell + 1] += change;
    open += change;
    noteChange(cell);
  }

  int unansweredInARow() {
    return unansweredInARow;
  }

  void answered() {
    unansweredInARow = 0;
    restsDuring = -1;
  }

  void unanswered() {
    unansweredInARow = Math.min(unansweredInARow, Integer.MAX_VALUE - 1) + 1;
  }

  /** Whether it has been given a rest since its last answer. */
  boolean hasRested() {
    return restsDuring >= 0;
  }

  void restDuring(int refit) {
    restsDuring = refit;
  }

  /** After its rest, an arm gets one decision at a time until one is answered. */
  boolean isResting(int refit) {
    return restsDuring == refit || (hasRested() && open > 0);
  }

  /** Adds readings to a cell. A negative count takes readings of that mean back out. */
  void merge(int cell, double count, double mean, double squares) {
    if (count == 0) {
      return;
    }
    if (count(cell) + count < LEAST_COUNT) {
      clear(cell);
      return;
    }
    Moments merged = new Moments(count(cell), mean(cell), squares(cell));
    merged.add(count, mean, squares);
    set(cell, merged.count(), merged.mean(), merged.squares());
  }

  /** Scales the weight of everything seen. */
  void fade(double factor) {
    for (int cell = 0; cell < size; cell++) {
      set(cell, count(cell) * factor, mean(cell), squares(cell) * factor);
      if (count(cell) < LEAST_COUNT) {
        clear(cell);
      }
    }
  }

  void confine(int source, double low, double high) {
    int cell = find(source);
    if (cell >= 0 && count(cell) > 0 && low <= high) {
      set(
          cell,
          count(cell),
          Math.max(low, Math.min(high, mean(cell))),
          Math.min(squares(cell), count(cell) * (high - low) * (high - low) / 4));
    }
  }

  void clear(int cell) {
    set(cell, 0, 0, 0);
  }

  /**
   * Writes the arm's row. An arm with many cells keeps them in blocks instead, each a row of its
   * own, so that a reward rewrites one block however many sources there are.
   *
   * <pre>
   * row   = readings long, unansweredInARow int, outliersInARow int, restsDuring int, cells
   * block = cells
   * cells = list of (source int, open int, count double, mean double, squares double)
   * </pre>
   */
  void write(int slot, RowSink rows) {
    if (changedBlocks == null && size > SOURCES_PER_BLOCK && rows.claimFormat(Format.SECOND)) {
      changedBlocks = new BitSet();
      IntStream.range(0, size).forEach(this::noteChange);
    }
    ByteWriter out = rows.row(RowKeys.FIRST_ARM + slot);
    out.writeLong(readings);
    out.writeInt(unansweredInARow);
    out.writeInt(outliersInARow);
    out.writeInt(restsDuring);
    writeCells(0, changedBlocks == null ? size : 0, out);
    if (changedBlocks != null) {
      long firstKey = RowKeys.FIRST_BLOCK + (long) slot * RowKeys.BLOCKS_PER_ARM;
      changedBlocks.stream()
          .forEach(
              block -> writeCells(startOf(block), startOf(block + 1), rows.row(firstKey + block)));
    }
  }

  /** Notes that what {@link #write} wrote is in the store. */
  void stored() {
    changed = false;
    if (changedBlocks != null) {
      changedBlocks.clear();
    }
  }

  void readRow(ByteReader in) {
    readings = in.readLong();
    unansweredInARow = in.readInt();
    outliersInARow = in.readInt();
    restsDuring = in.readInt();
    readCells(in);
  }

  void readBlock(ByteReader in) {
    // If the arm's row still held cells, some may be in no block yet, so all will be written again.
    if (size == 0) {
      changedBlocks = new BitSet();
    }
    readCells(in);
  }

  private int startOf(int block) {
    int found = find(block * SOURCES_PER_BLOCK);
    return found >= 0 ? found : ~found;
  }

  private void writeCells(int from, int to, ByteWriter out) {
    out.writeInt(to - from);
    for (int cell = from; cell < to; cell++) {
      out.writeInt(source(cell));
      out.writeInt(open(cell));
      out.writeDouble(count(cell));
      out.writeDouble(mean(cell));
      out.writeDouble(squares(cell));
    }
  }

  /** Cells are never removed, so a later row only adds to an earlier one or replaces its cells. */
  private void readCells(ByteReader in) {
    int count = in.readSize();
    if (size == 0) {
      tags = new int[2 * count];
      moments = new double[3 * count];
    }
    for (int left = count; left > 0; left--) {
      int cell = cellOf(in.readInt());
      changeOpen(cell, in.readInt() - open(cell));
      set(cell, in.readDouble(), in.readDouble(), in.readDouble());
    }
  }

  private void set(int cell, double count, double mean, double squares) {
    moments[3 * cell] = count;
    moments[3 * cell + 1] = mean;
    moments[3 * cell + 2] = squares;
    noteChange(cell);
  }

  private void noteChange(int cell) {
    if (changedBlocks != null) {
      changedBlocks.set(source(cell) / SOURCES_PER_BLOCK);
    }
  }
}
