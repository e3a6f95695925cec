package dev.soar.local.internal;

import dev.soar.simulation.internal.World;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The demo's own problem: which site has the most oxygen, read by four unequal probes. */
public final class RiverWorld implements World {
  private static final List<String> SITES = List.of("weir", "bridge", "meadow", "outfall", "mill");
  private static final List<Double> OXYGEN = List.of(8.4, 7.9, 8.8, 6.5, 8.2);
  private static final List<String> PROBES = List.of("probe-a", "probe-b", "probe-c", "probe-d");
  private static final List<Double> NOISE = List.of(2.5, 3.0, 0.8, 2.0);
  private static final List<Double> OFFSETS = List.of(0.4, 0.0, 0.0, -0.4);

  @Override
  public String name() {
    return "river";
  }

  @Override
  public List<String> armNames() {
    return SITES;
  }

  @Override
  public List<String> sourceNames() {
    return PROBES;
  }

  @Override
  public long defaultRounds() {
    return 2_000;
  }

  @Override
  public double trueValue(int arm, long round) {
    return OXYGEN.get(arm);
  }

  @Override
  public double bestValue(long round) {
    return Collections.max(OXYGEN);
  }

  @Override
  public Episode start(long rounds, UniformRandomProvider random) {
    var gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    return (arm, source, round) ->
        OptionalDouble.of(
            OXYGEN.get(arm) + OFFSETS.get(source) + NOISE.get(source) * gaussian.sample());
  }

  @Override
  public double noiseVariance(int source, long round) {
    return NOISE.get(source) * NOISE.get(source);
  }

  @Override
  public int quietestSource(long round) {
    return NOISE.indexOf(Collections.min(NOISE));
  }
}
