package dev.soar.fleet.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/** When one source was asked and heard from. Stored as its fields, in order. */
final class SourceLog {
  /** The polls in a row that a source must leave unanswered to be silent. */
  static final int SILENT_AFTER = 5;

  private static final long NEVER = -1;

  /**
   * With no {@code staleAfter}, a source that has published this many readings is stale once the
   * others have published this many times more than in its longest gap.
   */
  private static final int STALE_GAPS = 10;

  long readings;
  long asked;
  long unanswered;
  long setAside;
  int open;
  int missesInARow;

  /**
   * Its latest readings in a row that were too old to be compared with others, and that were fault
   * codes.
   */
  int lateInARow;

  int codesInARow;

  /** How many of its latest readings have had one value, and the most that did so before. */
  long repeats;

  long mostRepeats;
  private double value;

  /** The round before which it is not asked again, after a miss. */
  long restsUntil;

  /** The time of its latest reading, and of its first poll since, by the fleet's clock. */
  long readAt = NEVER;

  private long awaitedSince = NEVER;

  /** Whether its latest reading came unasked. */
  private boolean publishes;

  /**
   * The fleet's readings when it was last heard from, and the most that have come between two of
   * its own.
   */
  private long heardAfter;

  private long longestGap;

  void polled(long time) {
    asked++;
    open++;
    awaitedSince = awaitedSince == NEVER ? time : awaitedSince;
  }

  /** It was not asked after all. */
  void excused() {
    awaitedSince = missesInARow == 0 && open == 0 ? NEVER : awaitedSince;
  }

  void note(double reading, Site.Fate fate) {
    setAside += fate == Site.Fate.SET_ASIDE || fate == Site.Fate.FAULT_CODE ? 1 : 0;
    lateInARow = fate == Site.Fate.TOO_LATE ? Math.min(lateInARow + 1, Short.MAX_VALUE) : 0;
    codesInARow = fate == Site.Fate.FAULT_CODE ? Math.min(codesInARow + 1, Short.MAX_VALUE) : 0;
    mostRepeats = reading == value ? mostRepeats : Math.max(mostRepeats, repeats);
    repeats = reading == value ? repeats + 1 : 1;
    value = reading;
  }

  void heard(long time, boolean unasked, long fleetReadings) {
    longestGap = Math.max(longestGap, readings == 0 ? 0 : fleetReadings - heardAfter);
    heardAfter = fleetReadings;
    readings++;
    readAt = Math.max(readAt, time);
    publishes = unasked;
    awaitedSince = NEVER;
    missesInARow = 0;
    restsUntil = 0;
  }

  /**
   * Since when a reading has been due from it, or -1 if none is. One that is only polled owes a
   * reading only once it is asked.
   *
   * @param expected whether it should publish on its own, if it has ever done so
   * @param otherwise the answer for one that has never been asked or heard from
   */
  long dueSince(boolean expected, long otherwise) {
    return publishes && expected
        ? readAt
        : awaitedSince != NEVER || readings + asked > 0 ? awaitedSince : otherwise;
  }

  boolean hasStoppedPublishing(long fleetReadings, int sources) {
    return publishes
        && readings >= STALE_GAPS
        && fleetReadings - heardAfter > STALE_GAPS * (longestGap + sources);
  }

  void write(ByteWriter out) {
    for (long field :
        new long[] {
          readings,
          asked,
          unanswered,
          setAside,
          open,
          missesInARow,
          lateInARow,
          restsUntil,
          readAt,
          awaitedSince,
          publishes ? 1 : 0,
          heardAfter,
          longestGap,
          codesInARow,
          repeats,
          mostRepeats
        }) {
      out.writeLong(field);
    }
    out.writeDouble(value);
  }

  void read(ByteReader in) {
    readings = in.readLong();
    asked = in.readLong();
    unanswered = in.readLong();
    setAside = in.readLong();
    open = in.readInt();
    missesInARow = in.readInt();
    lateInARow = in.readInt();
    restsUntil = in.readLong();
    readAt = in.readLong();
    awaitedSince = in.readLong();
    publishes = in.readBoolean();
    heardAfter = in.readLong();
    longestGap = in.readLong();
    codesInARow = in.readInt();
    repeats = in.readLong();
    mostRepeats = in.readLong();
    value = in.readDouble();
  }
}
