package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Experiment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Gathers runs into a {@link Result} that does not depend on the order in which they finish. */
final class Tally {
  private static final int POINTS = 100;
  private static final double Z_95 = 1.959964;

  private final Simulation simulation;
  private final Definition definition;
  private final long[] checkpoints;

  /** Sums of doubles depend on their order, so these are kept by run and added at the end. */
  private final double[][] regrets;

  private final double[] spent;
  private final long[][] queries;
  private long rounds;
  private int winners;
  private int wrongWinners;
  private int everWrong;
  private long intervalsShown;
  private long intervalsHeld;
  private final List<Long> roundsToWinner = new ArrayList<>();

  Tally(Simulation simulation, Definition definition) {
    this.simulation = simulation;
    this.definition = definition;
    long last = simulation.rounds();
    checkpoints =
        LongStream.rangeClosed(1, POINTS)
            .map(point -> last / POINTS * point + last % POINTS * point / POINTS)
            .filter(round -> round > 0)
            .distinct()
            .toArray();
    regrets = new double[checkpoints.length][simulation.runs()];
    spent = new double[simulation.runs()];
    queries = new long[checkpoints.length][definition.sources().size()];
  }

  /** Plays the run with this number, and counts it. Threads may call this at once. */
  void play(int number) {
    Run run = new Run(simulation, number, checkpoints);
    add(number, run, run.play());
  }

  synchronized Result result() {
    double runs = simulation.runs();
    double[] totals = regrets[checkpoints.length - 1].clone();
    Arrays.sort(totals);
    List<Result.Point> curve = new ArrayList<>();
    long[] allQueries = new long[definition.sources().size()];
    for (int point = 0; point < checkpoints.length; point++) {
      curve.add(point(point));
      addTo(allQueries, queries[point]);
    }
    return new Result(
        simulation.world().name(),
        simulation.policy(),
        simulation.runs(),
        simulation.rounds(),
        curve.get(curve.size() - 1).meanRegret(),
        totals[(int) Math.ceil(0.95 * runs) - 1],
        totals[totals.length - 1],
        rounds / runs,
        Arrays.stream(spent).sum() / runs,
        winners / runs,
        wrongWinners / runs,
        roundsToWinner.size() / runs,
        everWrong / runs,
        medianRoundsToWinner(),
        intervalsShown == 0 ? null : (double) intervalsHeld / (double) intervalsShown,
        definition.sources(),
        shares(allQueries),
        List.copyOf(curve));
  }

  private synchronized void add(int number, Run run, Experiment experiment) {
    for (int point = 0; point < checkpoints.length; point++) {
      regrets[point][number] = run.regrets[point];
      addTo(queries[point], run.queries[point]);
    }
    spent[number] = experiment.spent();
    rounds += run.rounds;
    Verdicts verdicts = run.verdicts;
    winners += verdicts.endedWithWinner() ? 1 : 0;
    wrongWinners += verdicts.endedWrong(run.rounds) ? 1 : 0;
    everWrong += verdicts.everWrong ? 1 : 0;
    intervalsShown += verdicts.shown;
    intervalsHeld += verdicts.held;
    if (verdicts.winnerAt > 0) {
      roundsToWinner.add(verdicts.winnerAt);
    }
  }

  private @Nullable Long medianRoundsToWinner() {
    return roundsToWinner.stream()
        .sorted()
        .skip(roundsToWinner.size() / 2)
        .findFirst()
        .orElse(null);
  }

  private Result.Point point(int point) {
    double[] values = regrets[point];
    double mean = Arrays.stream(values).sum() / values.length;
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    double margin = Z_95 * Math.sqrt(squares / Math.max(1, values.length - 1) / values.length);
    return new Result.Point(
        checkpoints[point],
        mean,
        Math.max(0, mean - margin),
        mean + margin,
        shares(queries[point]));
  }

  private static List<Double> shares(long[] counts) {
    double total = (double) Math.max(1, Arrays.stream(counts).sum());
    return IntStream.range(0, counts.length).mapToObj(index -> counts[index] / total).toList();
  }

  private static void addTo(long[] sums, long[] counts) {
    Arrays.setAll(sums, index -> sums[index] + counts[index]);
  }
}
