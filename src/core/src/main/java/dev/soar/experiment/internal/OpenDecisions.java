package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The decisions that await a reward, and which of them expires next.
 *
 * <p>Deadlines rise with the round, so no index by time is needed: the oldest open decision is the
 * next to expire. Where they fall instead, because the timeout was shortened or the clock stepped
 * back, a new run of rounds begins, and each run is watched on its own.
 *
 * <pre>
 * in the header = count int, inLoop int, latestDeadline long, nothingDueBefore long,
 *                 list of (first round long, last round long), DecisionPages
 * </pre>
 */
final class OpenDecisions {
  /** Past this many runs, a decision joins the last one and may expire late. */
  private static final int MAX_RUNS = 32;

  private final DecisionPages pages;
  private final List<Run> runs = new ArrayList<>(1);
  private int count;
  private int inLoop;
  private long latestDeadline;
  private long nothingDueBefore = Experiment.NEVER;

  OpenDecisions(DecisionPages pages) {
    this.pages = pages;
  }

  int count() {
    return count;
  }

  /** How many of them the closed loop issued. */
  int inLoop() {
    return inLoop;
  }

  long footprint() {
    return pages.footprint();
  }

  long nothingDueBefore() {
    return count == 0 ? Experiment.NEVER : nothingDueBefore;
  }

  void add(Decision decision) {
    if (count == 0 && runs.size() > 1) {
      runs.subList(1, runs.size()).clear();
    }
    if (runs.isEmpty()
        || (count > 0 && decision.expiresAt() < latestDeadline && runs.size() < MAX_RUNS)) {
      runs.add(new Run(decision.round(), decision.round()));
    }
    Run run = runs.get(runs.size() - 1);
    run.first = count == 0 ? decision.round() : run.first;
    run.last = decision.round();
    latestDeadline = decision.expiresAt();
    nothingDueBefore = Math.min(nothingDueBefore(), decision.expiresAt());
    count++;
    inLoop += decision.requestId() == null ? 1 : 0;
    pages.add(decision);
  }

  @Nullable Decision get(long round) {
    return pages.get(round);
  }

  void remove(Decision decision) {
    pages.remove(decision.round());
    count--;
    inLoop -= decision.requestId() == null ? 1 : 0;
  }

  /** An open decision whose deadline has come, if there is one. It stays open until removed. */
  @Nullable Decision nextDue(long now) {
    if (now < nothingDueBefore()) {
      return null;
    }
    long earliest = Experiment.NEVER;
    for (int i = 0; i < runs.size(); i++) {
      Run run = runs.get(i);
      Decision oldest = pages.firstFrom(run.first);
      if (oldest == null || oldest.round() > run.last) {
        runs.remove(i--);
        continue;
      }
      run.first = oldest.round();
      if (oldest.expiresAt() <= now) {
        return oldest;
      }
      earliest = Math.min(earliest, oldest.expiresAt());
    }
    if (runs.isEmpty()) {
      recount();
    }
    nothingDueBefore = earliest;
    return null;
  }

  void save(ByteWriter header) {
    header.writeInt(count);
    header.writeInt(inLoop);
    header.writeLong(latestDeadline);
    header.writeLong(nothingDueBefore);
    header.writeInt(runs.size());
    for (Run run : runs) {
      header.writeLong(run.first);
      header.writeLong(run.last);
    }
    pages.save(header);
  }

  void load(ByteReader header) {
    count = header.readInt();
    inLoop = header.readInt();
    latestDeadline = header.readLong();
    nothingDueBefore = header.readLong();
    runs.addAll(header.readList(() -> new Run(header.readLong(), header.readLong())));
    pages.load(header);
    if (count > pages.inHeader() && count <= Limits.IN_FLIGHT * 2) {
      recount();
    }
  }

  /**
   * At least once, a crash can leave the pages ahead of the header. A loop that went on counting a
   * decision which no page holds would run a place short for good.
   */
  private void recount() {
    count = 0;
    inLoop = 0;
    for (Decision open = runs.isEmpty() ? null : pages.firstFrom(runs.get(0).first);
        open != null;
        open = pages.firstFrom(open.round() + 1)) {
      count++;
      inLoop += open.requestId() == null ? 1 : 0;
    }
  }

  /** Rounds whose deadlines do not fall. None before {@code first} is still open. */
  private static final class Run {
    long first;
    long last;

    Run(long first, long last) {
      this.first = first;
      this.last = last;
    }
  }
}
