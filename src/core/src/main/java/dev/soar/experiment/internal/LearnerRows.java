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
  private final Rows rows;

  /** A young learner fits in its header, and loads without a scan. */
  private boolean anyStored;

  private @Nullable ByteWriter out;
  private long key;

  LearnerRows(Rows rows) {
    this.rows = rows;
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
      for (Rows.Row row : rows.scan(Table.LEARNER.key(0), Integer.MAX_VALUE)) {
        saved.put(Table.numberOf(row.key()), new ByteReader(row.value()));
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

  private void endRow() {
    if (out != null) {
      rows.put(Table.LEARNER.key(key), out.finish());
    }
  }
}
