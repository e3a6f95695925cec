package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.List;

/**
 * Turns the model's strengths into the unit that users see: the log-odds of the reference, or else
 * of the average judge.
 *
 * @param sharpness that judge's
 * @param variance of the factor
 */
record LogOddsScale(double sharpness, double factor, double variance) {
  static LogOddsScale of(Matchups evidence, Strengths model) {
    double sum = 0;
    double variance = 0;
    int count = 0;
    boolean byReference = model.reference >= 0 && model.judges.get(model.reference) != null;
    for (int slot = 0; slot < model.judges.bound(); slot++) {
      Habits judge = model.judges.get(slot);
      if (judge != null && (!byReference || slot == model.reference)) {
        sum += Math.abs(judge.sharpness);
        variance +=
            Math.min(judge.sharpnessVariance, givenStrengths(evidence.opinionsOf(slot), model));
        count++;
      }
    }
    double sharpness = count == 0 ? model.newcomer.sharpness : Math.max(1e-3, sum / count);
    double ofMean = count == 0 ? model.newcomer.sharpnessVariance : variance / count / count;
    double panel = model.panelFactor();
    return new LogOddsScale(sharpness, sharpness * panel, ofMean * panel * panel);
  }

  /**
   * The variance of a judge's sharpness if the strengths were known. The rest of its doubt is about
   * their common scale, which cancels in the product.
   */
  private static double givenStrengths(List<Opinion> opinions, Strengths model) {
    double total = 1e-12;
    double sum = 0;
    double squares = 0;
    for (Opinion opinion : opinions) {
      double weight = model.shrinkage(opinion) * model.opinions.precision(opinion.index);
      total += weight;
      sum += weight * model.strength(opinion.arm);
      squares += weight * square(model.strength(opinion.arm));
    }
    return 1 / Math.max(1e-12, squares - sum * sum / total);
  }
}
