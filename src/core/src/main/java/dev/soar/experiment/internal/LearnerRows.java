package dev.soar.experiment.internal;

import dev.soar.model.internal.Problem;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import dev.soar.store.internal.Rows;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Carries a learner's rows to storage and back.
 *
 * <pre>
 * in the header = whether any row is stored boolean, the learner's header
 * </pre>
 */
final class LearnerRows implements RowSink {
  static final long KEYS = 1L << 40;

  private final Rows rows;
  private final Table table;
  private final long firstKey;

  /** A young learner fits in its header, and loads without a scan. */
  private boolean anyStored;

  private @Nullable ByteWriter out;
  private long key;

  /** For the experiment's own learner. */
  LearnerRows(Rows rows) {
    this(rows, Table.LEARNER, 0);
  }

  /** For one of several that share a table, each with {@link #KEYS} keys from its first. */
  LearnerRows(Rows rows, Table table, long firstKey) {
    this.rows = rows;
    this.table = table;
    this.firstKey = firstKey;
  }

  void save(Learner learner, ByteWriter header) {
    int flag = header.reserveBoolean();
    learner.save(header, this);
    endRow();
    out = null;
    header.setBoolean(flag, anyStored);
  }

  Learner load(Problem problem, ByteReader header) {
    SortedMap<Long, ByteReader> saved = new TreeMap<>();
    anyStored = header.readBoolean();
    if (anyStored) {
      for (Rows.Row row : rows.scan(table.key(firstKey), Integer.MAX_VALUE)) {
        if (Table.numberOf(row.key()) - firstKey < KEYS - 1) {
          saved.put(Table.numberOf(row.key()) - firstKey, new ByteReader(row.value()));
        }
      }
    }
    return Learners.restore(problem, header, saved);
  }

  @Override
  public ByteWriter row(long next) {
    endRow();
    key = next;
    anyStored = true;
    out = out == null ? new ByteWriter() : out;
    return out;
  }

  @Override
  public boolean claimFormat(int version) {
    return rows.claimFormat(version);
  }

  @Override
  public boolean patchesHeader() {
    return table == Table.LEARNER && rows.patchesHeader();
  }

  @Override
  public boolean isEmpty() {
    return !anyStored;
  }

  private void endRow() {
    if (out != null) {
      rows.put(table.key(firstKey + key), out.finish());
    }
  }
}
