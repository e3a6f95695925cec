package dev.soar.simulation.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Place;
import dev.soar.policy.internal.Choice;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ChengBetaSampler;

/**
 * Thompson sampling for ranked lists of rewards from 0 to 1. Each arm has a beta belief, in which a
 * showing counts as much as its place is thought to be seen. The list is the arms with the greatest
 * draws.
 */
final class SlateRival implements Rival.Rule {
  private final World world;
  private final List<Double> seen;
  private final boolean told;
  private final UniformRandomProvider random;
  private final double[] earned;
  private final double[] shown;

  /** The oracle is told how much each place is seen, and which source to ask. */
  SlateRival(World world, boolean oracle, UniformRandomProvider random) {
    this.world = world;
    this.random = random;
    seen = oracle ? world.positions() : Collections.nCopies(world.positions().size(), 1.0);
    told = oracle;
    earned = new double[world.armNames().size()];
    shown = new double[earned.length];
  }

  @Override
  public Choice choose(long round) {
    int arms =
        (int) IntStream.range(0, earned.length).filter(arm -> world.hasJoined(arm, round)).count();
    double[] draws = new double[arms];
    Arrays.setAll(
        draws,
        arm ->
            ChengBetaSampler.of(
                    random, 1 + Math.max(0, earned[arm]), 1 + Math.max(0, shown[arm] - earned[arm]))
                .sample());
    List<Place> slate =
        IntStream.range(0, arms)
            .boxed()
            .sorted(Comparator.comparingDouble(arm -> -draws[arm]))
            .limit(seen.size())
            .map(arm -> new Place(arm, Double.NaN, 0, null))
            .toList();
    int source = told ? world.quietestSource(round) : random.nextInt(world.sourceNames().size());
    return new Choice(slate.get(0).arm(), source, Double.NaN, "rival", null, -1, slate);
  }

  @Override
  public void learned(Observation reading) {
    earned[reading.arm()] += reading.value();
    shown[reading.arm()] += seen.get(reading.showing().position());
  }
}
