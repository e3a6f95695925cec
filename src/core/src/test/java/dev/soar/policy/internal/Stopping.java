package dev.soar.policy.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * How the stopping rule and the intervals did over many runs. A run ends at its winner, and the
 * intervals are judged at that moment, which is the hardest one for them.
 *
 * @param wrong the share of runs whose winner was not the one best arm, or not within a tolerance
 * @param covered the share of intervals that held the truth, for the arm where that was least
 */
record Stopping(double declared, double wrong, double covered, double meanRounds) {

  /** A world with known means, whose sources' offsets average 0. */
  @FunctionalInterface
  interface Noise {
    double read(double mean, int source, Random random);
  }

  static final Noise ONE_GOOD_SOURCE =
      (mean, source, random) -> mean + (source == 1 ? 1 : 3) * random.nextGaussian();

  static final Noise BIASED =
      (mean, source, random) ->
          mean + (source == 1 ? 1.5 : -0.75) + (source == 1 ? 1 : 1.4) * random.nextGaussian();

  static final Noise SLIGHTLY_BIASED =
      (mean, source, random) ->
          (source == 1 ? 0.3 : -0.15) + ONE_GOOD_SOURCE.read(mean, source, random);

  static final Noise CLICKS = (mean, source, random) -> random.nextDouble() < mean ? 1 : 0;

  static Stopping measure(Problem problem, double[] means, Noise noise, int runs, int rounds) {
    double tolerance = problem.strategy().tolerance();
    double best = Arrays.stream(means).max().orElseThrow();
    boolean tied = Arrays.stream(means).filter(mean -> mean == best).count() > 1;
    double declared = 0;
    double wrong = 0;
    double played = 0;
    int[] covered = new int[means.length];
    for (int run = 0; run < runs; run++) {
      Loop loop = new Loop(problem, 1_000_000 + run);
      played +=
          loop.playUntil(
              () -> loop.learner.winner() >= 0,
              rounds,
              (arm, source) -> noise.read(means[arm], source, loop.random));
      int winner = loop.learner.winner();
      if (winner >= 0) {
        declared++;
        wrong += best - means[winner] > tolerance || (tied && tolerance == 0) ? 1 : 0;
      }
      for (Estimates.Arm arm : loop.learner.estimates().arms()) {
        double mean = means[arm.slot()];
        covered[arm.slot()] += arm.lower() <= mean && mean <= arm.upper() ? 1 : 0;
      }
    }
    double leastCovered = Arrays.stream(covered).min().orElseThrow();
    return new Stopping(declared / runs, wrong / runs, leastCovered / runs, played / runs);
  }

  /**
   * The mean spend to a winner, where the second source has half the variance at ten times the
   * price, and the learner is told the given prices.
   */
  static double spendToWinner(List<Double> toldCosts, int runs) {
    Problem problem =
        new Problem(
            Problems.slots(5),
            Problems.slots(2),
            toldCosts,
            Strategy.of("soar"),
            true,
            RewardRange.ANY);
    double spent = 0;
    for (int run = 0; run < runs; run++) {
      Loop loop = new Loop(problem, 1_000_000 + run);
      Loop.Rewards rewards = loop.gaussian(new double[] {0.3, 0.9, 0.1, 0.7, 0.5}, Math.sqrt(2), 1);
      loop.playUntil(() -> loop.learner.winner() >= 0, 200_000, rewards);
      spent += (double) loop.source(0).asked() + 10.0 * loop.source(1).asked();
    }
    return spent / runs;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "declared %.1f%%, wrong %.2f%%, covered %.1f%%, rounds %.0f",
        100 * declared,
        100 * wrong,
        100 * covered,
        meanRounds);
  }
}
