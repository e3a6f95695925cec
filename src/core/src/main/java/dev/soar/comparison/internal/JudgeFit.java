package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The judges' part of a fit: each one's sharpness, lean and repetition, and their tastes. */
final class JudgeFit {
  /** The standard errors by which a judge is surely sound, or surely not. */
  static final double SURE = 3;

  /** The logarithms of the Bayes factors at which a judge surely responds, and may not at all. */
  private static final double RESPONDS = 5;

  private static final double MAY_NOT_RESPOND = 1;

  /**
   * Nobody is held to more than this sharpness, so that one star cannot make the rest look
   * careless.
   */
  static final double SHARP_ENOUGH = 1;

  /** All the judges move at once, each toward the others, so whole steps would swing to and fro. */
  private static final double DAMPING = 0.4;

  /** Log-odds that no number of judges can outvote. */
  private static final double CERTAIN = 1e6;

  /** The variance of leans among most judges, in log-odds. */
  private static final double USUAL_LEAN = 0.2;

  private final Matchups evidence;
  private final Strengths model;
  private final Problem problem;
  private final double[] means;
  private final double[] variances;

  /** By matchup, what its answers say of the gap in log-odds. */
  private final double[] information;

  /** By judge, the variance of its answers over that of plain wins and losses. Ties lower it. */
  private final double[] dispersions;

  private static final class Sums {
    double leanPull;
    double leanPrecision;
    final Repeats repeats = new Repeats();
    double answers;
    double ties;
  }

  /** Takes the arrays in which the caller keeps each opinion's mean and variance. */
  JudgeFit(
      Matchups evidence, Strengths model, Problem problem, double[] means, double[] variances) {
    this.evidence = evidence;
    this.model = model;
    this.problem = problem;
    this.means = means;
    this.variances = variances;
    information = new double[evidence.all.size()];
    dispersions = new double[evidence.attendance.bound()];
  }

  /**
   * The arms must be pooled again afterwards.
   *
   * @param wary as in {@link PairFit#fit}
   */
  void fit(boolean wary) {
    List<Integer> slots = fitLeansAndRepeats(wary);
    List<Habits> heard = slots.stream().map(model::judge).toList();
    List<Agreement> agreements =
        slots.stream()
            .map(
                slot ->
                    new Agreement(
                        model, slot, evidence.opinionsOf(slot), information, dispersions[slot]))
            .toList();
    double[] tastes = Tastes.fit(agreements, model, wary);
    agreements.forEach(agreement -> agreement.average(tastes));
    double spread =
        1e-12
            + IntStream.range(0, evidence.armBound())
                .mapToDouble(arm -> square(model.strength(arm)))
                .sum();
    double[] shares = slots.stream().mapToDouble(slot -> shareOfRanking(slot, spread)).toArray();
    int anchor =
        IntStream.range(0, shares.length)
            .reduce((one, other) -> shares[other] > shares[one] ? other : one)
            .orElse(-1);
    boolean dominant = anchor >= 0 && shares[anchor] > 0.5;
    int trusted = slots.indexOf(model.reference);
    double[] responsiveness =
        agreements.stream().mapToDouble(SharpnessPrior::responsiveness).toArray();
    double signOdds = 0;
    for (int place = 0; place < slots.size(); place++) {
      Habits judge = heard.get(place);
      Agreement agreement = agreements.get(place);
      boolean setsOrder = dominant && place == anchor;
      if (setsOrder) {
        // The others will turn to agree with it. If it turned too, they would never meet.
        agreement.keepSign(judge.sharpness);
      }
      SharpnessPrior.measure(judge, agreement);
      judge.sure =
          Math.abs(judge.errors()) > SURE || (place == anchor && responsiveness[place] > RESPONDS);
      signOdds += SharpnessPrior.signOdds(agreement);
      if (place == trusted) {
        signOdds += setsOrder ? CERTAIN : judge.errors() * Math.abs(judge.errors()) / 2;
      }
    }
    // Judges who merely disagree with each other are no reason to turn them all over.
    boolean turns =
        signOdds < 0
            && (dominant
                || trusted >= 0
                || heard.stream().mapToDouble(judge -> Math.signum(judge.sharpness)).sum() < 0);
    model.signOdds = turns ? -signOdds : Math.max(0, signOdds);
    double[] before = heard.stream().mapToDouble(judge -> judge.sharpness).toArray();
    if (turns) {
      agreements.forEach(Agreement::turnOver);
      heard.forEach(judge -> judge.measured = -judge.measured);
      Arrays.setAll(before, place -> place == trusted ? before[place] : -before[place]);
    }
    SharpnessPrior.apply(heard, agreements, trusted, model, wary);
    for (int place = 0; place < before.length; place++) {
      heard.get(place).sharpness += DAMPING * (before[place] - heard.get(place).sharpness);
    }
    findCareless(heard, responsiveness, trusted);
    silenceConstant(slots);
    countPanel(heard);
  }

