package dev.soar.experiment.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Receipt;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;

/**
 * A learner that only measures, for a metric or the holdout. Its header is a row of its own, the
 * last of its keys, so it is written only when it has learned something.
 */
final class SideLearner {
  private final Rows rows;
  private final byte[] headerKey;
  private final LearnerRows learnerRows;
  private final Learner learner;
  private boolean changed;

  /** Opens what was saved under this number, or starts afresh. */
  SideLearner(Rows rows, int number, Problem problem) {
    this.rows = rows;
    headerKey = Table.SIDE_LEARNERS.key((number + 1) * LearnerRows.KEYS - 1);
    learnerRows = new LearnerRows(rows, Table.SIDE_LEARNERS, number * LearnerRows.KEYS);
    byte[] saved = rows.get(headerKey);
    ByteReader header = saved == null ? null : new ByteReader(saved);
    learner = header == null ? Learners.create(problem, 0) : learnerRows.load(problem, header);
    if (header != null) {
      header.readSections();
    }
  }

  Learner read() {
    return learner;
  }

  Learner edit() {
    changed = true;
    return learner;
  }

  /** Counts and learns readings. */
  Receipt learn(Observation seen) {
    edit().received(seen);
    return learner.learn(seen);
  }

  void save() {
    if (changed) {
      ByteWriter header = new ByteWriter();
      learnerRows.save(learner, header);
      rows.put(headerKey, header.finish());
      changed = false;
    }
  }
}
