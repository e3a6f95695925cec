package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Problem;
import java.util.List;

/**
 * Fits {@link Strengths} to all the evidence, starting from what they hold. A pass fits the judges,
 * and then takes a Newton step for each arm in turn. Chances are averaged over what is uncertain,
 * as in variational Bayes.
 */
final class PairFit {
  /** How many arms' worth of weight keeps the scale where it is. */
  private static final double SCALE_INERTIA = 10;

  /** A fit is done once no strength moves by this many standard errors. */
  private static final double STILL = 0.03;

  private final Matchups evidence;
  private final Strengths model;
  private final Problem problem;
  private final JudgeFit judges;
  private final int armBound;

  /** By opinion. */
  private final double[] means;

  private final double[] variances;

  PairFit(Matchups evidence, Strengths model, Problem problem) {
    this.evidence = evidence;
    this.model = model;
    this.problem = problem;
    means = new double[evidence.opinions.size()];
    variances = new double[means.length];
    judges = new JudgeFit(evidence, model, problem, means, variances);
    armBound = evidence.armBound();
  }

  /**
   * The curvature of one answer's log-likelihood. It is raised where the answer was a surprise,
   * since a Newton step from the flat end of the curve would overshoot.
   */
  static double curvature(double chance, double share) {
    return Math.max(chance * (1 - chance), 0.22 * Math.abs(share - chance));
  }

  /**
   * Fits everything, with at most this many passes.
   *
   * @param wary whether to presume nothing that favours a verdict. Tastes are then as strong as
   *     they may well be, judges need not be alike, and one who has never changed an answer never
   *     will
   */
  void fit(int passes, boolean wary) {
    model.reference = problem.reference();
    poolAll();
    sweepArms();
    for (int pass = 0; pass < passes; pass++) {
      judges.fit(wary);
      poolAll();
      normalise();
      if (sweepArms() < STILL) {
        break;
      }
    }
  }

  /** Returns the greatest move of a strength, in its standard errors. */
  private double sweepArms() {
    double moved = 0;
    for (int arm = 0; arm < armBound; arm++) {
      List<Opinion> opinions = evidence.arm(arm).opinions;
      double before = model.strength(arm);
      for (int place = 0; place < opinions.size(); place++) {
        measure(opinions.get(place));
      }
      pool(arm);
      moved = Math.max(moved, square(model.strength(arm) - before) / model.variance(arm));
    }
    return Math.sqrt(moved);
  }

  private void measure(Opinion opinion) {
    Habits judge = model.judge(opinion.judge);
    double precision = 0;
    double pull = 0;
    for (int place = 0; place < opinion.matchups.size(); place++) {
      Matchup matchup = opinion.matchups.get(place);
      double gap = means[matchup.low.index] - means[matchup.high.index];
      double flattening =
          Logistic.flattening(
              variances[matchup.low.index] + variances[matchup.high.index] + judge.leanVariance);
      double weight = judge.weight((double) matchup.answers());
      for (int order = 0; order < 2; order++) {
        if (matchup.count[order] > 0) {
          double answers = weight * (double) matchup.count[order];
          double chance = Logistic.chance(flattening * ((order == 0 ? gap : -gap) + judge.lean));
          boolean first = (order == 0) == (matchup.low.arm == opinion.arm);
          pull += (first ? answers : -answers) * (matchup.mean[order] - chance);
          precision += answers * flattening * curvature(chance, matchup.mean[order]);
        }
      }
    }
    model.opinions.set(opinion.index, precision, precision * means[opinion.index] + pull);
  }

  /**
   * Answers fix neither the strengths' level nor their scale, so sweeps alone would crawl there.
   */
  private void normalise() {
    centre();
    double squares = SCALE_INERTIA;
    double count = SCALE_INERTIA;
    for (int arm = 0; arm < armBound; arm++) {
      if (evidence.arm(arm).answers > 0) {
        squares += square(model.strength(arm)) + 1 / (1 + model.arms.precision(arm));
        count++;
      }
    }
    double factor = Math.sqrt(squares / count);
    model.judges.editAll(
        judge -> {
          judge.sharpness *= factor;
          judge.sharpnessVariance *= factor * factor;
          judge.measured *= factor;
          judge.measuredPrecision /= factor * factor;
        });
    poolAll();
  }

  /** Moves all the opinions of each judge together, to where the priors would have them. */
  private void centre() {
    double level = 0;
    double informed = 1;
    for (int arm = 0; arm < armBound; arm++) {
      level += model.strength(arm);
      informed += 1 - 1 / (1 + model.arms.precision(arm));
    }
    double[] excess = new double[evidence.attendance.bound()];
    double[] weights = new double[excess.length];
    for (Opinion opinion : evidence.opinions) {
      double shrinkage = model.shrinkage(opinion);
      double precision = model.opinions.precision(opinion.index);
      double expected = model.judge(opinion.judge).counted() * model.strength(opinion.arm);
      excess[opinion.judge] +=
          shrinkage * (model.opinions.weighted(opinion.index) - precision * expected);
      weights[opinion.judge] += shrinkage * precision;
    }
    for (Opinion opinion : evidence.opinions) {
      double sharpness = model.judge(opinion.judge).counted();
      double shift =
          sharpness * level / informed
              + excess[opinion.judge] / (weights[opinion.judge] + 1 / (square(sharpness) + 1e-9));
      double precision = model.opinions.precision(opinion.index);
      model.opinions.set(
          opinion.index, precision, model.opinions.weighted(opinion.index) - precision * shift);
    }
    poolAll();
  }

  private void poolAll() {
    for (int arm = 0; arm < armBound; arm++) {
      pool(arm);
    }
  }

  private void pool(int arm) {
    List<Opinion> opinions = evidence.arm(arm).opinions;
    model.pool(arm, opinions);
    for (int place = 0; place < opinions.size(); place++) {
      Opinion opinion = opinions.get(place);
      means[opinion.index] = model.mean(opinion);
      variances[opinion.index] = model.variance(opinion);
    }
  }
}
