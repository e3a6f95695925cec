package dev.soar.store.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Small records by slot, each a row of its own. A record is made when it is first edited, and only
 * those that were edited are saved.
 *
 * @param <T> the record's class
 */
public final class RowTable<T extends RowTable.Stored> {
  /** The keys that one table takes up. */
  public static final int KEYS = 1 << 20;

  private static final int MAX_SLOTS = 1 << 19;

  private static final Object[] NONE = {};

  private final long firstKey;
  private final Supplier<T> blank;

  /**
   * An experiment has many tables, and a partition many experiments, so these start with no heap.
   */
  private @Nullable Object[] records = NONE;

  private int bound;

  /** The footprints of the records that have not changed since they were stored. */
  private int unchangedBytes;

  /** A bit for each of the first 64 slots, and for the others. */
  private long changed;

  private @Nullable BitSet changedBeyond;

  /** A record that can be saved. */
  public interface Stored {
    void write(ByteWriter out);

    /** Replaces all of its state. */
    void read(ByteReader in);

    /** An estimate of the heap that it holds, in bytes. */
    int footprint();
  }

  public RowTable(long firstKey, Supplier<T> blank) {
    this.firstKey = firstKey;
    this.blank = blank;
  }

  /** One more than the greatest slot that has a record. */
  public int bound() {
    return bound;
  }

  /** A record to read, or null if it was never edited. */
  @SuppressWarnings("unchecked") // Only records are put there.
  public @Nullable T get(int slot) {
    return slot < bound ? (T) records[slot] : null;
  }

  public T edit(int slot) {
    if (slot >= records.length) {
      records = Arrays.copyOf(records, slot + 1 + slot / 4);
    }
    bound = Math.max(bound, slot + 1);
    T record = get(slot);
    if (record == null) {
      record = blank.get();
      records[slot] = record;
    } else if (!isChanged(slot)) {
      unchangedBytes -= record.footprint();
    }
    if (slot < Long.SIZE) {
      changed |= 1L << slot;
    } else {
      changedBeyond = changedBeyond == null ? new BitSet() : changedBeyond;
      changedBeyond.set(slot);
    }
    return record;
  }

  /** Makes a record blank again, if there is one. */
  public void reset(int slot) {
    if (get(slot) != null) {
      edit(slot);
      records[slot] = blank.get();
    }
  }

  /** Edits every record that there is. */
  public void editAll(Consumer<T> change) {
    for (int slot = 0; slot < bound; slot++) {
      if (records[slot] != null) {
        change.accept(edit(slot));
      }
    }
  }

  public void writeChanged(RowSink rows) {
    for (int slot = nextChanged(0); slot >= 0; slot = nextChanged(slot + 1)) {
      Objects.requireNonNull(get(slot)).write(rows.row(firstKey + slot));
    }
  }

  /** Notes that what {@link #writeChanged} wrote is in the store. */
  public void stored() {
    unchangedBytes += changedBytes();
    changed = 0;
    changedBeyond = null;
  }

  /** An estimate of the heap that the records hold, in bytes. It visits only the changed ones. */
  public long footprint() {
    return (long) Integer.BYTES * records.length + unchangedBytes + changedBytes();
  }

  /** Reads the row, which then counts as changed, if its key is one of this table's. */
  public boolean readRow(long key, ByteReader row) {
    if (key < firstKey || key >= firstKey + KEYS) {
      return false;
    }
    edit(Objects.checkIndex((int) (key - firstKey), MAX_SLOTS)).read(row);
    return true;
  }

  private int changedBytes() {
    int bytes = 0;
    for (int slot = nextChanged(0); slot >= 0; slot = nextChanged(slot + 1)) {
      bytes += Objects.requireNonNull(get(slot)).footprint();
    }
    return bytes;
  }

  private boolean isChanged(int slot) {
    return slot < Long.SIZE
        ? (changed >>> slot & 1) != 0
        : changedBeyond != null && changedBeyond.get(slot);
  }

  /** The first changed slot from this one on, or -1. */
  private int nextChanged(int from) {
    if (from < Long.SIZE && changed >>> from != 0) {
      return from + Long.numberOfTrailingZeros(changed >>> from);
    }
    return changedBeyond == null ? -1 : changedBeyond.nextSetBit(from);
  }
}