  /** Returns the slots of the judges who have answered. */
  private List<Integer> fitLeansAndRepeats(boolean wary) {
    Sums[] sums = new Sums[evidence.attendance.bound()];
    for (Matchup matchup : evidence.all) {
      if (matchup.answers() > 0) {
        if (sums[matchup.judge()] == null) {
          sums[matchup.judge()] = new Sums();
        }
        add(matchup, sums[matchup.judge()]);
      }
    }
    List<Integer> slots = new ArrayList<>();
    model.newcomer.repeats = 0;
    for (int slot = 0; slot < sums.length; slot++) {
      if (sums[slot] != null) {
        slots.add(slot);
        model.newcomer.repeats += sums[slot].repeats.count();
        model.anyAnswerChanged |= sums[slot].repeats.anyChanged();
      }
    }
    slots.forEach(slot -> set(slot, sums[slot], wary));
    return slots;
  }

  /**
   * How much of the ranking rests on this judge, from 0 to 1. Arms far from the middle count most.
   */
  private double shareOfRanking(int slot, double spread) {
    double own = 0;
    for (Opinion opinion : evidence.opinionsOf(slot)) {
      own +=
          square(model.strength(opinion.arm))
              * model.weight(opinion)
              / (model.arms.precision(opinion.arm) + 1e-12);
    }
    return own / spread;
  }

  private void add(Matchup matchup, Sums sums) {
    Habits judge = model.judge(matchup.judge());
    double gap = means[matchup.low.index] - means[matchup.high.index];
    double flattening =
        Logistic.flattening(
            variances[matchup.low.index] + variances[matchup.high.index] + judge.leanVariance);
    double weight = judge.weight((double) matchup.answers());
    double apart = model.strength(matchup.low.arm) - model.strength(matchup.high.arm);
    information[matchup.index] = 0;
    sums.ties -= 4 * weight * matchup.scatter;
    for (int order = 0; order < 2; order++) {
      double count = (double) matchup.count[order];
      if (count > 0) {
        double chance = Logistic.chance(flattening * ((order == 0 ? gap : -gap) + judge.lean));
        double miss = matchup.mean[order] - chance;
        sums.leanPull += weight * count * miss;
        double precision =
            weight * count * flattening * PairFit.curvature(chance, matchup.mean[order]);
        sums.leanPrecision += precision;
        information[matchup.index] += flattening * precision;
        sums.repeats.add(matchup, order, chance, apart);
        sums.answers += weight * count;
        sums.ties += 4 * weight * count * matchup.mean[order] * (1 - matchup.mean[order]);
      }
    }
  }

  private void set(int slot, Sums sums, boolean wary) {
    boolean isNew = model.judges.get(slot) == null;
    Habits judge = model.judges.edit(slot);
    if (isNew) {
      judge.copyFrom(model.newcomer);
    }
    // The prior has heavy tails, as most judges hardly lean and a few lean far.
    double prior = (USUAL_LEAN + square(judge.lean) + judge.leanVariance) / 2;
    judge.leanVariance = 1 / (1 / prior + sums.leanPrecision);
    judge.lean = judge.leanVariance * (sums.leanPrecision * judge.lean + sums.leanPull);
    dispersions[slot] = Math.max(0.3, 1 - sums.ties / (sums.answers + 1));
    sums.repeats.describe(judge, model, wary);
  }

  /** A careless judge shows no response, and is surely less than half as sharp as a typical one. */
  private void findCareless(List<Habits> heard, double[] responsiveness, int trusted) {
    double[] sure =
        heard.stream()
            .filter(judge -> judge.sure)
            .mapToDouble(judge -> Math.abs(judge.sharpness))
            .sorted()
            .toArray();
    double typical = sure.length == 0 ? 0 : sure[(sure.length - 1) / 2];
    for (int place = 0; place < heard.size(); place++) {
      Habits judge = heard.get(place);
      double error = 1 / Math.sqrt(judge.measuredPrecision + 1e-12);
      judge.careless =
          place != trusted
              && !judge.sure
              && responsiveness[place] < MAY_NOT_RESPOND
              && Math.abs(judge.measured) + 2 * error < Math.min(SHARP_ENOUGH, typical) / 2;
    }
  }

  /**
   * A great lean explains a constant answer at any sharpness, so the fit alone would never find
   * such a judge careless. Where there is no other judge, the sharpness stays, and keeps the
   * intervals wide.
   */
  private void silenceConstant(List<Integer> slots) {
    List<Integer> constant =
        slots.stream()
            .filter(slot -> slot != model.reference && evidence.constantAnswer(slot).isPresent())
            .toList();
    if (constant.size() < slots.size()) {
      for (int slot : constant) {
        Habits judge = model.judges.edit(slot);
        judge.sharpness = 0;
        judge.sharpnessVariance = SharpnessPrior.variance(0);
        judge.careless = true;
        judge.sure = false;
      }
    }
  }

  private void countPanel(List<Habits> heard) {
    int panel = (int) heard.stream().filter(judge -> !judge.careless).count();
    for (int slot : problem.sources()) {
      panel += model.judges.get(slot) == null && !evidence.judge(slot).isSilent() ? 1 : 0;
    }
    model.panel = Math.max(1, panel);
  }
}
