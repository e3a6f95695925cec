package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.Arrays;
import java.util.Objects;

/** Everything that has been seen, by slot, and which rows of it are yet to be saved. */
public final class Evidence {
  /** The unanswered decisions in a row, over those that are usual, that give an arm a rest. */
  public static final int REST_AFTER = 20;

  /** Far above any experiment's limits. Past it, a stored count of slots is damaged. */
  private static final int MAX_SLOTS = 1 << 18;

  private long rounds;
  private long readings;
  private long answered;
  private long unanswered;
  private ArmEvidence[] arms = {};
  private SourceEvidence[] sources = {};
  private int cells;

  /** Changed arms' slots, and the complements of changed sources' slots. */
  private int[] changes = new int[4];

  private int changeCount;

  /** The decisions made. */
  public long rounds() {
    return rounds;
  }

  /** Every reading that has reached the screen, whether it is believed or not. */
  public long readings() {
    return readings;
  }

  public int armSlots() {
    return arms.length;
  }

  public int sourceSlots() {
    return sources.length;
  }

  public int cells() {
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
  public ArmEvidence arm(int slot) {
    return arms[slot];
  }

  /** A source to read. To change one, use {@link #editSource}. */
  public SourceEvidence source(int slot) {
    return sources[slot];
  }

  public ArmEvidence editArm(int slot) {
    ArmEvidence arm = arms[slot];
    if (!arm.changed) {
      arm.changed = true;
      noteChange(slot);
    }
    return arm;
  }

  public SourceEvidence editSource(int slot) {
    SourceEvidence source = sources[slot];
    if (!source.changed) {
      source.changed = true;
      noteChange(~slot);
    }
    return source;
  }

  /** Counts a new open decision. */
  public void opened(int armSlot, int sourceSlot) {
    ArmEvidence arm = editArm(armSlot);
    arm.changeOpen(cellOf(arm, sourceSlot), 1);
    editSource(sourceSlot).opened(++rounds);
  }

  /**
   * Closes a decision, and returns whether one was open. An arm that no source answers for rests
   * until the next refit, and then gets one more try.
   */
  boolean closed(int armSlot, int sourceSlot, boolean wasAnswered, int refit) {
    ArmEvidence arm = editArm(armSlot);
    int cell = cellOf(arm, sourceSlot);
    if (arm.open(cell) == 0) {
      return false;
    }
    arm.changeOpen(cell, -1);
    editSource(sourceSlot).closed(wasAnswered);
    if (wasAnswered) {
      answered++;
      arm.answered();
      return true;
    }
    unanswered++;
    arm.unanswered();
    double usual = (unanswered - arm.unansweredInARow()) / (answered + 1.0);
    if (arm.hasRested() || arm.unansweredInARow() >= REST_AFTER * (1 + usual)) {
      arm.restDuring(refit);
    }
    return true;
  }

  /** Counts readings as they arrive, before any screening. */
  public void received(Observation seen) {
    long count = seen.readings().count();
    editArm(seen.arm()).received(count);
    editSource(seen.source()).received(count);
  }

  /** Counts readings as they reach the screen, which is later where they wait for their window. */
  public void offered(long count) {
    readings += count;
  }

  /** The cell of an arm that is being edited, made if there is none. */
  int cellOf(ArmEvidence arm, int source) {
    int before = arm.cells();
    int cell = arm.cellOf(source);
    cells += arm.cells() - before;
    return cell;
  }

  void fadeSources(double factor) {
    for (int slot = 0; slot < sources.length; slot++) {
      if (sources[slot].recentlyAsked() > 0) {
        editSource(slot).fade(factor);
      }
    }
  }

  /** Writes the longs rounds, readings, answered and unanswered, and the two numbers of slots. */
  void writeHeader(ByteWriter out) {
    out.writeLong(rounds);
    out.writeLong(readings);
    out.writeLong(answered);
    out.writeLong(unanswered);
    out.writeInt(arms.length);
    out.writeInt(sources.length);
  }

  void writeChangedRows(RowSink rows) {
    for (int index = 0; index < changeCount; index++) {
      int slot = changes[index];
      if (slot >= 0) {
        arms[slot].write(slot, rows);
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
        arms[slot].stored();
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
    evidence.cover(
        Objects.checkIndex(header.readInt(), MAX_SLOTS),
        Objects.checkIndex(header.readInt(), MAX_SLOTS));
    return evidence;
  }

  /** Reads the row of a source, an arm or a block of cells, which then counts as changed. */
  void readRow(long key, ByteReader row) {
    if (key < RowKeys.FIRST_ARM) {
      editSource((int) (key - RowKeys.FIRST_SOURCE)).read(row);
      return;
    }
    boolean block = key >= RowKeys.FIRST_BLOCK;
    long slot =
        block ? (key - RowKeys.FIRST_BLOCK) / RowKeys.BLOCKS_PER_ARM : key - RowKeys.FIRST_ARM;
    ArmEvidence arm = editArm((int) slot);
    cells -= arm.cells();
    if (block) {
      arm.readBlock(row);
    } else {
      arm.readRow(row);
    }
    cells += arm.cells();
  }

  private void noteChange(int change) {
    if (changeCount == changes.length) {
      changes = Arrays.copyOf(changes, 2 * changeCount);
    }
    changes[changeCount++] = change;
  }
}
