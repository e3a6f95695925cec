package dev.soar.store.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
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

  private final long firstKey;
  private final Supplier<T> blank;
  private final List<@Nullable T> records = new ArrayList<>(0);
  private final BitSet changed = new BitSet(0);

  /** A record that can be saved. */
  public interface Stored {
    void write(ByteWriter out);

    /** Replaces all of its state. */
    void read(ByteReader in);
  }

  public RowTable(long firstKey, Supplier<T> blank) {
    this.firstKey = firstKey;
    this.blank = blank;
  }

  /** One more than the greatest slot that has a record. */
  public int bound() {
    return records.size();
  }

  /** A record to read, or null if it was never edited. */
  public @Nullable T get(int slot) {
    return slot < records.size() ? records.get(slot) : null;
  }

  public T edit(int slot) {
    while (records.size() <= slot) {
      records.add(null);
    }
    T record = records.get(slot);
    if (record == null) {
      record = blank.get();
      records.set(slot, record);
    }
    changed.set(slot);
    return record;
  }

  /** Makes a record blank again, if there is one. */
  public void reset(int slot) {
    if (get(slot) != null) {
      records.set(slot, blank.get());
      changed.set(slot);
    }
  }

  /** Edits every record that there is. */
  public void editAll(Consumer<T> change) {
    for (int slot = 0; slot < records.size(); slot++) {
      if (records.get(slot) != null) {
        change.accept(edit(slot));
      }
    }
  }

  public void writeChanged(RowSink rows) {
    for (int slot = changed.nextSetBit(0); slot >= 0; slot = changed.nextSetBit(slot + 1)) {
      Objects.requireNonNull(records.get(slot)).write(rows.row(firstKey + slot));
    }
  }

  /** Notes that what {@link #writeChanged} wrote is in the store. */
  public void stored() {
    changed.clear();
  }

  /** Reads the row, which then counts as changed, if its key is one of this table's. */
  public boolean readRow(long key, ByteReader row) {
    if (key < firstKey || key >= firstKey + KEYS) {
      return false;
    }
    edit(Objects.checkIndex((int) (key - firstKey), MAX_SLOTS)).read(row);
    return true;
  }
}
