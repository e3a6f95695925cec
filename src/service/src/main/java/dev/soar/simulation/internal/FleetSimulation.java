package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Definition;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.apache.commons.rng.simple.RandomSource;

/**
 * Runs the monitor and its rivals side by side on a fleet. All are judged at the same moments,
 * evenly spread after the first tenth of the rounds. The same seed gives the same result.
 */
public record FleetSimulation(FleetScenario scenario, int runs, long seed) {
  private static final int LOOKS = 90;

  private record Played(MonitorRun polling, MonitorRun listening, FleetRivals rivals, long looks) {}

  /**
   * The monitor as it polls, and a moving average on as many polls, with the weight that did best.
   * Then the monitor given every reading, and the median and the mean of those.
   */
  public List<FleetResult> run(int threads, Runnable afterEachRun) {
    Definition definition = scenario.definition();
    Totals polling = new Totals();
    Totals listening = new Totals();
    double[] errors = new double[2];
    List<double[]> averages = new ArrayList<>();
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      // Runs are added in order, so the sums do not depend on the threads.
      for (int first = 0; first < runs; first += threads) {
        List<CompletableFuture<Played>> batch =
            IntStream.range(first, Math.min(runs, first + threads))
                .mapToObj(run -> CompletableFuture.supplyAsync(() -> play(definition, run), pool))
                .toList();
        for (CompletableFuture<Played> one : batch) {
          Played played = one.join();
          polling.add(played.polling, played.looks);
          listening.add(played.listening, played.looks);
          errors[0] += played.rivals.medianError;
          errors[1] += played.rivals.meanError;
          averages.add(played.rivals.averageErrors);
          afterEachRun.run();
        }
      }
    } finally {
      pool.shutdownNow();
    }
    double bestAverage =
        IntStream.range(0, averages.get(0).length)
            .mapToDouble(weight -> averages.stream().mapToDouble(run -> run[weight]).sum())
            .min()
            .orElseThrow();
    double share = scenario.pollsPerRound() / scenario.probeCount();
    return List.of(
        polling.result("soar", share),
        polling.rival("moving-average", share, bestAverage),
        listening.result("soar-every-reading", 1),
        polling.rival("median", 1, errors[0]),
        polling.rival("mean", 1, errors[1]));
  }

  private Played play(Definition definition, int run) {
    FleetWorld world =
        new FleetWorld(
            scenario,
            RandomSource.XO_RO_SHI_RO_128_PP.create(
                RandomSource.SPLIT_MIX_64.create(seed).nextLong() + run));
    MonitorRun polling = new MonitorRun(scenario, definition, world);
    MonitorRun listening = new MonitorRun(scenario, definition, world);
    FleetRivals rivals = new FleetRivals(scenario, world);
    long polls = 0;
    long looks = 0;
    long warmUp = scenario.rounds() / 10;
    for (long round = 1; round <= scenario.rounds(); round++) {
      world.nextRound();
      for (; (double) polls < scenario.pollsPerRound() * (double) round - 1e-9; polls++) {
        polling.poll(round);
        rivals.poll();
      }
      for (int probe = 0; probe < scenario.probeCount(); probe++) {
        listening.publish(probe, round);
      }
      if ((round - warmUp) * LOOKS >= (looks + 1) * (scenario.rounds() - warmUp)) {
        looks++;
        rivals.readAll();
        polling.judge();
        listening.judge();
        rivals.judge();
      }
    }
    return new Played(polling, listening, rivals, looks);
  }

  /** One monitor's sums over the runs. */
  private final class Totals {
    private double judged;
    private double squaredError;
    private double covered;
    private double falseAlarms;
    private double found;
    private double referencePolls;

    void add(MonitorRun run, long looks) {
      judged += (double) (looks * scenario.sites());
      squaredError += run.squaredError;
      covered += (double) run.covered;
      falseAlarms += run.falseAlarm ? 1 : 0;
      found += (double) run.found;
      referencePolls += (double) run.referencePolls;
    }

    FleetResult result(String method, double share) {
      long faulty =
          IntStream.range(0, scenario.probeCount())
              .filter(probe -> !scenario.isSound(probe))
              .count();
      return new FleetResult(
          method,
          share,
          Math.sqrt(squaredError / judged),
          covered / judged,
          falseAlarms / runs,
          faulty == 0 ? null : found / (double) faulty / runs,
          referencePolls == 0
              ? null
              : referencePolls / (scenario.pollsPerRound() * (double) scenario.rounds() * runs));
    }

    FleetResult rival(String method, double share, double itsSquaredError) {
      return new FleetResult(
          method, share, Math.sqrt(itsSquaredError / judged), null, null, null, null);
    }
  }
}
