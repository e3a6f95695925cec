package dev.soar.simulation.internal;

import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Problem;
import dev.soar.policy.internal.ArmPolicy;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/** The policies that SOAR is compared with. They exist only in simulation. */
final class Rivals {
  /**
   * These decide from SOAR's own model, and its chooser picks their sources and keeps the floor.
   */
  private static final Map<String, Function<Problem, ArmPolicy>> ARM_POLICIES =
      Map.of("epsilon-greedy", problem -> new EpsilonGreedy());

  /** These share no code with SOAR, so that a fault in its model cannot flatter it. */
  private static final List<String> INDEPENDENT =
      List.of(
          "uniform-ucb",
          "etc-ucb",
          "thompson",
          "oracle",
          "even-split",
          "random-pairs",
          "uniform-ucb-proof",
          "etc-ucb-proof");

  /** Those that can make a ranked list. */
  static final List<String> OF_SLATES = List.of("thompson", "oracle");

  private Rivals() {}

  static List<String> names() {
    return Stream.concat(INDEPENDENT.stream(), ARM_POLICIES.keySet().stream().sorted()).toList();
  }

  static boolean isIndependent(String name) {
    return INDEPENDENT.contains(name);
  }

  static Learner create(
      String name, Problem problem, World world, PaperParameters paper, long seed) {
    Function<Problem, ArmPolicy> policy = ARM_POLICIES.get(name);
    return policy == null
        ? independent(name, problem, world, paper, seed)
        : Learners.create(problem, seed, policy);
  }

  private static Learner independent(
      String name, Problem problem, World world, PaperParameters paper, long seed) {

    UniformRandomProvider random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
    PooledMeans means = new PooledMeans(random);
    means.grow(problem.arms().size());
    if (world.compares()) {
      return new Rival(means, new PairRival(name, world, problem.arms().size(), random));
    }
    if (!world.positions().isEmpty()) {
      return new Rival(means, new SlateRival(world, name.equals("oracle"), random));
    }
    int sources = world.sourceNames().size();
    Rival.Rule rule =
        switch (name) {
          case "uniform-ucb" -> round -> Rival.ask(means.optimistic(), random.nextInt(sources));
          case "thompson" -> round -> Rival.ask(means.sampled(), random.nextInt(sources));
          case "oracle" -> round -> Rival.ask(means.sampled(), world.quietestSource(round));
          case "even-split" -> round -> Rival.ask(means.leastAsked(), random.nextInt(sources));
          case "etc-ucb" -> new SourcesFirst(means, sources);
          case "uniform-ucb-proof" -> new ProofWidths(means, world, paper, random);
          case "etc-ucb-proof" -> new ProofWidths(means, world, paper, null);
          default -> throw new IllegalArgumentException("no rival is named " + name);
        };
    return new Rival(means, rule);
  }
}
