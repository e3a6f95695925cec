package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;

/**
 * Decides when the model is fitted again. A refit reads all the evidence, so the larger that is,
 * the more readings must come between two of them. That bounds the average work for a reading.
 */
final class RefitSchedule {
  /** The growth in readings between refits: fresher estimates of the sources against time. */
  private static final double GROWTH = 0.05;

  /** Beyond this many cells, a routine refit also waits for one reading for each further cell. */
  private static final int MANY_CELLS = 1500;

  /** Up to this many arms, sources and cells together, an urgent refit is made at once. */
  private static final int SMALL = 256;

  /** Beyond that, it waits for one reading for this many of them. */
  private static final int SIZE_PER_READING = 8;

  /** Under a half-life the count stops growing. The wait then grows with all readings instead. */
  private static final double LEAST_GROWTH = 0.01;

  private int refits;
  private long refittedAt;
  private boolean urgent;

  /** The number of refits so far. */
  int refits() {
    return refits;
  }

  long readingsSinceRefit(Evidence evidence) {
    return evidence.readings() - refittedAt;
  }

  boolean wasJustRefittedCheaply(Evidence evidence) {
    return readingsSinceRefit(evidence) == 0 && urgentWait(evidence) <= 0;
  }

  void requestUrgently() {
    urgent = true;
  }

  boolean urgentRefitDue(Evidence evidence) {
    return urgent && readingsSinceRefit(evidence) >= urgentWait(evidence);
  }

  boolean routineRefitDue(Evidence evidence, PooledFit last) {
    double wait = Math.max(GROWTH * last.count(), evidence.cells() - MANY_CELLS);
    double leastWait = Math.min(urgentWait(evidence), LEAST_GROWTH * evidence.readings());
    return readingsSinceRefit(evidence) >= Math.max(wait, leastWait);
  }

  void refitted(Evidence evidence) {
    refits = (refits + 1) & Integer.MAX_VALUE;
    refittedAt = evidence.readings();
    urgent = false;
  }

  /** Writes refits int and refittedAt long, and a section if a refit is waiting. */
  void write(ByteWriter header) {
    header.writeInt(refits);
    header.writeLong(refittedAt);
    if (urgent) {
      header.writeSection(Section.NEEDS_REFIT, content -> {});
    }
  }

  void read(ByteReader header) {
    refits = header.readInt();
    refittedAt = header.readLong();
    header.onSection(Section.NEEDS_REFIT, content -> urgent = true);
  }

  private static int urgentWait(Evidence evidence) {
    int size = evidence.cells() + evidence.armSlots() + evidence.sourceSlots();
    return (size - SMALL) / SIZE_PER_READING;
  }
}
