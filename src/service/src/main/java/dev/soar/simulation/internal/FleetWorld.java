package dev.soar.simulation.internal;

import java.util.Objects;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * One run of a {@link FleetScenario}: each site's true value, and what each probe would read, round
 * by round.
 */
final class FleetWorld {
  /** Where every signal starts, and about which a probe's gain turns. */
  private static final double CENTRE = 8;

  private final FleetScenario scenario;
  private final UniformRandomProvider random;
  private final ZigguratSampler.NormalizedGaussian gaussian;
  private final double[] phases;
  private final double[] walked;
  private final double[] truth;

  /** Each probe's noise in standard deviations, which may linger. */
  private final double[] noise;

  private final double[] readings;
  private long round;

  FleetWorld(FleetScenario scenario, UniformRandomProvider random) {
    this.scenario = scenario;
    this.random = random;
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    phases = random.doubles(scenario.sites()).toArray();
    walked = new double[scenario.sites()];
    truth = new double[scenario.sites()];
    noise = DoubleStream.generate(gaussian::sample).limit(scenario.probeCount()).toArray();
    readings = new double[noise.length];
  }

  void nextRound() {
    round++;
    for (int site = 0; site < truth.length; site++) {
      walked[site] += Objects.requireNonNullElse(scenario.level().walk(), 0.0) * gaussian.sample();
      truth[site] =
          CENTRE + walked[site] + scenario.level().at(round, scenario.rounds(), phases[site]);
    }
    for (int probe = 0; probe < noise.length; probe++) {
      double kept = Objects.requireNonNullElse(scenario.source(probe).autocorrelation(), 0.0);
      noise[probe] = kept * noise[probe] + Math.sqrt(1 - kept * kept) * gaussian.sample();
      readings[probe] = read(scenario.source(probe), truth[scenario.siteOf(probe)], noise[probe]);
    }
  }

  double truth(int site) {
    return truth[site];
  }

  /** What a probe reads in this round, or NaN if it does not answer. */
  double reading(int probe) {
    return readings[probe];
  }

  /**
   * A further reading in this round, by any source. Only lingering noise is shared with the first.
   */
  double poll(int site, int source) {
    ScenarioSource asked = scenario.source(source);
    return read(
        asked,
        truth[site],
        asked.autocorrelation() != null && source < noise.length
            ? noise[source]
            : gaussian.sample());
  }

  private double read(ScenarioSource probe, double value, double standardNoise) {
    if (probe.silenceAt(round) > 0 && random.nextDouble() < probe.silenceAt(round)) {
      return Double.NaN;
    }
    if (probe.stuckAt() != null && probe.stuck(round)) {
      return probe.stuckAt();
    }
    if (probe.spikeRate() != null && random.nextDouble() < probe.spikeRate()) {
      return Objects.requireNonNullElse(probe.spikeValue(), -9999.0);
    }
    double reading =
        CENTRE
            + probe.response() * (value - CENTRE)
            + probe.shift()
            + Objects.requireNonNullElse(probe.drift(), 0.0)
                * (double) round
                / (double) scenario.rounds()
            + Math.sqrt(Objects.requireNonNullElse(probe.variance(), 1.0)) * standardNoise;
    Double step = probe.resolution();
    return step == null ? reading : step * Math.rint(reading / step) + 0.0;
  }
}
