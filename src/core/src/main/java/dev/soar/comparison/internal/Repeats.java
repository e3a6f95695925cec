package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.Arrays;

/**
 * What one judge's answers to repeated questions show: whether they are fresh or the same again. A
 * sharp judge also gives the same answer about a clear pair. Were that taken for repetition, its
 * answers would count for little, and so its sharpness would never be found.
 */
final class Repeats {
  /** Repeated answers that vary at least this much of what fresh ones would are taken as fresh. */
  private static final double FRESH_ENOUGH = 0.85;

  /** The repetition that is expected of a judge before it has been asked anything twice. */
  private static final double PRESUMED = 0.05;

  private static final double UNCHANGED = 1e-9;

  private double count;

  /** The same, but one counts for less the further apart its two arms are. */
  private double closeCount;

  private double scatter;

  /** The scatter of fresh answers, were the judge 1, 2, 4 or 8 times as sharp as it now seems. */
  private final double[] freshScatters = new double[4];

  /**
   * Adds the answers in one order of a matchup.
   *
   * @param chance the fit's, that the first arm is preferred
   * @param gap between the two arms' strengths
   */
  void add(Matchup matchup, int order, double chance, double gap) {
    double repeats = (double) matchup.count[order] - 1;
    double variance = matchup.scatter / (double) matchup.answers();
    count += repeats;
    closeCount += repeats / square(1 + gap * gap);
    scatter += (repeats + 1) * variance;
    double odds = chance / (1 - chance + 1e-12);
    for (int step = 0; step < freshScatters.length; step++) {
      freshScatters[step] += repeats * (square(matchup.mean[order] - odds / (1 + odds)) + variance);
      odds *= odds;
    }
  }

  double count() {
    return count;
  }

  boolean anyChanged() {
    return scatter > UNCHANGED;
  }

  /**
   * Sets the judge's repeats and repetition. The model must hold the whole panel's repeats.
   *
   * @param wary whether to take it that a judge who has never changed an answer never will
   */
  void describe(Habits judge, Strengths model, boolean wary) {
    if (anyChanged()) {
      // An intraclass correlation, less its standard error.
      double fresh = FRESH_ENOUGH * Arrays.stream(freshScatters).min().orElseThrow();
      judge.repeats = 0;
      judge.repetition = Math.max(0, 1 - (scatter + Math.sqrt(scatter)) / (fresh + 1e-9));
    } else {
      judge.repeats = model.anyAnswerChanged ? closeCount : count;
      double certainty = model.unchangedRepeats(judge) / JudgeChooser.REPEATS_TO_BE_SURE;
      judge.repetition = wary ? 1 : Math.min(1, PRESUMED + square(certainty));
    }
  }
}
