package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;

/**
 * For independent normal beliefs, each one's chance of being the greatest, to within about 0.01.
 *
 * <p>It walks down the distribution of the maximum, G = ∏ F, in steps that each hold a small part
 * of its mass, and shares each step among the arms in proportion to their change in ln F.
 */
final class ChanceOfBest {
  /** Standard deviations beyond which a belief has no mass worth counting. */
  private static final double REACH = 6;

  /** The most mass in one step: accuracy against time. */
  private static final double STEP_MASS = 0.12;

  private ChanceOfBest() {}

  /** Takes positive deviations, and returns chances that add up to 1. */
  static double[] of(double[] means, double[] deviations) {
    int anchor = 0;
    for (int arm = 1; arm < means.length; arm++) {
      if (means[arm] - REACH * deviations[arm] > means[anchor] - REACH * deviations[anchor]) {
        anchor = arm;
      }
    }
    // Heights are measured from the lowest that the maximum can be.
    int[] arms = new int[means.length];
    double[] heights = new double[means.length];
    int contenders = 0;
    double top = 0;
    for (int arm = 0; arm < means.length; arm++) {
      heights[arm] = means[arm] - means[anchor] + REACH * deviations[anchor];
      if (heights[arm] + REACH * deviations[arm] > 0) {
        arms[contenders++] = arm;
        top = Math.max(top, heights[arm] + REACH * deviations[arm]);
      }
    }
    double[] chances = new double[means.length];
    double[] upper = new double[contenders];
    double[] lower = new double[contenders];
    double upperLog = 0;
    double massBelow = 1;
    double step = top / 3;
    while (massBelow > 1e-3 && top > 0) {
      double next = Math.max(0, top - step);
      double lowerLog = 0;
      for (int index = 0; index < contenders; index++) {
        lower[index] = logNormalCdf((next - heights[arms[index]]) / deviations[arms[index]]);
        lowerLog += lower[index];
      }
      double mass = massBelow - exp(lowerLog);
      if (mass > Math.min(STEP_MASS, 0.01 + 0.7 * massBelow) && step > 1e-9 * top) {
        step /= 2;
        continue;
      }
      double perLog = mass > 0 && upperLog > lowerLog ? mass / (upperLog - lowerLog) : 0;
      for (int index = 0; index < contenders; index++) {
        chances[arms[index]] += perLog * Math.max(0, upper[index] - lower[index]);
        upper[index] = lower[index];
      }
      upperLog = lowerLog;
      massBelow -= mass;
      top = next;
      step = Math.min(mass < STEP_MASS / 3 ? 1.5 * step : step, top / 2);
    }
    return normalised(chances);
  }

  private static double[] normalised(double[] masses) {
    double total = 0;
    for (double mass : masses) {
      total += mass;
    }
    for (int arm = 0; arm < masses.length; arm++) {
      masses[arm] /= total;
    }
    return masses;
  }

  /** ln Φ(z), from the tail formula 26.2.19 of Abramowitz and Stegun, good to 1.5e-7 in Φ. */
  private static double logNormalCdf(double z) {
    if (z > REACH) {
      return 0;
    }
    double x = Math.min(Math.abs(z), 40);
    double high = 0.0000380036 + x * (0.0000488906 + x * 0.0000053830);
    double base = 1 + x * (0.0498673470 + x * (0.0211410061 + x * (0.0032776263 + x * high)));
    for (int squaring = 0; squaring < 4; squaring++) {
      base *= base;
    }
    double tail = 0.5 / base;
    return log(z > 0 ? 1 - tail : tail);
  }
}
