package dev.soar.simulation.internal;

import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.TSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** One run of a {@link Scenario}: its level, and each source's lingering noise. */
final class ScenarioEpisode implements World.Episode {
  private final Scenario scenario;
  private final Means means;
  private final long rounds;
  private final UniformRandomProvider random;
  private final ZigguratSampler.NormalizedGaussian gaussian;
  private final double centre;
  private final double phase;
  private double walked;
  private long walkedUntil;

  /** For each source, its latest noise in standard deviations, and the round of that or 0. */
  private final double[] noise;

  private final long[] noiseAt;

  /** An arm's mean in a round, before the level and the source have their say. */
  @FunctionalInterface
  interface Means {
    double of(int arm, long round);
  }

  ScenarioEpisode(Scenario scenario, Means means, long rounds, UniformRandomProvider random) {
    this.means = means;
    this.scenario = scenario;
    this.rounds = rounds;
    this.random = random;
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    centre = scenario.centre();
    phase = scenario.level() == null ? 0 : random.nextDouble();
    noise = new double[scenario.sources().size()];
    noiseAt = new long[noise.length];
  }

  @Override
  public OptionalDouble read(int arm, int source, long round) {
    ScenarioSource asked = scenario.sources().get(source);
    double silence = asked.silenceAt(round);
    if (silence > 0 && random.nextDouble() < silence) {
      return OptionalDouble.empty();
    }
    if (asked.stuckAt() != null && asked.stuck(round)) {
      return OptionalDouble.of(asked.stuckAt());
    }
    if (asked.spikeRate() != null && random.nextDouble() < asked.spikeRate()) {
      return OptionalDouble.of(Objects.requireNonNullElse(asked.spikeValue(), -9999.0));
    }
    double value = means.of(arm, round) * scale(round) + addedLevel(round);
    double mean =
        (asked.gain() == null ? value : centre + asked.gain() * (value - centre)) + asked.shift();
    mean += asked.drift() == null ? 0 : asked.drift() * round / rounds;
    double reading =
        scenario.isBernoulli()
            ? (random.nextDouble() < mean ? worth(arm) : 0)
            : mean + Math.sqrt(scenario.variance(asked, round)) * noise(source, round);
    Double step = asked.resolution();
    return OptionalDouble.of(step == null ? reading : step * Math.rint(reading / step) + 0.0);
  }

  @Override
  public OptionalDouble read(int arm, int source, long round, int position) {
    return random.nextDouble() < scenario.positions().get(position)
        ? read(arm, source, round)
        : OptionalDouble.of(0);
  }

  /** Here the offset leans toward the first place, and the noise is that of the whole verdict. */
  @Override
  public OptionalDouble compare(int first, int second, int source, long round) {
    ScenarioSource asked = scenario.sources().get(source);
    double silence = asked.silenceAt(round);
    if (silence > 0 && random.nextDouble() < silence) {
      return OptionalDouble.empty();
    }
    if (asked.stuckAt() != null && asked.stuck(round)) {
      return OptionalDouble.of(asked.stuckAt());
    }
    if (asked.spikeRate() != null && random.nextDouble() < asked.spikeRate()) {
      return OptionalDouble.of(random.nextInt(2));
    }
    List<Double> values = scenario.meansAt(round);
    double lead =
        asked.response() * (values.get(first) - values.get(second))
            + asked.shift()
            + (asked.drift() == null ? 0 : asked.drift() * round / rounds)
            + Math.sqrt(scenario.variance(asked, round)) * noise(source, round);
    Double step = asked.resolution();
    return OptionalDouble.of((1 + Math.signum(step == null ? lead : Math.rint(lead / step))) / 2);
  }

  @Override
  public double addedLevel(long round) {
    return scenario.isBernoulli() ? 0 : level(round);
  }

  @Override
  public double scale(long round) {
    return scenario.isBernoulli() ? Math.max(0, 1 + level(round)) : 1;
  }

  private double level(long round) {
    Level level = scenario.level();
    if (level == null) {
      return 0;
    }
    if (level.walk() != null && round > walkedUntil) {
      walked += level.walk() * Math.sqrt((double) (round - walkedUntil)) * gaussian.sample();
      walkedUntil = round;
    }
    return level.at(round, rounds, phase) + walked;
  }

  private double worth(int arm) {
    Double spread = scenario.basketSpread();
    return scenario.basket(arm)
        * (spread == null ? 1 : StrictMath.exp(spread * gaussian.sample() - spread * spread / 2));
  }

  /** An AR(1) process, stepped at once over the rounds in which the source was not asked. */
  private double noise(int source, long round) {
    Double correlation = scenario.sources().get(source).autocorrelation();
    if (correlation == null) {
      return freshNoise();
    }
    double kept =
        noiseAt[source] == 0
            ? 0
            : StrictMath.pow(correlation, (double) Math.abs(round - noiseAt[source]));
    noise[source] = kept * noise[source] + Math.sqrt(1 - kept * kept) * freshNoise();
    noiseAt[source] = round;
    return noise[source];
  }

  private double freshNoise() {
    if (!scenario.isStudent()) {
      return gaussian.sample();
    }
    double degrees = Objects.requireNonNullElse(scenario.degreesOfFreedom(), 3.0);
    return TSampler.of(random, degrees).sample() * Math.sqrt((degrees - 2) / degrees);
  }
}
