package dev.soar.experiment.internal;

import dev.soar.policy.internal.ByteReader;
import dev.soar.policy.internal.ByteWriter;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import dev.soar.policy.internal.Problem;
import java.util.SortedMap;
import java.util.TreeMap;

/** Carries a learner's rows to storage and back. */
final class LearnerRows implements Learner.RowSink {
  private final Rows rows;
  private final ByteWriter out = new ByteWriter();
  private long started = -1;

  private LearnerRows(Rows rows) {
    this.rows = rows;
  }

  static void save(Learner learner, ByteWriter header, Rows rows) {
    LearnerRows sink = new LearnerRows(rows);
    learner.saveChangedRows(sink);
    sink.endRow();
    learner.saveHeader(header);
  }

  static Learner load(Problem problem, ByteReader header, Rows rows) {
    SortedMap<Long, ByteReader> saved = new TreeMap<>();
    for (Rows.Row row : rows.scan(Table.LEARNER.key(0), Integer.MAX_VALUE)) {
      saved.put(Table.numberOf(row.key()), new ByteReader(row.value()));
    }
    return Learners.restore(problem, header, saved);
  }

  @Override
  public ByteWriter row(long key) {
    endRow();
    started = key;
    return out;
  }

  private void endRow() {
    if (started >= 0) {
      rows.put(Table.LEARNER.key(started), out.finish());
    }
  }
}
