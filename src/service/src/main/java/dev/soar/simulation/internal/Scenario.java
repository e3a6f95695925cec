package dev.soar.simulation.internal;

import dev.soar.model.internal.PaperParameters;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.TSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * A made-up problem. The components are the keys of a scenario file, and null is a key left out.
 * Those from {@code halfLife} on are settings of the experiment that is run on it.
 *
 * @param about a line for people
 * @param means each arm's true mean
 * @param delay the rounds between a decision and its reward
 * @param rewards {@code gaussian} (the default), {@code bernoulli}, or {@code student-t} for heavy
 *     tails
 * @param degreesOfFreedom of {@code student-t} noise: above 2, and 3 by default
 * @param changeAt the round from which {@code meansAfter} and each {@code varianceAfter} hold
 */
public record Scenario(
    String name,
    @Nullable String about,
    long rounds,
    List<Double> means,
    List<Source> sources,
    @Nullable Integer delay,
    @Nullable String rewards,
    @Nullable Double degreesOfFreedom,
    @Nullable Long changeAt,
    @Nullable List<Double> meansAfter,
    @Nullable Long halfLife,
    @Nullable Double floor,
    @Nullable Double minReward,
    @Nullable Double maxReward,
    @Nullable Double budget,
    @Nullable Double confidence,
    @Nullable Double tolerance,
    @Nullable Boolean stopOnWinner,
    @Nullable PaperParameters paper)
    implements World {

  private static final String BERNOULLI = "bernoulli";
  private static final String STUDENT_T = "student-t";
  private static final List<String> REWARDS = List.of("gaussian", BERNOULLI, STUDENT_T);
  private static final int MAX_DELAY = 10_000;

  /**
   * One simulated source. A span of rounds includes its first and excludes its last.
   *
   * @param variance of its noise: 1 by default, and unused for {@code bernoulli} rewards
   * @param offset what it adds to every mean
   * @param stuckAt the value that it repeats from {@code stuckFrom} until {@code stuckUntil}
   * @param silence its chance of not answering, from {@code silentFrom} until {@code silentUntil}
   * @param spikeRate its chance of reading {@code spikeValue}, which is -9999 by default
   * @param cost the price of asking it, 1 by default
   */
  public record Source(
      @Nullable Double variance,
      @Nullable Double offset,
      @Nullable Double stuckAt,
      @Nullable Long stuckFrom,
      @Nullable Long stuckUntil,
      @Nullable Double silence,
      @Nullable Long silentFrom,
      @Nullable Long silentUntil,
      @Nullable Double spikeRate,
      @Nullable Double spikeValue,
      @Nullable Double cost,
      @Nullable Double varianceAfter) {

    public Source {
      requireWithin("variance", variance, 0, 1e60);
      requireWithin("varianceAfter", varianceAfter, 0, 1e60);
      requireWithin("offset", offset, -1e40, 1e40);
      requireWithin("stuckAt", stuckAt, -1e50, 1e50);
      requireWithin("spikeValue", spikeValue, -1e50, 1e50);
      requireWithin("silence", silence, 0, 1);
      requireWithin("spikeRate", spikeRate, 0, 1);
      require(cost == null || (cost > 0 && cost <= 1e50), "cost must be above 0, but is " + cost);
      requireSpan("stuck", stuckFrom, stuckUntil, "stuckAt", stuckAt);
      requireSpan("silent", silentFrom, silentUntil, "silence", silence);
      require(spikeValue == null || spikeRate != null, "spikeValue needs spikeRate");
    }

    /** A sound source. */
    public static Source of(double variance, double offset) {
      return new Source(
          variance, offset, null, null, null, null, null, null, null, null, null, null);
    }

    private boolean stuck(long round) {
      return stuckAt != null && within(round, stuckFrom, stuckUntil);
    }

    private double silenceAt(long round) {
      return silence != null && within(round, silentFrom, silentUntil) ? silence : 0;
    }

    private boolean sound(long round) {
      return !stuck(round) && silenceAt(round) < 1;
    }

    private double shift() {
      return offset == null ? 0 : offset;
    }

    private static boolean within(long round, @Nullable Long from, @Nullable Long until) {
      return (from == null || round >= from) && (until == null || round < until);
    }

    private static void requireSpan(
        String fault, @Nullable Long from, @Nullable Long until, String key, @Nullable Double set) {
      require(
          set != null || (from == null && until == null),
          "%sFrom and %sUntil need %s".formatted(fault, fault, key));
      require(from == null || from >= 0, fault + "From must be a round, but is " + from);
      require(
          until == null || until > (from == null ? 0 : from),
          "%sUntil must come after %sFrom, but is %d".formatted(fault, fault, until));
    }
  }

  public Scenario {
    require(rounds >= 1, "rounds must be 1 or more, but is " + rounds);
    require(means != null && !means.isEmpty(), "means must list at least one arm's mean");
    require(sources != null && !sources.isEmpty(), "sources must list at least one source");
    require(
        rewards == null || REWARDS.contains(rewards),
        "rewards must be one of %s, but is \"%s\"".formatted(String.join(", ", REWARDS), rewards));
    means = checkedMeans("means", means, rewards);
    for (Source source : sources) {
      require(source != null, "sources must not hold an empty entry; write {} for a plain source");
      require(source.varianceAfter == null || changeAt != null, "varianceAfter needs changeAt");
    }
    sources = List.copyOf(sources);
    require(
        delay == null || (delay >= 0 && delay <= MAX_DELAY),
        "delay must be between 0 and " + MAX_DELAY + " rounds, but is " + delay);
    if (degreesOfFreedom != null) {
      require(STUDENT_T.equals(rewards), "degreesOfFreedom needs \"rewards\": \"student-t\"");
      require(
          degreesOfFreedom > 2 && Double.isFinite(degreesOfFreedom),
          "degreesOfFreedom must be above 2, but is " + degreesOfFreedom);
    }
    require(changeAt == null || changeAt >= 1, "changeAt must be a round, but is " + changeAt);
    if (meansAfter != null) {
      require(changeAt != null, "meansAfter needs changeAt");
      require(
          meansAfter.size() == means.size(),
          "meansAfter must have %d means, but has %d".formatted(means.size(), meansAfter.size()));
      meansAfter = checkedMeans("meansAfter", meansAfter, rewards);
    }
    require(halfLife == null || halfLife >= 1, "halfLife must be 1 or more, but is " + halfLife);
    require(budget == null || budget > 0, "budget must be above 0, but is " + budget);
    require(
        minReward == null || maxReward == null || minReward <= maxReward,
        "minReward must not be above maxReward");
    require(
        confidence == null || (confidence >= 0.5 && confidence < 1),
        "confidence must be at least 0.5 and below 1, but is " + confidence);
    requireWithin("floor", floor, 0, 1);
    requireWithin("tolerance", tolerance, 0, 1e50);
  }

  /** Gaussian noise, and every other key left out. */
  public static Scenario of(String name, long rounds, List<Double> means, List<Source> sources) {
    return new Scenario(
        name, null, rounds, means, sources, null, null, null, null, null, null, null, null, null,
        null, null, null, null, null);
  }

  /** The same problem under another name and description, with parameters for the paper. */
  Scenario forPaper(String newName, String claim, PaperParameters parameters) {
    return new Scenario(
        newName,
        claim,
        rounds,
        means,
        sources,
        delay,
        rewards,
        degreesOfFreedom,
        changeAt,
        meansAfter,
        halfLife,
        floor,
        minReward,
        maxReward,
        budget,
        confidence,
        tolerance,
        stopOnWinner,
        parameters);
  }

  @Override
  public List<String> armNames() {
    return numbered("arm-", means.size());
  }

  @Override
  public List<String> sourceNames() {
    return numbered("source-", sources.size());
  }

  @Override
  public long defaultRounds() {
    return rounds;
  }

  @Override
  public double trueValue(int arm, long round) {
    return meansAt(round).get(arm) + meanOffset(round);
  }

  @Override
  public double bestValue(long round) {
    return Collections.max(meansAt(round)) + meanOffset(round);
  }

  @Override
  public OptionalDouble read(int arm, int source, long round, UniformRandomProvider random) {
    Source asked = sources.get(source);
    double silence = asked.silenceAt(round);
    if (silence > 0 && random.nextDouble() < silence) {
      return OptionalDouble.empty();
    }
    if (asked.stuckAt != null && asked.stuck(round)) {
      return OptionalDouble.of(asked.stuckAt);
    }
    if (asked.spikeRate != null && random.nextDouble() < asked.spikeRate) {
      return OptionalDouble.of(asked.spikeValue == null ? -9999 : asked.spikeValue);
    }
    double mean = meansAt(round).get(arm) + asked.shift();
    if (BERNOULLI.equals(rewards)) {
      return OptionalDouble.of(random.nextDouble() < mean ? 1 : 0);
    }
    return OptionalDouble.of(mean + Math.sqrt(variance(asked, round)) * unitNoise(random));
  }

  @Override
  public double noiseVariance(int source, long round) {
    return BERNOULLI.equals(rewards)
        ? meansAt(round).stream().mapToDouble(rate -> rate * (1 - rate)).average().orElseThrow()
        : variance(sources.get(source), round);
  }

  @Override
  public int quietestSource(long round) {
    int quietest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int source = 0; source < sources.size(); source++) {
      Source candidate = sources.get(source);
      if (candidate.sound(round) && variance(candidate, round) < least) {
        least = variance(candidate, round);
        quietest = source;
      }
    }
    return quietest;
  }

  @Override
  public long nextChange(long round) {
    return changeAt != null && round < changeAt ? changeAt : Long.MAX_VALUE;
  }

  @Override
  public double cost(int source) {
    Double cost = sources.get(source).cost;
    return cost == null ? 1 : cost;
  }

  @Override
  public int rewardDelay() {
    return delay == null ? 0 : delay;
  }

  private double unitNoise(UniformRandomProvider random) {
    if (!STUDENT_T.equals(rewards)) {
      return ZigguratSampler.NormalizedGaussian.of(random).sample();
    }
    double degrees = degreesOfFreedom == null ? 3 : degreesOfFreedom;
    return TSampler.of(random, degrees).sample() * Math.sqrt((degrees - 2) / degrees);
  }

  private boolean changed(long round) {
    return changeAt != null && round >= changeAt;
  }

  private List<Double> meansAt(long round) {
    return meansAfter != null && changed(round) ? meansAfter : means;
  }

  private double variance(Source source, long round) {
    if (source.varianceAfter != null && changed(round)) {
      return source.varianceAfter;
    }
    return source.variance == null ? 1 : source.variance;
  }

  private double meanOffset(long round) {
    return sources.stream()
        .filter(source -> source.sound(round))
        .mapToDouble(Source::shift)
        .average()
        .orElse(0);
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(number -> prefix + number).toList();
  }

  private static List<Double> checkedMeans(
      String key, List<Double> means, @Nullable String rewards) {
    boolean rates = BERNOULLI.equals(rewards);
    for (Double mean : means) {
      require(mean != null, key + " must hold only numbers");
      requireWithin("each of " + key, mean, rates ? 0 : -1e40, rates ? 1 : 1e40);
    }
    return List.copyOf(means);
  }

  private static void requireWithin(String key, @Nullable Double value, double least, double most) {
    if (value != null && !(value >= least && value <= most)) {
      throw new IllegalArgumentException(
          "%s must be between %s and %s, but is %s".formatted(key, least, most, value));
    }
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
