package dev.soar.simulation.internal;

import dev.soar.comparison.internal.PairModel;
import dev.soar.comparison.internal.Ranking;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Real comparisons as a world. A judge answers as it really did about that pair, as many times as
 * it did: a few answers repeated without end would make their chance look like a lean or a taste.
 * Other answers are drawn from a fit to the whole table, which also gives each arm its true value.
 */
public final class JudgedPairs implements World {
  static final long DEFAULT_ROUNDS = 3_000;

  /** One comparison, or several alike. A value is the first arm's share of the preference. */
  public record Row(String first, String second, String judge, Readings readings) {}

  private record Asked(int first, int second, int judge) {}

  private final String name;
  private final List<String> arms;
  private final List<String> judges;
  private final Map<Asked, Answers> given = new HashMap<>();
  private final double[] strengths;
  private final double[] sharpnesses;
  private final double[] leans;

  public JudgedPairs(String name, List<Row> rows) {
    this.name = name;
    Map<String, Integer> armAt = new LinkedHashMap<>();
    Map<String, Integer> judgeAt = new LinkedHashMap<>();
    Map<Asked, List<Readings>> answers = new LinkedHashMap<>();
    for (Row row : rows) {
      Asked asked =
          new Asked(place(armAt, row.first), place(armAt, row.second), place(judgeAt, row.judge));
      answers.computeIfAbsent(asked, unseen -> new ArrayList<>()).add(row.readings);
    }
    arms = List.copyOf(armAt.keySet());
    judges = List.copyOf(judgeAt.keySet());
    PairModel model =
        new PairModel(
            new Problem(
                List.copyOf(armAt.values()),
                List.copyOf(judgeAt.values()),
                Collections.nCopies(judges.size(), 1.0),
                Strategy.of(Strategy.DEFAULT_POLICY),
                false,
                RewardRange.ANY),
            new SplittableRandom(0)::nextDouble);
    answers.forEach(
        (asked, parts) -> {
          given.put(asked, new Answers(parts));
          parts.forEach(part -> model.learn(asked.first, asked.second, asked.judge, part));
        });
    Ranking fit = model.ranking();
    strengths =
        IntStream.range(0, arms.size()).mapToDouble(arm -> fit.arm(arm).strength()).toArray();
    List<Ranking.Judge> habits = IntStream.range(0, judges.size()).mapToObj(fit::judge).toList();
    sharpnesses =
        habits.stream()
            .mapToDouble(it -> Objects.requireNonNullElse(it.sharpness(), 1.0))
            .toArray();
    leans =
        habits.stream()
            .mapToDouble(
                it ->
                    it.leans() || it.constantAnswer().isPresent()
                        ? Objects.requireNonNull(it.lean())
                        : 0)
            .toArray();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<String> armNames() {
    return arms;
  }

  @Override
  public List<String> sourceNames() {
    return judges;
  }

  @Override
  public long defaultRounds() {
    return DEFAULT_ROUNDS;
  }

  @Override
  public boolean compares() {
    return true;
  }

  @Override
  public double trueValue(int arm, long round) {
    return strengths[arm];
  }

  @Override
  public double bestValue(long round) {
    return Arrays.stream(strengths).max().orElseThrow();
  }

  @Override
  public double noiseVariance(int source, long round) {
    return Math.PI * Math.PI / 3 / Math.max(1e-6, sharpnesses[source] * sharpnesses[source]);
  }

  @Override
  public int quietestSource(long round) {
    return IntStream.range(0, judges.size())
        .reduce((one, other) -> sharpnesses[other] > sharpnesses[one] ? other : one)
        .orElseThrow();
  }

  @Override
  public Episode start(long rounds, UniformRandomProvider random) {
    Map<Asked, Long> used = new HashMap<>();
    return new Episode() {
      @Override
      public OptionalDouble read(int arm, int source, long round) {
        return OptionalDouble.empty();
      }

      @Override
      public OptionalDouble compare(int first, int second, int source, long round) {
        Asked asked = new Asked(first, second, source);
        Answers real = given.get(asked);
        return OptionalDouble.of(
            real != null && used.merge(asked, 1L, Long::sum) <= real.count()
                ? Math.max(0, Math.min(1, real.draw(random)))
                : fitted(first, second, source, random));
      }
    };
  }

  private double fitted(int first, int second, int judge, UniformRandomProvider random) {
    double logOdds = sharpnesses[judge] * (strengths[first] - strengths[second]) + leans[judge];
    return random.nextDouble() * (1 + StrictMath.exp(-logOdds)) < 1 ? 1 : 0;
  }

  private static int place(Map<String, Integer> places, String name) {
    return places.computeIfAbsent(name, unseen -> places.size());
  }
}
