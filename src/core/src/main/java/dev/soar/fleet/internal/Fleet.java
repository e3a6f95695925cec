package dev.soar.fleet.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.RewardRange;
import dev.soar.policy.internal.Choice;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows the present value of each arm, or site, and the health of each source, or probe. It is a
 * pure function of the calls made on it, and reading it changes no later choice.
 *
 * <p>Each {@link Site} stands alone. {@link Polling} chooses among them, and {@link Health} pools
 * what they show of each source.
 */
public final class Fleet {
  /** The most sources that can read one site. A site's state grows with their square. */
  public static final int MOST_AT_A_SITE = 100;

  /** The most that those squares may add up to. */
  public static final long MOST_PAIRS = 1_000_000;

  /**
   * A reading that is dated further ahead than this has a wrong clock, and is taken as of the
   * fleet's present.
   */
  private static final long MOST_AHEAD_MILLIS = 60_000;

  /** What does not answer is left out for up to this many passes over the sites. */
  private static final int LONGEST_REST = 256;

  /** The heap for a site, for a source at it, and for two there, in bytes, roughly. */
  private static final long SITE_BYTES = 3_200;

  private static final long PROBE_BYTES = 500;
  private static final long PAIR_BYTES = 75;

  private final FleetState state;
  private final Polling polling;
  private long footprint;

  public Fleet(Problem problem, long now) {
    state = new FleetState(problem);
    state.now = now;
    state.startedAt = now;
    polling = new Polling(state);
    footprint = footprintOf(problem);
  }

  /**
   * The sum over the sites of the square of their sources, or the greatest long if one has too
   * many.
   */
  public static long pairs(Problem problem) {
    long sum = 0;
    for (int arm : problem.declaredArms()) {
      long sources = problem.reach().countOf(arm, problem.sources());
      if (sources > MOST_AT_A_SITE) {
        return Long.MAX_VALUE;
      }
      sum += sources * sources;
    }
    return sum;
  }

  public void redefine(Problem problem) {
    state.redefine(problem);
    polling.redefined();
    footprint = footprintOf(problem);
  }

  /** Sets the service's time, which every other call goes by. */
  public void setTime(long now) {
    state.now = now;
  }

  /** Chooses what to poll. {@link #polled} must follow. */
  public Choice choose(Query query) {
    return polling.choose(query);
  }

  public void polled(int arm, int source) {
    state.source(source).polled(state.clock());
    visit(arm, source);
  }

  /**
   * Closes a poll. Its reading, if there is one, follows through {@link #learn}.
   *
   * @param missed whether it counts against the source
   */
  public void closed(int arm, int source, boolean missed) {
    SourceLog log = state.source(source);
    log.open = Math.max(0, log.open - 1);
    if (missed) {
      Visits visits = state.visits(arm);
      int sources = state.problem.sourcesOf(arm).size();
      log.unanswered++;
      log.missesInARow = Math.min(log.missesInARow + 1, Short.MAX_VALUE);
      log.restsUntil = state.round + rest(log.missesInARow - 1);
      visits.misses = Math.min(visits.misses + 1, Short.MAX_VALUE);
      visits.restsUntil = state.round + rest(visits.misses - sources);
    } else {
      log.excused();
    }
    changed(arm, source);
  }

  /**
   * Learns a reading.
   *
   * @param time the reading's own, if it has one
   */
  public void learn(int arm, int source, double value, @Nullable Long time, boolean unasked) {
    boolean timed = time != null && time <= state.now + MOST_AHEAD_MILLIS;
    Site site = state.site(arm);
    // An arrival is never late, even if the service's clock has stepped back.
    long at =
        time != null && timed
            ? time
            : Math.max(time == null ? state.now : state.clock(), site.time());
    state.noteReading(at);
    SourceLog log = state.source(source);
    log.heard(at, unasked, state.readings);
    Site.Fate fate = site.add(new Reading(source, at, timed, value), state.setting(arm));
    log.note(value, fate);
    log.restsUntil = state.round + rest(log.codesInARow - 1);
    state.visits(arm).misses = 0;
    state.visits(arm).restsUntil = 0;
    if (unasked) {
      visit(arm, source);
    } else {
      changed(arm, source);
    }
  }

  /** The site's value now, or null before any reading. */
  public Intervals.@Nullable Interval current(int arm) {
    Estimate value = state.site(arm).current(state.clock(), state.setting(arm));
    if (value == null) {
      return null;
    }
    double margin =
        HalfWidth.of(
            value.variance(), state.site(arm).readings(), state.problem.strategy().confidence());
    RewardRange valid = state.problem.range();
    return new Intervals.Interval(
        valid.clamp(value.mean()),
        Double.isFinite(margin) ? valid.clamp(value.mean() - margin) : Double.NaN,
        Double.isFinite(margin) ? valid.clamp(value.mean() + margin) : Double.NaN);
  }

  public long readings(int arm) {
    return state.site(arm).readings();
  }

  /** How far the readings' own time is behind the service's, in milliseconds. */
  public long lag() {
    return state.now - state.clock();
  }

  /** Takes how long a source may be silent, or 0 to go by its own habits. */
  public Health health(long staleAfterMillis) {
    return new Health(state, staleAfterMillis);
  }

  /** An estimate of the heap that it holds once every source has read its sites, in bytes. */
  public long footprint() {
    return footprint;
  }

  private static long footprintOf(Problem problem) {
    long bytes = 0;
    for (int arm : problem.declaredArms()) {
      long probes = problem.reach().countOf(arm, problem.sources());
      bytes += SITE_BYTES + probes * (PROBE_BYTES + probes * PAIR_BYTES);
    }
    return bytes;
  }

  /** Writes {@link FleetState} and {@link Polling}. */
  public void save(ByteWriter header, BiConsumer<Long, byte[]> rows) {
    state.write(header, rows);
    polling.write(header);
  }

  public static Fleet load(Problem problem, ByteReader header, Map<Long, ByteReader> rows) {
    Fleet fleet = new Fleet(problem, 0);
    fleet.state.read(header, rows);
    fleet.polling.read(header);
    return fleet;
  }

  private void visit(int arm, int source) {
    state.visits(arm).add(source, ++state.round, state.problem.sourcesOf(arm));
    changed(arm, source);
  }

  private void changed(int arm, int source) {
    state.edit(arm, source);
    polling.siteChanged(arm);
  }

  /** The rounds to wait after this many misses beyond the first. It doubles with each. */
  private long rest(int misses) {
    return misses <= 0
        ? 0
        : Math.min(LONGEST_REST, 2L << Math.min(misses, 16)) * state.problem.arms().size();
  }
}
