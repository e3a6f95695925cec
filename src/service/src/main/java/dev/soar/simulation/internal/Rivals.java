package dev.soar.simulation.internal;

import dev.soar.policy.internal.Learner;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/** The policies that SOAR is compared with. They exist only in simulation. */
final class Rivals {
  private Rivals() {}

  static List<String> names() {
    return List.of("uniform-ucb", "etc-ucb", "thompson", "oracle", "even-split");
  }

  static Learner create(String name, World world, long seed) {
    UniformRandomProvider random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
    PooledMeans means = new PooledMeans(world.armNames().size(), random);
    int sources = world.sourceNames().size();
    Rival.Rule rule =
        switch (name) {
          case "uniform-ucb" -> round -> Rival.ask(means.optimistic(), random.nextInt(sources));
          case "thompson" -> round -> Rival.ask(means.sampled(), random.nextInt(sources));
          case "oracle" -> round -> Rival.ask(means.sampled(), world.quietestSource(round));
          case "even-split" -> round -> Rival.ask(means.leastAsked(), random.nextInt(sources));
          case "etc-ucb" -> new SourcesFirst(means, sources);
          default -> throw new IllegalArgumentException("no rival is named " + name);
        };
    return new Rival(means, rule);
  }
}
