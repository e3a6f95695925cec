package dev.soar.simulation.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the runs of a {@link Simulation} came to.
 *
 * @param rounds the most decisions in a run
 * @param meanRounds the decisions made, which are fewer where a run stops at a winner or a budget
 * @param winnerRate the share of runs that ended with a winner declared
 * @param wrongWinnerRate the share that ended with a wrong one: more than the tolerance below the
 *     best arm, or in a tie
 * @param winners the share of runs that declared a winner at any time
 * @param wrongWinners the share that declared a wrong one at any time
 * @param medianRoundsToWinner among the runs that declared one
 * @param coverage the share of the intervals shown that held the truth
 * @param sourceShares each source's share of all the queries, in the order of {@code sources}
 */
public record Result(
    String scenario,
    String policy,
    int runs,
    long rounds,
    double meanRegret,
    double p95Regret,
    double maxRegret,
    double meanRounds,
    double meanSpent,
    double winnerRate,
    double wrongWinnerRate,
    double winners,
    double wrongWinners,
    @Nullable Long medianRoundsToWinner,
    @Nullable Double coverage,
    List<String> sources,
    List<Double> sourceShares,
    List<Point> curve) {

  /**
   * The runs at one round.
   *
   * @param lower with {@code upper}, the 95% confidence band of the mean regret
   * @param sourceShares each source's share of the queries since the previous point; all 0 once
   *     every run has stopped
   */
  public record Point(
      long round, double meanRegret, double lower, double upper, List<Double> sourceShares) {}
}
