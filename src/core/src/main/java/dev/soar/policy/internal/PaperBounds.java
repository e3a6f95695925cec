package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Problem;

/** The published algorithm's estimates and bounds, worked out afresh from the evidence. */
final class PaperBounds {
  private final Problem problem;
  private final Evidence evidence;
  private final PaperParameters paper;
  private final PaperBudgets budgets;
  private final double[] squares;
  private final double[] degrees;

  PaperBounds(AdditiveModel model, PaperParameters paper, PaperBudgets budgets) {
    problem = model.problem();
    evidence = model.evidence();
    this.paper = paper;
    this.budgets = budgets;
    squares = new double[evidence.sourceSlots()];
    degrees = new double[squares.length];
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence arm = evidence.arm(slot);
      for (int cell = 0; cell < arm.cells(); cell++) {
        squares[arm.source(cell)] += arm.squares(cell);
        degrees[arm.source(cell)] += Math.max(0, arm.count(cell) - 1);
      }
    }
  }

  /** By position, each source's mean square about the mean of all readings of the first arm. */
  double[] preprocessVariances() {
    ArmEvidence arm = evidence.arm(problem.arms().at(0));
    double count = 0;
    double sum = 0;
    for (int source : problem.sources()) {
      count += arm.count(arm.find(source));
      sum += arm.count(arm.find(source)) * arm.mean(arm.find(source));
    }
    double[] variances = new double[problem.sources().size()];
    for (int position = 0; position < variances.length; position++) {
      int cell = arm.find(problem.sources().at(position));
      variances[position] =
          arm.squares(cell) / arm.count(cell) + square(arm.mean(cell) - sum / count);
    }
    return variances;
  }

  /** The upper bound on an arm's gain, which is infinite before its first reading. */
  double upper(int slot, boolean lowNoise) {
    ArmEvidence arm = evidence.arm(slot);
    double count = 0;
    double sum = 0;
    double noise = 0;
    for (int cell = 0; cell < arm.cells(); cell++) {
      count += arm.count(cell);
      sum += arm.count(cell) * arm.mean(cell);
      noise += arm.count(cell) * variance(arm.source(cell));
    }
    if (count == 0) {
      return Double.POSITIVE_INFINITY;
    }
    double width =
        lowNoise
            ? 2 * paper.cStar() * Math.sqrt(budgets.armLevel() / count)
            : 2 * Math.sqrt(2 * budgets.armLevel() * noise) / count;
    return problem.sign() * sum / count + width;
  }

  /** The lower bound on a current source's variance. */
  double lower(int source) {
    double fourthMoment =
        paper.fourthMoments().isEmpty()
            ? square(paper.noiseBound()) * variance(source)
            : paper.fourthMoments().get(problem.sources().positionOf(source));
    double scale = Math.max(fourthMoment, paper.nu());
    return variance(source) - 2 * Math.sqrt(scale * budgets.sourceLevel() / degrees[source]);
  }

  /** A source that has not yet read any arm twice is taken to be as loud as the bound allows. */
  private double variance(int source) {
    return degrees[source] > 0 ? squares[source] / degrees[source] : square(paper.noiseBound());
  }
}
