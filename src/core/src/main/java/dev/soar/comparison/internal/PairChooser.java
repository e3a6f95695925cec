package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.quickExp;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the pair. Two arms are drawn, each by how much an answer about it could change which arm
 * is best, and a coin decides which comes first, so that no lean favours an arm. Close pairs say
 * little about a judge, so some rounds put a clear pair to a judge who is in doubt.
 */
final class PairChooser {
  /**
   * Scales the variances when challengers are weighed: more on the close ones against fewer dropped
   * early.
   */
  private static final double CAUTION = 0.4;

  /** The share of rounds that check a judge while the ranking could be upside down. */
  private static final double SIGN_CHECKS = 0.15;

  /** The same while any judge is in doubt, and the round by which half of it is reached. */
  private static final double DOUBT_CHECKS = 0.2;

  private static final double DOUBT_RAMP = 200;

  /** Otherwise it is one over the root of the round, and at most this. */
  private static final double ROUTINE_CHECKS = 0.05;

  /** Until this round no pair is clear enough for a check. */
  private static final int FIRST_CHECK = 5;

  /** How many questions are put twice at the start, and in what share of the rounds. */
  private static final int REPEAT_CHECKS = 6;

  private static final double REPEAT_SHARE = 0.06;

  /** The arms that are drawn to find one far from the leader. */
  private static final int CLEAR_PAIR_DRAWS = 4;

  /** How often a pair is drawn again, where the judges have nothing new to say of it. */
  private static final int REDRAWS = 3;

  private final Matchups evidence;
  private final Strengths model;
  private final Contenders contenders;
  private final JudgeChooser judges;
  private final DoubleSupplier random;

  PairChooser(
      Matchups evidence,
      Strengths model,
      Problem problem,
      Contenders contenders,
      DoubleSupplier random) {
    this.evidence = evidence;
    this.model = model;
    this.contenders = contenders;
    this.random = random;
    judges = new JudgeChooser(evidence, model, problem, random);
  }

  Question choose(Slots arms, Slots sources, long round) {
    Question again = askAgain(arms, sources);
    if (again != null) {
      return again;
    }
    int[] candidates = judges.candidates(sources);
    int[] shortlist = contenders.shortlist(arms);
    double checks =
        Math.max(
            Math.min(ROUTINE_CHECKS, 1 / Math.sqrt((double) round)),
            Math.max(
                judges.signInDoubt() ? SIGN_CHECKS : 0,
                judges.anyInDoubt() ? DOUBT_CHECKS / (1 + DOUBT_RAMP / (double) round) : 0));
    if (sources.size() > 1 && round > FIRST_CHECK && random.getAsDouble() < checks) {
      int other = farFrom(shortlist, arms);
      int judge = judges.toCheck(candidates, shortlist[0], other);
      if (judge >= 0 && judges.canAfford(judge)) {
        return check(shortlist[0], other, judge);
      }
    }
    double[] shares = shares(shortlist);
    int one = draw(shares, -1);
    int other = draw(shares, one);
    int judge = judges.toAsk(candidates, shortlist[one], shortlist[other], round);
    for (int redraw = 0;
        redraw < REDRAWS && judges.novelty(shortlist[one], shortlist[other], judge) < 0.1;
        redraw++) {
      other = (one + 1 + (int) (random.getAsDouble() * (shortlist.length - 1))) % shortlist.length;
      judge = judges.toAsk(candidates, shortlist[one], shortlist[other], round);
    }
    if (round > FIRST_CHECK && judges.isOwedACheck(judge)) {
      int far = farFrom(shortlist, arms);
      if (judges.novelty(shortlist[0], far, judge) > 0.1) {
        return check(shortlist[0], far, judge);
      }
    }
    boolean swap = random.getAsDouble() < 0.5;
    int first = swap ? other : one;
    return new Question(
        shortlist[first],
        shortlist[swap ? one : other],
        judge,
        chanceOfFirst(shares, first),
        evidence.judge(judge).isSilent() ? "probe-source" : "compare");
  }

  private Question check(int leader, int far, int judge) {
    return random.getAsDouble() < 0.5
        ? new Question(leader, far, judge, 0.5, "check-judge")
        : new Question(far, leader, judge, 0.5, "check-judge");
  }

  /** Until an answer has changed, a few questions are put twice, to see whether any ever does. */
  private @Nullable Question askAgain(Slots arms, Slots sources) {
    if (model.anyAnswerChanged
        || model.newcomer.repeats >= REPEAT_CHECKS
        || evidence.all.isEmpty()
        || random.getAsDouble() >= REPEAT_SHARE) {
      return null;
    }
    Matchup matchup = evidence.all.get((int) (random.getAsDouble() * evidence.all.size()));
    int first = (matchup.count[0] > 0 ? matchup.low : matchup.high).arm;
    int second = matchup.low.arm + matchup.high.arm - first;
    return matchup.answers() == 1
            && matchup.open == 0
            && arms.contains(first)
            && arms.contains(second)
            && sources.contains(matchup.judge())
        ? new Question(first, second, matchup.judge(), 1, "check-judge")
        : null;
  }

  /** Each challenger's variance, times the density of its tying with the leader, who is first. */
  private double[] shares(int[] shortlist) {
    double[] distances = new double[shortlist.length];
    double[] shares = new double[shortlist.length];
    double leaderMerit = contenders.merit(shortlist[0]);
    double leaderVariance = contenders.variance(shortlist[0]);
    double nearest = Double.POSITIVE_INFINITY;
    for (int place = 1; place < shares.length; place++) {
      shares[place] = contenders.variance(shortlist[place]);
      distances[place] =
          square(leaderMerit - contenders.merit(shortlist[place]))
              / (CAUTION * (shares[place] + leaderVariance));
      nearest = Math.min(nearest, distances[place]);
    }
    double total = 0;
    for (int place = 1; place < shares.length; place++) {
      double density =
          (quickExp((nearest - distances[place]) / 2) + 1e-4)
              / Math.sqrt(shares[place] + leaderVariance);
      shares[0] += density * leaderVariance;
      shares[place] *= density;
      total += shares[place];
    }
    total += shares[0];
    for (int place = 0; place < shares.length; place++) {
      shares[place] /= total;
    }
    return shares;
  }

  private int draw(double[] shares, int taken) {
    double left = random.getAsDouble() * (1 - (taken < 0 ? 0 : shares[taken]));
    int drawn = -1;
    for (int place = 0; place < shares.length && (left >= 0 || drawn < 0); place++) {
      if (place != taken) {
        drawn = place;
        left -= shares[place];
      }
    }
    return drawn;
  }

  private static double chanceOfFirst(double[] shares, int place) {
    double drawnSecond = 0;
    for (int other = 0; other < shares.length; other++) {
      drawnSecond += other == place ? 0 : shares[other] / Math.max(1e-12, 1 - shares[other]);
    }
    return Math.min(0.5, shares[place] * (1 + drawnSecond) / 2);
  }

  private int farFrom(int[] shortlist, Slots arms) {
    int far = shortlist[1];
    for (int draw = 0; draw < CLEAR_PAIR_DRAWS; draw++) {
      int arm = arms.at((int) (random.getAsDouble() * arms.size()));
      far = contenders.merit(arm) < contenders.merit(far) ? arm : far;
    }
    return far;
  }
}
