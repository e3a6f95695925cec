package dev.soar.fleet.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Slots;
import dev.soar.policy.internal.Choice;
import dev.soar.policy.internal.Tournament;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the site and the source whose reading should cut the most uncertainty for its cost.
 *
 * <p>A site's priority is the variance of its value, times the rounds since its last visit, over
 * the price of a reading. That approximates Whittle's index for a Kalman filter: the variance that
 * a reading removes, times how long the benefit lasts. Priorities are all renewed a few times for
 * each pass over the sites, so a choice takes logarithmic time on average.
 *
 * <pre>
 * in the header = renewedInRound long, renewedAt long
 * </pre>
 */
final class Polling {
  private static final int RENEWALS_PER_PASS = 8;

  /**
   * However steady a site has been, it waits no longer than this many passes, in case it no longer
   * is.
   */
  private static final double LONGEST_WAIT = 6;

  /**
   * Every probe is asked once in this many turns of them all, times its relative cost, so that it
   * is checked.
   */
  private static final double CHECK_EVERY = 6;

  /**
   * The readings of a probe before it is judged by them, and of the reference before its cost is
   * limited.
   */
  private static final int FIRST_READINGS = 8;

  private static final int FIRST_REFERENCE_READINGS = 2;

  private final FleetState fleet;
  private @Nullable Tournament priorities;
  private long renewedInRound;
  private long renewedAt;

  Polling(FleetState fleet) {
    this.fleet = fleet;
  }

  void redefined() {
    priorities = null;
  }

  void siteChanged(int arm) {
    int position = fleet.problem.arms().positionOf(arm);
    if (priorities != null && position >= 0) {
      enter(priorities, position);
      priorities.replay(position);
    }
  }

  /** Every arm of the query must be within the reach of one of its sources. */
  Choice choose(Query query) {
    Slots arms = fleet.problem.arms();
    if (fleet.round - renewedInRound > arms.size() / RENEWALS_PER_PASS - 1) {
      renewedInRound = fleet.round;
      renewedAt = fleet.clock();
      priorities = null;
    }
    Tournament ranking = priorities != null ? priorities : rank();
    int arm =
        arms.at(
            query.armsNamed()
                ? query.arms().stream()
                    .mapToInt(arms::positionOf)
                    .reduce(ranking::better)
                    .orElseThrow()
                : ranking.winner());
    int source = source(arm, fleet.problem.reach().sourcesOf(arm, query.sources()));
    String reason =
        fleet.source(source).missesInARow >= SourceLog.SILENT_AFTER
            ? "probe-source"
            : source == fleet.problem.reference()
                ? "calibrate"
                : fleet.site(arm).readings() == 0 ? "first-look" : "monitor";
    return new Choice(arm, source, 1, reason);
  }

  private Tournament rank() {
    Tournament ranking = new Tournament(fleet.problem.arms().size());
    for (int position = 0; position < fleet.problem.arms().size(); position++) {
      enter(ranking, position);
    }
    ranking.replayAll();
    priorities = ranking;
    return ranking;
  }

  private void enter(Tournament ranking, int position) {
    int arm = fleet.problem.arms().at(position);
    Visits visits = fleet.visits(arm);
    Estimate level = fleet.site(arm).level(renewedAt);
    double cheapness = cheapness(arm);
    double idle = (double) Math.max(0, renewedInRound + 1 - visits.lastRound);
    double priority;
    if (cheapness == 0 || visits.restsUntil > renewedInRound) {
      priority = cheapness == 0 ? -2 : -1;
    } else if (idle
            >= fleet.problem.arms().size()
                * (level != null && fleet.site(arm).hasVaried() ? LONGEST_WAIT : 1)
        || visits.lastRound == 0) {
      priority = Double.POSITIVE_INFINITY;
    } else {
      priority = level == null ? 0 : level.variance() * idle * cheapness;
    }
    ranking.enter(position, priority, (double) visits.lastRound);
  }

  /** The price of the cheapest source of all, over that of the cheapest at this site. */
  private double cheapness(int arm) {
    Slots sources = fleet.problem.sourcesOf(arm);
    double cheapness = 0;
    for (int position = 0; position < sources.size() && cheapness < 1; position++) {
      cheapness = Math.max(cheapness, fleet.problem.inverseRelativeCost(sources.at(position)));
    }
    return cheapness;
  }

  /**
   * Sources take turns, the better ones for their price far more often. So alike probes share the
   * work, which averages out their calibrations.
   */
  private int source(int arm, Slots sources) {
    Visits visits = fleet.visits(arm);
    Corrections known = fleet.site(arm).corrections(fleet.setting(arm));
    Calibration calibration = fleet.site(arm).calibration();
    int best = sources.at(0);
    double bestScore = Double.NEGATIVE_INFINITY;
    for (int source : sources) {
      SourceLog log = fleet.source(source);
      double age = (double) visits.age(source);
      double price = cheapness(arm) / fleet.problem.inverseRelativeCost(source);
      double score;
      if (log.restsUntil > fleet.round || (log.missesInARow > 0 && log.open > 0)) {
        score = -1.0 / age;
      } else if (!visits.hasSeen(source) || age > CHECK_EVERY * sources.size() * price) {
        score = 1e100 * (2 - price / (price + age));
      } else if (known == null || calibration == null) {
        score = age / price;
      } else if (source == fleet.problem.reference()
          && isWorthCalibrating(arm, known, calibration, age, price)) {
        score = 1e100;
      } else {
        double worth =
            (readings(calibration, source) < FIRST_READINGS
                    ? 1
                    : calibration.noises().typical() / known.noiseOf(source))
                / price;
        score = age * worth * Math.sqrt(worth);
      }
      if (score > bestScore) {
        bestScore = score;
        best = source;
      }
    }
    return best;
  }

  /**
   * The reference has the same index as a site, with the doubt about the calibration as its
   * variance. Asking for that alone never takes more than half of the spending.
   */
  private boolean isWorthCalibrating(
      int arm, Corrections known, Calibration calibration, double age, double price) {
    Estimate level = Objects.requireNonNull(fleet.site(arm).level(fleet.clock()));
    boolean few = readings(calibration, fleet.problem.reference()) < FIRST_REFERENCE_READINGS;
    // Its last reading may still be waiting for its turn in the calibration.
    return age > (few ? 0 : price) + calibration.probes().size() + 1
        && known.doubt(fleet.clock(), level.mean()) * age / price > level.variance();
  }

  private static long readings(Calibration calibration, int source) {
    int place = calibration.placeOf(source);
    return place < 0 ? 0 : calibration.probes().get(place).readings;
  }

  void write(ByteWriter out) {
    out.writeLong(renewedInRound);
    out.writeLong(renewedAt);
  }

  void read(ByteReader in) {
    renewedInRound = in.readLong();
    renewedAt = in.readLong();
  }
}
