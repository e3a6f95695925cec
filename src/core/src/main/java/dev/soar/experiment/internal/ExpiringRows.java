package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Values by name, each kept until its own time. A second table orders them by that time.
 *
 * <pre>
 * in the header         = count int, then if above 0 the earliest time long
 * row, by name          = keepUntil long, the value
 * row, by time and name = empty
 * </pre>
 */
final class ExpiringRows {
  /** Sweeping this seldom lets one scan remove many rows. */
  private static final long SWEEP_DELAY_MILLIS = 1_000;

  private final Rows rows;
  private final Table values;
  private final Table byExpiry;
  private int count;
  private long earliest = Experiment.NEVER;

  ExpiringRows(Rows rows, Table values, Table byExpiry) {
    this.rows = rows;
    this.values = values;
    this.byExpiry = byExpiry;
  }

  int count() {
    return count;
  }

  long sweepAt() {
    return count == 0 ? Experiment.NEVER : earliest + SWEEP_DELAY_MILLIS;
  }

  /** The value, unless its time has passed. */
  @Nullable ByteReader get(String name, long now) {
    byte[] value = count == 0 ? null : rows.get(values.key(name));
    if (value == null) {
      return null;
    }
    ByteReader in = new ByteReader(value);
    return in.readLong() > now ? in : null;
  }

  /** The value until it is swept, even past its time. */
  @Nullable ByteReader find(String name) {
    return get(name, Long.MIN_VALUE);
  }

  void put(String name, long keepUntil, Consumer<ByteWriter> value) {
    ByteWriter out = new ByteWriter();
    byte[] key = values.key(name);
    byte[] previous = count == 0 ? null : rows.get(key);
    long keptUntil = previous == null ? -1 : new ByteReader(previous).readLong();
    if (keptUntil != keepUntil) {
      if (previous == null) {
        count++;
      } else {
        rows.delete(byExpiry.key(keptUntil, name));
      }
      rows.put(byExpiry.key(keepUntil, name), out.finish());
      earliest = Math.min(earliest, keepUntil);
    }
    out.writeLong(keepUntil);
    value.accept(out);
    rows.put(key, out.finish());
  }

  void remove(String name) {
    byte[] value = count == 0 ? null : rows.get(values.key(name));
    if (value != null) {
      rows.delete(values.key(name));
      rows.delete(byExpiry.key(new ByteReader(value).readLong(), name));
      count--;
    }
  }

  /** Removes up to {@code limit} values whose time has passed, and returns how many. */
  int sweep(long now, int limit) {
    return sweep(now, limit, null);
  }

  /** The same, and shows each value to a reader first, in order of their times. */
  int sweep(long now, int limit, @Nullable Consumer<ByteReader> reader) {
    if (now < sweepAt() || limit <= 0) {
      return 0;
    }
    List<Rows.Row> oldest = rows.scan(byExpiry.key(earliest), limit);
    int removed = 0;
    for (Rows.Row row : oldest) {
      earliest = Table.numberOf(row.key());
      if (earliest > now) {
        break;
      }
      ByteReader value = reader == null ? null : find(Table.nameOf(row.key()));
      if (reader != null && value != null) {
        reader.accept(value);
      }
      rows.delete(row.key());
      rows.delete(values.key(Table.nameOf(row.key())));
      removed++;
    }
    count -= removed;
    earliest = count == 0 ? Experiment.NEVER : earliest;
    return removed;
  }

  void save(ByteWriter header) {
    header.writeInt(count);
    if (count > 0) {
      header.writeLong(earliest);
    }
  }

  void load(ByteReader header) {
    count = header.readInt();
    earliest = count > 0 ? header.readLong() : Experiment.NEVER;
  }
}
