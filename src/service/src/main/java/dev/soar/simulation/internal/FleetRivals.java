package dev.soar.simulation.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The usual ways to watch a fleet, on one run. They share no code with the monitor. */
final class FleetRivals {
  /** The weights of a new reading that the moving average is tried with. */
  private static final double[] WEIGHTS =
      DoubleStream.iterate(1, weight -> weight / 1.25).limit(32).toArray();

  private final FleetScenario scenario;
  private final FleetWorld world;
  private final double[] latest;
  private final double[][] averages;
  private final long[] counts;
  private long turn;

  /**
   * The sums of squared errors of the mean and the median of the latest readings, and of each
   * moving average.
   */
  double meanError;

  double medianError;
  final double[] averageErrors = new double[WEIGHTS.length];

  FleetRivals(FleetScenario scenario, FleetWorld world) {
    this.scenario = scenario;
    this.world = world;
    latest = new double[scenario.probeCount()];
    Arrays.fill(latest, Double.NaN);
    averages = new double[scenario.sites()][WEIGHTS.length];
    counts = new long[scenario.sites()];
  }

  /**
   * Reads every probe. One that does not answer is left out, which spares these rivals a dead
   * probe's last word.
   */
  void readAll() {
    Arrays.setAll(latest, world::reading);
  }

  /** Polls the next site, and there the next probe, for the moving average. */
  void poll() {
    int site = (int) (turn % scenario.sites());
    int probe = (int) (turn++ / scenario.sites() % scenario.probes().size());
    double value = world.poll(site, site * scenario.probes().size() + probe);
    if (!Double.isNaN(value)) {
      counts[site]++;
      for (int index = 0; index < WEIGHTS.length; index++) {
        averages[site][index] +=
            Math.max(WEIGHTS[index], 1.0 / (double) counts[site]) * (value - averages[site][index]);
      }
    }
  }

  void judge() {
    int each = scenario.probes().size();
    for (int site = 0; site < scenario.sites(); site++) {
      double[] own =
          Arrays.stream(latest, site * each, (site + 1) * each)
              .filter(Double::isFinite)
              .sorted()
              .toArray();
      double truth = world.truth(site);
      meanError += square(Arrays.stream(own).average().orElse(0) - truth);
      medianError +=
          square(
              (own.length == 0 ? 0 : (own[own.length / 2] + own[(own.length - 1) / 2]) / 2)
                  - truth);
      for (int index = 0; index < WEIGHTS.length; index++) {
        averageErrors[index] += square(averages[site][index] - truth);
      }
    }
  }
}
