package dev.soar.policy.internal;

import java.util.Objects;
import java.util.SortedMap;

/**
 * Saves the model and the evidence. Rows that changed lately ride in the header, which is written
 * for every event anyway, and go to the store only now and then. So an event usually costs one put.
 */
final class ChangedRows {
  /** What may ride, and for how many saves: fewer puts against more bytes in each header. */
  private static final int MOST_BYTES = 1_280;

  private static final int MOST_SAVES = 32;
  private static final long END = -1;

  private boolean modelChanged;
  private int saves;

  void modelChanged() {
    modelChanged = true;
  }

  void save(Knowledge knowledge, ByteWriter header, Learner.RowSink rows) {
    int start = header.size();
    write(
        knowledge,
        key -> {
          header.writeLong(key);
          return header;
        });
    if (++saves >= MOST_SAVES || header.size() - start > MOST_BYTES) {
      header.truncate(start);
      write(knowledge, rows);
      knowledge.evidence.stored();
      modelChanged = false;
      saves = 0;
    }
    header.writeLong(END);
    header.writeInt(saves);
  }

  /** Fills in the evidence, and returns the model. */
  Model restore(Evidence evidence, ByteReader header, SortedMap<Long, ByteReader> rows) {
    rows.tailMap(RowKeys.FIRST_SOURCE).forEach(evidence::readRow);
    evidence.stored();
    Model model = null;
    for (long key = header.readLong(); key != END; key = header.readLong()) {
      if (key == RowKeys.MODEL) {
        model = Model.read(header);
        modelChanged = true;
      } else {
        evidence.readRow(key, header);
      }
    }
    saves = header.readInt();
    return model != null
        ? model
        : Model.read(Objects.requireNonNull(rows.get(RowKeys.MODEL), "the model's row"));
  }

  private void write(Knowledge knowledge, Learner.RowSink rows) {
    if (modelChanged) {
      knowledge.model.write(rows.row(RowKeys.MODEL));
    }
    knowledge.evidence.writeChangedRows(rows);
  }
}
