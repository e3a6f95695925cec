package dev.soar.comparison.internal;

import dev.soar.model.internal.Problem;

/**
 * Whether the ranking is known to be the right way up. The answers fit as well with every strength
 * and every sharpness negated, so only the reference, or else the majority of the judges, can say.
 */
final class SignCheck {
  /**
   * Log-odds that settle it. One judge gives at most 2.8, so it takes two more for than against.
   */
  private static final double SETTLED = 4.5;

  /** Log-odds that are enough once every judge has been heard out: a majority of one. */
  private static final double MAJORITY = 2;

  /** A judge is heard out when its sharpness is known to this share of the sharpest one's. */
  private static final double HEARD_OUT = 0.07;

  /** From this variance of tastes on, or with fewer arms, dissent may be no more than taste. */
  private static final double STRONG_TASTE = 0.25;

  private static final int ENOUGH_ARMS = 4;

  private SignCheck() {}

  /** Whether more answers from the judges in doubt could still turn the ranking over. */
  static boolean needsAnswers(Strengths model, Problem problem) {
    return model.signOdds < SETTLED && anyInDoubt(model, problem);
  }

  /** Whether some judge is not yet known to be sound, careless or inverted. */
  static boolean anyInDoubt(Strengths model, Problem problem) {
    double sharpest = sharpest(model);
    return problem.sources().stream().anyMatch(judge -> isInDoubt(model, judge, sharpest));
  }

  static boolean isConfirmed(Matchups evidence, Strengths model, Problem problem) {
    if (model.reference >= 0 && model.judge(model.reference).sure) {
      return model.judge(model.reference).errors() > -2;
    }
    if (model.panel == 1 && problem.sources().size() == 1) {
      return true;
    }
    double sharpest = sharpest(model);
    boolean heardOut =
        problem.sources().stream()
            .noneMatch(
                judge -> !evidence.judge(judge).isSilent() && isInDoubt(model, judge, sharpest));
    return model.signOdds >= (heardOut ? MAJORITY : SETTLED) && outweighsDissent(model, problem);
  }

  /** Where an inverted judge may just have another taste, it is counted against the others. */
  private static boolean outweighsDissent(Strengths model, Problem problem) {
    double sum = 0;
    double variance = 0;
    double dissent = 0;
    for (int slot = 0; slot < model.judges.bound(); slot++) {
      Habits judge = model.judges.get(slot);
      if (judge != null && judge.measuredPrecision > 0 && !judge.careless) {
        sum += judge.sharpness;
        variance += judge.sharpnessVariance;
        dissent += Math.max(0, -judge.sharpness);
      }
    }
    return dissent == 0
        || (model.taste < STRONG_TASTE && problem.arms().size() >= ENOUGH_ARMS)
        || sum > Math.max(dissent / 2, JudgeFit.SURE * Math.sqrt(variance));
  }

  private static boolean isInDoubt(Strengths model, int slot, double sharpest) {
    Habits judge = model.judge(slot);
    return !judge.sure
        && !judge.careless
        && HEARD_OUT * sharpest * Math.sqrt(judge.measuredPrecision) < 1;
  }

  private static double sharpest(Strengths model) {
    double sharpest = 0;
    for (int slot = 0; slot < model.judges.bound(); slot++) {
      sharpest = Math.max(sharpest, Math.abs(model.judge(slot).sharpness));
    }
    return Math.min(JudgeFit.SHARP_ENOUGH, sharpest);
  }
}
