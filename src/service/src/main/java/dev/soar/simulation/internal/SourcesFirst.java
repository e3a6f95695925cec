package dev.soar.simulation.internal;

import dev.soar.model.internal.Moments;
import dev.soar.policy.internal.Choice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rival {@code etc-ucb}: hold one arm and eliminate sources until the quietest is known to
 * within a tolerance, then run UCB with that source alone. To be fair to it, the arm that it holds
 * is the best after one look at each, and UCB starts from all the readings so far.
 */
final class SourcesFirst implements Rival.Rule {
  /** It settles for a source within this factor of the least variance. Less prolongs the test. */
  private static final double TOLERANCE = 2;

  private static final double STANDARD_ERRORS = 2;
  private static final int LEAST_PASSES = 5;

  private final PooledMeans means;
  private final Moments[] readings;
  private final List<Integer> candidates;
  private int held = -1;
  private int turn;
  private int passes;

  SourcesFirst(PooledMeans means, int sources) {
    this.means = means;
    readings = Moments.array(sources);
    candidates = new ArrayList<>(IntStream.range(0, sources).boxed().toList());
  }

  @Override
  public Choice choose(long round) {
    if (!means.allRead()) {
      return Rival.ask(means.optimistic(), (int) (round % readings.length));
    }
    if (turn == candidates.size()) {
      turn = 0;
      if (++passes >= LEAST_PASSES) {
        eliminate();
      }
    }
    if (candidates.size() == 1) {
      return Rival.ask(means.optimistic(), candidates.get(0));
    }
    held = held < 0 ? means.bestMean() : held;
    return Rival.ask(held, candidates.get(turn++));
  }

  @Override
  public void learned(int arm, int source, double value) {
    if (arm == held) {
      readings[source].add(value);
    }
  }

  private void eliminate() {
    int quietest = candidates.stream().min(Comparator.comparing(this::variance)).orElseThrow();
    if (readings[quietest].count() < 2) {
      return;
    }
    // Two log variances, each from n readings, differ with a standard error of 2 / √(n - 1).
    double doubt =
        StrictMath.exp(STANDARD_ERRORS * 2 / Math.sqrt(readings[quietest].count() - 1.0));
    double bar = variance(quietest) * doubt;
    candidates.removeIf(
        source -> source != quietest && (variance(source) >= bar || doubt <= TOLERANCE));
  }

  private double variance(int source) {
    return readings[source].count() < 2 ? Double.POSITIVE_INFINITY : readings[source].variance();
  }
}
