package dev.soar.fleet.internal;

import dev.soar.model.internal.Problem;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * A fleet's sites and sources, its clock, and how they are saved. Only the rows that were edited
 * are written.
 *
 * <pre>
 * in the header      = round long, readings long, now long, latest long, latestCameAt long, startedAt long
 * row, for a site    = Visits, Site
 * row, for a site    = Calibration
 * row, for a source  = SourceLog
 * </pre>
 */
final class FleetState {
  private static final int SITE = 0;
  private static final int CALIBRATION = 1;
  private static final int SOURCE = 2;

  /** A row's key is its kind, shifted by this many bits, plus its slot. */
  private static final int SLOT_BITS = 32;

  private final Map<Integer, Site> sites = new HashMap<>();
  private final Map<Integer, Visits> visits = new HashMap<>();
  private final Map<Integer, SourceLog> sources = new HashMap<>();
  private final BitSet changedSites = new BitSet();
  private final BitSet changedSources = new BitSet();

  Problem problem;

  /** Counts polls, and readings that came unasked. */
  long round;

  long readings;

  /** The service's time, and what it was when the fleet began. */
  long now;

  long startedAt;

  /** The time of the latest reading, and the service's time when that came. */
  private long latest = -1;

  private long latestCameAt;

  FleetState(Problem problem) {
    this.problem = problem;
  }

  /**
   * The present, in the readings' own time. It runs on from the freshest reading and never steps
   * back, so a backlog or an old log is judged as of its own day.
   */
  long clock() {
    return latest < 0 ? now : latest + Math.max(0, now - latestCameAt);
  }

  void noteReading(long time) {
    readings++;
    if (latest < 0 || time >= clock()) {
      latest = time;
      latestCameAt = now;
    }
  }

  Setting setting(int arm) {
    return Setting.of(problem, arm);
  }

  Site site(int arm) {
    return sites.computeIfAbsent(arm, first -> new Site());
  }

  Visits visits(int arm) {
    return visits.computeIfAbsent(arm, first -> new Visits());
  }

  SourceLog source(int slot) {
    return sources.computeIfAbsent(slot, first -> new SourceLog());
  }

  /** Has the site, its visits and the source saved. */
  void edit(int arm, int source) {
    changedSites.set(arm);
    changedSources.set(source);
  }

  void redefine(Problem next) {
    problem = next;
    sites.values().forEach(Site::redefined);
  }

  void write(ByteWriter header, BiConsumer<Long, byte[]> rows) {
    ByteWriter row = new ByteWriter();
    for (long field : new long[] {round, readings, now, latest, latestCameAt, startedAt}) {
      header.writeLong(field);
    }
    for (int arm = changedSites.nextSetBit(0); arm >= 0; arm = changedSites.nextSetBit(arm + 1)) {

      visits(arm).write(row);
      site(arm).write(row);
      rows.accept(key(SITE, arm), row.finish());
      Calibration calibration = site(arm).takeChangedCalibration();
      if (calibration != null) {
        calibration.write(row);
        rows.accept(key(CALIBRATION, arm), row.finish());
      }
    }
    changedSources.stream()
        .forEach(
            slot -> {
              source(slot).write(row);
              rows.accept(key(SOURCE, slot), row.finish());
            });
    changedSites.clear();
    changedSources.clear();
  }

  void read(ByteReader header, Map<Long, ByteReader> rows) {
    round = header.readLong();
    readings = header.readLong();
    now = header.readLong();
    latest = header.readLong();
    latestCameAt = header.readLong();
    startedAt = header.readLong();
    rows.forEach(
        (key, row) -> {
          int slot = key.intValue();
          if (key >> SLOT_BITS == SITE) {
            ByteReader calibration = rows.get(key(CALIBRATION, slot));
            visits(slot).read(row);
            site(slot).read(row, calibration == null ? null : Calibration.read(calibration));
          } else if (key >> SLOT_BITS == SOURCE) {
            source(slot).read(row);
          }
        });
  }

  private static long key(int kind, int slot) {
    return (long) kind << SLOT_BITS | slot;
  }
}
