package dev.soar.policy.internal;

import java.util.Arrays;

/** Everything that has been seen, by slot, and which rows of it are yet to be saved. */
final class Evidence {
  /** The decisions made. */
  long rounds;

  /** Every reading, whether it is believed or not. */
  long readings;

  long answered;
  long unanswered;

  private ArmEvidence[] arms = {};
  private SourceEvidence[] sources = {};
  private int cells;

  /** Changed arms' slots, and the complements of changed sources' slots. */
  private int[] changes = new int[4];

  private int changeCount;

  int armSlots() {
    return arms.length;
  }

  int sourceSlots() {
    return sources.length;
  }

  int cells() {
    return cells;
  }

  /** Makes room for at least this many slots. */
  void cover(int armSlots, int sourceSlots) {
    if (armSlots > arms.length) {
      ArmEvidence[] known = arms;
      arms = new ArmEvidence[armSlots];
      Arrays.setAll(arms, slot -> slot < known.length ? known[slot] : new ArmEvidence());
    }
    if (sourceSlots > sources.length) {
      SourceEvidence[] known = sources;
      sources = new SourceEvidence[sourceSlots];
      Arrays.setAll(sources, slot -> slot < known.length ? known[slot] : new SourceEvidence());
    }
  }

  /** An arm to read. To change one, use {@link #editArm}. */
  ArmEvidence arm(int slot) {
    return arms[slot];
  }

  /** A source to read. To change one, use {@link #editSource}. */
  SourceEvidence source(int slot) {
    return sources[slot];
  }

  ArmEvidence editArm(int slot) {
    ArmEvidence arm = arms[slot];
    if (!arm.changed) {
      arm.changed = true;
      noteChange(slot);
    }
    return arm;
  }

  SourceEvidence editSource(int slot) {
    SourceEvidence source = sources[slot];
    if (!source.changed) {
      source.changed = true;
      noteChange(~slot);
    }
    return source;
  }

  /** The cell of an arm that is being edited, made if there is none. */
  int cellOf(ArmEvidence arm, int source) {
    int before = arm.cells();
    int cell = arm.cellOf(source);
    cells += arm.cells() - before;
    return cell;
  }

  /** Scales the weight of everything seen. */
  void fade(double factor) {
    for (int slot = 0; slot < arms.length; slot++) {
      if (arms[slot].count() > 0) {
        editArm(slot).fade(factor);
      }
    }
    for (int slot = 0; slot < sources.length; slot++) {
      if (sources[slot].recentlyAsked > 0) {
        editSource(slot).recentlyAsked *= factor;
      }
    }
  }

  void writeHeader(ByteWriter out) {
    out.writeLong(rounds);
    out.writeLong(readings);
    out.writeLong(answered);
    out.writeLong(unanswered);
    out.writeInt(arms.length);
    out.writeInt(sources.length);
  }

  void writeChangedRows(Learner.RowSink rows) {
    for (int index = 0; index < changeCount; index++) {
      int slot = changes[index];
      if (slot >= 0) {
        arms[slot].write(rows.row(RowKeys.FIRST_ARM + slot));
      } else {
        sources[~slot].write(rows.row(RowKeys.FIRST_SOURCE + ~slot));
      }
    }
  }

  /** Notes that the changed rows are in the store. */
  void stored() {
    for (int index = 0; index < changeCount; index++) {
      int slot = changes[index];
      if (slot >= 0) {
        arms[slot].changed = false;
      } else {
        sources[~slot].changed = false;
      }
    }
    changeCount = 0;
  }

  static Evidence readHeader(ByteReader header) {
    Evidence evidence = new Evidence();
    evidence.rounds = header.readLong();
    evidence.readings = header.readLong();
    evidence.answered = header.readLong();
    evidence.unanswered = header.readLong();
    evidence.cover(header.readInt(), header.readInt());
    return evidence;
  }

  /** Reads an arm's or a source's row, which counts as changed. */
  void readRow(long key, ByteReader row) {
    if (key >= RowKeys.FIRST_ARM) {
      ArmEvidence arm = editArm((int) (key - RowKeys.FIRST_ARM));
      cells -= arm.cells();
      arm.read(row);
      cells += arm.cells();
    } else {
      editSource((int) (key - RowKeys.FIRST_SOURCE)).read(row);
    }
  }

  private void noteChange(int change) {
    if (changeCount == changes.length) {
      changes = Arrays.copyOf(changes, 2 * changeCount);
    }
    changes[changeCount++] = change;
  }
}
