package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The last step of a {@link ModelFit}. With the sources known, it finds the prior on the arms, the
 * leader, and the usual mix of sources.
 */
final class ArmFit {
  /** From this many arms up, their spread is a prior on each. */
  private static final int ARMS_FOR_PRIOR = 10;

  /** Widens that prior, so that an arm far above the rest is not written off. */
  private static final double PRIOR_WIDTH = 1.5;

  private final Problem problem;
  private final IntFunction<Cells> arms;
  private final CellTable cells;

  ArmFit(Problem problem, IntFunction<Cells> arms, CellTable cells) {
    this.problem = problem;
    this.arms = arms;
    this.cells = cells;
  }

  /**
   * The empirical Bayes prior: the arms' scatter, less what their errors explain.
   *
   * @param armWeight for each arm, the sum of its cells' weights
   * @param armSum for each arm, the weighted sum of its cells' means less their offsets
   */
  FittedModel.ArmPrior prior(double[] armWeight, double[] armSum) {
    // A race is run on the beliefs that the stopping rule goes by.
    if (problem.arms().size() < ARMS_FOR_PRIOR || problem.racing()) {
      return FittedModel.ArmPrior.FLAT;
    }
    int read = 0;
    double sum = 0;
    double squares = 0;
    double errors = 0;
    for (int arm : problem.arms()) {
      if (armWeight[arm] > 0) {
        double mean = armSum[arm] / armWeight[arm];
        read++;
        sum += mean;
        squares += square(mean);
        errors += 1 / armWeight[arm];
      }
    }
    if (read < ARMS_FOR_PRIOR) {
      return FittedModel.ArmPrior.FLAT;
    }
    double scatter = (squares - square(sum) / read) / (read - 1);
    double spread = Math.max(scatter - errors / read, errors / read);
    return new FittedModel.ArmPrior(
        cells.centre() + cells.unit() * sum / read,
        1 / (PRIOR_WIDTH * spread * square(cells.unit())));
  }

  FittedModel complete(PooledFit pooled, List<SourceFit> sources, FittedModel.ArmPrior prior) {
    double unreadVariance = 0;
    for (SourceFit source : sources) {
      unreadVariance += square(source.panelShare()) * source.interaction();
    }
    FittedModel draft = new FittedModel(pooled, sources, prior, -1, cells.centre(), unreadVariance);
    int leader = -1;
    double bestGain = Double.NEGATIVE_INFINITY;
    int mostRead = -1;
    double mostReadings = 0;
    for (int arm : problem.arms()) {
      Belief belief = draft.belief(arms.apply(arm));
      if (belief.known() && problem.sign() * belief.mean() > bestGain) {
        bestGain = problem.sign() * belief.mean();
        leader = arm;
      }
      if (belief.count() > mostReadings) {
        mostReadings = belief.count();
        mostRead = arm;
      }
    }
    return mostRead < 0
        ? draft
        : withUsualMix(draft, arms.apply(mostRead), leader, problem.sign() * bestGain);
  }

  /**
   * Takes one arm's mix of sources as the usual one. An offset cancels out between arms with the
   * same mix, so only a departure from it adds to an arm's variance.
   */
  private static FittedModel withUsualMix(
      FittedModel draft, Cells arm, int leader, double leaderMean) {
    double precision = draft.armPrior().precision();
    double interactionShares = 0;
    for (int cell = 0; cell < arm.cells(); cell++) {
      SourceFit source = draft.source(arm.source(cell));
      double weight = source.weight(arm.count(cell));
      precision += weight;
      interactionShares += source.interactionShare(weight);
    }
    List<SourceFit> sources = new ArrayList<>(draft.sources());
    double unreadVariance = draft.unreadVariance();
    for (int cell = 0; cell < arm.cells(); cell++) {
      SourceFit source = draft.source(arm.source(cell));
      double share = source.share(arm.count(cell), (1 - interactionShares) / precision);
      sources.set(arm.source(cell), source.withUsualShare(share));
      unreadVariance += square(share) * source.offsetVariance();
    }
    return new FittedModel(
        draft.pooled(), sources, draft.armPrior(), leader, leaderMean, unreadVariance);
  }
}
