package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.quickExp;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.PortableMath;
import java.util.Arrays;
import java.util.List;

/** How far the judges' own opinions stray from the panel's, learned on a grid of levels. */
final class Tastes {
  /** Deviations of tastes, in deviations of the arms' strengths, and the prior of each. */
  private static final double[] DEVIATIONS = {0, 0.12, 0.28, 0.5, 0.85, 1.4};

  private static final double[] PRIOR = {0.3, 0.15, 0.15, 0.15, 0.15, 0.1};

  static final int LEVELS = DEVIATIONS.length;

  /** The chance that tastes are stronger than their bound. */
  private static final double BOUND_RISK = 0.02;

  /**
   * Two judges who agree are both counted for it, so less than the whole likelihood is believed.
   */
  private static final double TEMPERING = 0.7;

  /**
   * Extra odds on no tastes, which the bound does not get: using a sharp judge early against
   * hearing the panel.
   */
  private static final double PRESUMED_ABSENT = 15;

  private static final int FIRST_STRONG = 4;

  private Tastes() {}

  static double variance(int level) {
    return square(DEVIATIONS[level]);
  }

  /**
   * Sets the taste and its bound, and returns the chance of each level.
   *
   * @param wary whether to take tastes to be as strong as they may well be
   */
  static double[] fit(List<Agreement> judges, Strengths model, boolean wary) {
    if (model.panel == 1) {
      // The panel's opinion is then its one judge's, who cannot stray from it.
      model.taste = 0;
      model.tasteBound = 0;
      double[] none = new double[LEVELS];
      none[0] = 1;
      return none;
    }
    double[] chances = PRIOR.clone();
    double[] logs = new double[LEVELS];
    for (Agreement judge : judges) {
      Arrays.setAll(
          logs, level -> logs[level] + TEMPERING * PortableMath.log(judge.ofTaste(level)));
    }
    double greatest = Arrays.stream(logs).max().orElseThrow();
    Arrays.setAll(
        chances, level -> chances[level] * quickExp(Math.max(-200, logs[level] - greatest)));
    SharpnessPrior.normalise(chances);
    int bound = LEVELS - 1;
    for (double above = chances[bound]; above < BOUND_RISK; above += chances[bound]) {
      bound--;
    }
    model.tasteBound =
        square((DEVIATIONS[bound] + DEVIATIONS[Math.min(LEVELS - 1, bound + 1)]) / 2);
    if (wary) {
      Arrays.fill(chances, 0);
      chances[bound] = 1;
      model.taste = model.tasteBound;
      return chances;
    }
    if (model.anyAnswerChanged) {
      chances[0] *= PRESUMED_ABSENT;
    } else {
      // Judges who repeat themselves have no noise, so what they differ in is taste.
      for (int level = 0; level < FIRST_STRONG; level++) {
        chances[level] /= model.repeaterOdds();
      }
    }
    SharpnessPrior.normalise(chances);
    double deviation = 0;
    for (int level = 0; level < LEVELS; level++) {
      deviation += chances[level] * DEVIATIONS[level];
    }
    // Opinions fitted without tastes overstate them, and the reverse, so whole steps would swing.
    model.taste = Math.min(model.tasteBound, square((deviation + Math.sqrt(model.taste)) / 2));
    return chances;
  }
}
