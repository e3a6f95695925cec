package dev.soar.simulation.internal;

import dev.soar.model.internal.PaperParameters;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * The experiments of the paper, each with its claim in {@link Scenario#about}. The paper gives
 * ranges and no instances, so these are drawn once from its ranges. Its formulas' warm-up would
 * outlast every horizon, so all use the short budgets below.
 */
public final class PaperExperiments {
  /** The published algorithm and its two baselines, with the proof's widths and with tight ones. */
  public static final List<String> POLICIES =
      List.of("soar-paper", "uniform-ucb-proof", "etc-ucb-proof", "uniform-ucb", "etc-ucb");

  public static final long TAU_P = 50;
  public static final long ALPHA = 2;
  public static final long BETA = 10;

  private static final double DELTA = 0.05;
  private static final List<Integer> SIZES = List.of(5, 15, 30);

  private PaperExperiments() {}

  /** Every experiment; the one on MovieLens, in the paper's reading, only if given its ratings. */
  public static List<Scenario> scenarios(@Nullable Panel movieLens) {
    UniformRandomProvider random = RandomSource.SPLIT_MIX_64.create(1L);
    List<Scenario> scenarios = new ArrayList<>();
    for (int arms : SIZES) {
      Scenario world = gaussian(10_000, drawn(random, arms, 1, 10), List.of(5.0, 1.0, 10.0));
      PaperParameters usual = parametersFor(world, world.rounds());
      scenarios.add(
          world.forPaper(
              "paper-arms-" + arms,
              "Regret is linear in the warm-up, then flat",
              parameters(world.rounds(), usual.noiseBound(), 2, usual.nu())));
    }
    for (int sources : SIZES) {
      scenarios.add(
          claim(
              "paper-sources-" + sources,
              "The warm-up grows with the number of sources",
              gaussian(10_000, List.of(1.0, 5.0, 8.0, 6.0, 4.0), drawn(random, sources, 1, 3))));
    }
    scenarios.add(
        claim(
            "paper-one-good-source",
            "SOAR beats uniform-ucb",
            gaussian(20_000, drawn(random, 5, 0, 1), List.of(10.0, 1.0, 10.0))));
    scenarios.add(
        claim(
            "paper-near-equal-sources",
            "SOAR beats etc-ucb",
            gaussian(20_000, drawn(random, 10, 0, 1), drawn(random, 8, 1, 1.7))));
    if (movieLens != null) {
      Scenario world = movieLens.paperReading();
      scenarios.add(
          world.forPaper(
              "paper-movielens",
              "SOAR beats both baselines, and settles on the quietest rater",
              parameters(world.rounds(), 5, 1, 30)));
    }
    return List.copyOf(scenarios);
  }

  /**
   * The parameters that a user who knew the noise would give: c is the least deviation, ν is that
   * source's fourth moment, and η² σ² covers the fourth moment of the loudest.
   */
  static PaperParameters parametersFor(World world, long rounds) {
    int sources = world.sourceNames().size();
    DoubleSummaryStatistics variances =
        IntStream.range(0, sources)
            .mapToDouble(source -> Math.max(1e-20, Math.min(1e20, world.noiseVariance(source, 1))))
            .summaryStatistics();
    long warmUp = sources * (TAU_P + BETA) + world.armNames().size() * ALPHA;
    return parameters(
        Math.max(rounds, warmUp),
        Math.sqrt(3 * variances.getMax()),
        Math.sqrt(variances.getMin()),
        3 * variances.getMin() * variances.getMin());
  }

  private static PaperParameters parameters(long horizon, double bound, double cStar, double nu) {
    return new PaperParameters(DELTA, horizon, bound, cStar, nu, List.of(), TAU_P, ALPHA, BETA);
  }

  private static Scenario claim(String name, String claim, Scenario world) {
    return world.forPaper(name, claim, parametersFor(world, world.rounds()));
  }

  private static Scenario gaussian(long rounds, List<Double> means, List<Double> variances) {
    return Scenario.of(
        "paper",
        rounds,
        means,
        variances.stream().map(variance -> ScenarioSource.of(variance, 0)).toList());
  }

  private static List<Double> drawn(
      UniformRandomProvider random, int count, double least, double most) {
    return random.doubles(count, least, most).boxed().toList();
  }
}
