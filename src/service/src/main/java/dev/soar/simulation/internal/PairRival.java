package dev.soar.simulation.internal;

import dev.soar.model.internal.Observation;
import dev.soar.policy.internal.Choice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The rivals for comparisons. All fit a plain Bradley–Terry model, in which every judge is alike.
 * {@code random-pairs} asks any judge about any pair. {@code thompson} asks any judge about the top
 * arms of two posterior draws, and {@code oracle} asks the best judge about those.
 */
final class PairRival implements Rival.Rule {
  static final List<String> NAMES = List.of("random-pairs", "thompson", "oracle");

  /** The prior precision of a strength. */
  private static final double PRIOR = 1;

  /** The answers between two sweeps of the whole fit, which cost more than single steps. */
  private static final int SWEEP_EVERY = 20;

  private final String name;
  private final World world;
  private final UniformRandomProvider random;
  private final ZigguratSampler.NormalizedGaussian gaussian;
  private final double[] strengths;
  private final double[] precisions;

  /** For each arm, by opponent: its games and its wins. */
  private final List<Map<Integer, double[]>> records = new ArrayList<>();

  private int arms;
  private long answers;

  PairRival(String name, World world, int arms, UniformRandomProvider random) {
    this.name = name;
    this.world = world;
    this.arms = arms;
    this.random = random;
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
    strengths = new double[world.armNames().size()];
    precisions = new double[strengths.length];
    Arrays.fill(precisions, PRIOR);
    world.armNames().forEach(arm -> records.add(new HashMap<>()));
  }

  @Override
  public Choice choose(long round) {
    int first = draw(-1);
    int judge =
        name.equals("oracle")
            ? world.quietestSource(round)
            : random.nextInt(world.sourceNames().size());
    int second = draw(first);
    return random.nextBoolean() ? Rival.ask(first, judge, second) : Rival.ask(second, judge, first);
  }

  @Override
  public void learned(Observation seen) {
    count(seen.arm(), seen.against(), seen.value());
    count(seen.against(), seen.arm(), 1 - seen.value());
    step(seen.arm());
    step(seen.against());
    if (++answers % Math.max(SWEEP_EVERY, arms) == 0) {
      IntStream.range(0, arms).forEach(this::step);
    }
  }

  @Override
  public void grow(int count) {
    arms = count;
  }

  @Override
  public int leader() {
    return IntStream.range(0, arms)
        .reduce((one, other) -> strengths[other] > strengths[one] ? other : one)
        .orElseThrow();
  }

  private int draw(int taken) {
    int top = -1;
    double most = Double.NEGATIVE_INFINITY;
    boolean blind = name.equals("random-pairs");
    for (int arm = 0; arm < arms; arm++) {
      double drawn =
          blind
              ? random.nextDouble()
              : strengths[arm] + gaussian.sample() / Math.sqrt(precisions[arm]);
      if (arm != taken && drawn > most) {
        top = arm;
        most = drawn;
      }
    }
    return top;
  }

  private void count(int arm, int opponent, double won) {
    double[] record = records.get(arm).computeIfAbsent(opponent, unmet -> new double[2]);
    record[0]++;
    record[1] += won;
  }

  /** One Newton step for an arm, with the others held where they are. */
  private void step(int arm) {
    double slope = -PRIOR * strengths[arm];
    double precision = PRIOR;
    for (Map.Entry<Integer, double[]> met : records.get(arm).entrySet()) {
      double chance = 1 / (1 + StrictMath.exp(strengths[met.getKey()] - strengths[arm]));
      slope += met.getValue()[1] - met.getValue()[0] * chance;
      precision += met.getValue()[0] * chance * (1 - chance);
    }
    strengths[arm] += Math.max(-1, Math.min(1, slope / precision));
    precisions[arm] = precision;
  }
}
