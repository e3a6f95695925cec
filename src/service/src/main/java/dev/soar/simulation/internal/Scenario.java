package dev.soar.simulation.internal;

import static dev.soar.simulation.internal.Checks.eachWithin;
import static dev.soar.simulation.internal.Checks.forEachArm;
import static dev.soar.simulation.internal.Checks.require;
import static dev.soar.simulation.internal.Checks.requireWithin;

import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Presentation;
import dev.soar.model.internal.PaperParameters;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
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
 * @param joinsAt for each arm, the round at which it is added
 * @param conversionDelay if set, only rewards other than 0 are sent, after an exponential delay
 *     with this mean: one for all arms, or one for each
 * @param timeout the rounds after which such a decision expires as 0
 * @param baskets for each arm, the mean worth of a conversion, which is log-normal with {@code
 *     basketSpread}
 * @param slate the length of each decision's ranked list
 * @param seen for each place of it, the chance that it is seen: 1 by default
 * @param feedback {@code value} (the default), or {@code comparison}, in which a source prefers the
 *     first arm when gain × the gap in means + offset + noise is positive
 */
public record Scenario(
    String name,
    @Nullable String about,
    long rounds,
    List<Double> means,
    List<ScenarioSource> sources,
    @Nullable Integer delay,
    @Nullable String rewards,
    @Nullable Double degreesOfFreedom,
    @Nullable Long changeAt,
    @Nullable List<Double> meansAfter,
    @Nullable Level level,
    @Nullable List<Long> joinsAt,
    @Nullable List<Double> conversionDelay,
    @Nullable Long timeout,
    @Nullable List<Double> baskets,
    @Nullable Double basketSpread,
    @Nullable Integer slate,
    @Nullable List<Double> seen,
    @Nullable String feedback,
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

  public Scenario {
    require(rounds >= 1, "rounds must be 1 or more, but is " + rounds);
    require(means != null && !means.isEmpty(), "means must list at least one arm's mean");
    require(sources != null && !sources.isEmpty(), "sources must list at least one source");
    require(
        rewards == null || REWARDS.contains(rewards),
        "rewards must be one of %s, but is \"%s\"".formatted(String.join(", ", REWARDS), rewards));
    means = checkedMeans("means", means, rewards);
    for (ScenarioSource source : sources) {
      require(source != null, "sources must not hold an empty entry; write {} for a plain source");
      require(source.varianceAfter() == null || changeAt != null, "varianceAfter needs changeAt");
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
    joinsAt = forEachArm("joinsAt", joinsAt, means.size(), 0, 1e18);
    require(
        joinsAt == null || Collections.min(joinsAt) <= 1,
        "joinsAt must have an arm that is there from the start, at 0");
    if (conversionDelay != null && conversionDelay.size() == 1) {
      conversionDelay = Collections.nCopies(means.size(), conversionDelay.get(0));
    }
    conversionDelay = forEachArm("conversionDelay", conversionDelay, means.size(), 0, 1e9);
    require(
        (conversionDelay == null) == (timeout == null), "conversionDelay and timeout go together");
    require(
        conversionDelay == null || delay == null, "give delay or conversionDelay, and not both");
    requireWithin("timeout", timeout, 1, 1e6);
    baskets = forEachArm("baskets", baskets, means.size(), 0, 1e30);
    require(
        baskets == null || BERNOULLI.equals(rewards), "baskets needs \"rewards\": \"bernoulli\"");
    require(basketSpread == null || baskets != null, "basketSpread needs baskets");
    requireWithin("basketSpread", basketSpread, 0, 5);
    if (seen != null) {
      seen = eachWithin("seen", seen, 0, 1);
      slate = slate == null ? seen.size() : slate;
      require(
          seen.size() == slate,
          "seen must have %d numbers, one for each place of the slate, but has %d"
              .formatted(slate, seen.size()));
      List<Double> falling = seen.stream().sorted(Comparator.reverseOrder()).toList();
      require(
          seen.equals(falling) && !seen.isEmpty() && seen.get(0) > 0,
          "seen must start above 0, and never rise from one place to the next");
    }
    requireWithin("slate", slate, 1, Limits.SLATE);
    require(
        slate == null || conversionDelay == null, "give slate or conversionDelay, and not both");
    if (Presentation.of(null, feedback, Map.of(), false).comparison()) {
      require(!BERNOULLI.equals(rewards), "comparisons take no \"rewards\": \"bernoulli\"");
      require(level == null, "comparisons take no level, as it would move both arms alike");
      require(conversionDelay == null, "comparisons take no conversionDelay: give delay");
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
  public static Scenario of(
      String name, long rounds, List<Double> means, List<ScenarioSource> sources) {
    return new Scenario(
        name, null, rounds, means, sources, null, null, null, null, null, null, null, null, null,
        null, null, null, null, null, null, null, null, null, null, null, null, null, null);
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
        level,
        joinsAt,
        conversionDelay,
        timeout,
        baskets,
        basketSpread,
        slate,
        seen,
        feedback,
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
    double mean = meansAt(round).get(arm);
    if (compares()) {
      return mean;
    }
    double shift =
        sources.stream()
            .filter(source -> source.sound(round))
            .mapToDouble(
                source ->
                    source.shift()
                        + (source.gain() == null ? 0 : (source.gain() - 1) * (mean - centre())))
            .average()
            .orElse(0);
    return (mean + shift) * basket(arm);
  }

  @Override
  public double bestValue(long round) {
    return IntStream.range(0, means.size())
        .filter(arm -> hasJoined(arm, round))
        .mapToDouble(arm -> trueValue(arm, round))
        .max()
        .orElseThrow();
  }

  @Override
  public Episode start(long length, UniformRandomProvider random) {
    return new ScenarioEpisode(this, (arm, round) -> meansAt(round).get(arm), length, random);
  }

  @Override
  public boolean compares() {
    return "comparison".equals(feedback);
  }

  /**
   * The tolerance as an experiment takes it. For comparisons that is in log-odds, of which a normal
   * deviation is worth at least 1.6.
   */
  public @Nullable Double experimentTolerance() {
    if (tolerance == null || !compares()) {
      return tolerance;
    }
    return tolerance
        * 1.6
        * sources.stream()
            .mapToDouble(
                source ->
                    Math.abs(source.response())
                        / Math.max(tolerance, Math.sqrt(variance(source, 1)) + 1e-9))
            .average()
            .orElseThrow();
  }

  @Override
  public Scenario scenario() {
    return this;
  }

  @Override
  public List<Double> positions() {
    return seen != null ? seen : Collections.nCopies(Objects.requireNonNullElse(slate, 0), 1.0);
  }

  @Override
  public double noiseVariance(int source, long round) {
    return isBernoulli()
        ? meansAt(round).stream().mapToDouble(rate -> rate * (1 - rate)).average().orElseThrow()
        : variance(sources.get(source), round);
  }

  @Override
  public int quietestSource(long round) {
    int quietest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int source = 0; source < sources.size(); source++) {
      ScenarioSource candidate = sources.get(source);
      if (candidate.sound(round)
          && candidate.resolution() == null
          && blur(candidate, round) < least) {
        least = blur(candidate, round);
        quietest = source;
      }
    }
    return quietest;
  }

  @Override
  public long nextChange(long round) {
    return Stream.concat(
            Stream.ofNullable(changeAt), Stream.ofNullable(joinsAt).flatMap(List::stream))
        .filter(change -> change > round)
        .min(Comparator.naturalOrder())
        .orElse(Long.MAX_VALUE);
  }

  @Override
  public boolean hasJoined(int arm, long round) {
    return joinsAt == null || joinsAt.get(arm) <= round;
  }

  @Override
  public boolean moves() {
    return level != null || sources.stream().anyMatch(source -> source.drift() != null);
  }

  @Override
  public double cost(int source) {
    return Objects.requireNonNullElse(sources.get(source).cost(), 1.0);
  }

  @Override
  public int rewardDelay() {
    return delay == null ? 0 : delay;
  }

  boolean isBernoulli() {
    return BERNOULLI.equals(rewards);
  }

  boolean isStudent() {
    return STUDENT_T.equals(rewards);
  }

  /** The value about which a source's gain turns. */
  double centre() {
    return means.stream().mapToDouble(mean -> mean).average().orElseThrow();
  }

  double basket(int arm) {
    return baskets == null ? 1 : baskets.get(arm);
  }

  List<Double> meansAt(long round) {
    return meansAfter != null && changed(round) ? meansAfter : means;
  }

  double variance(ScenarioSource source, long round) {
    Double after = source.varianceAfter();
    return after != null && changed(round)
        ? after
        : Objects.requireNonNullElse(source.variance(), 1.0);
  }

  /** A judge is as good as its noise and its lean are small beside its gain. */
  private double blur(ScenarioSource source, long round) {
    return compares()
        ? (variance(source, round) + source.shift() * source.shift())
            / (source.response() * source.response())
        : variance(source, round);
  }

  private boolean changed(long round) {
    return changeAt != null && round >= changeAt;
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(number -> prefix + number).toList();
  }

  private static List<Double> checkedMeans(
      String key, List<Double> means, @Nullable String rewards) {
    boolean rates = BERNOULLI.equals(rewards);
    return eachWithin(key, means, rates ? 0 : -1e40, rates ? 1 : 1e40);
  }
}
