package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Learners;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of an experiment.
 *
 * @param costs the price of asking each of {@code sources}, in the same order
 * @param seed fixes the random choices; it is read once, when the experiment starts
 */
public record Definition(
    String id,
    List<String> arms,
    List<String> sources,
    List<Double> costs,
    Strategy strategy,
    @Nullable Long seed,
    Schedule schedule,
    RewardRules rewards,
    Design design) {

  public static final String DEFAULT_SOURCE = "default";

  /** An experiment that is no A/B test. */
  public Definition(
      String id,
      List<String> arms,
      List<String> sources,
      List<Double> costs,
      Strategy strategy,
      @Nullable Long seed,
      Schedule schedule,
      RewardRules rewards) {
    this(id, arms, sources, costs, strategy, seed, schedule, rewards, Design.NONE);
  }

  public Definition {
    // Thousands of experiments often have the same arms, and then hold one copy of each name.
    arms = arms.stream().map(String::intern).toList();
    sources = sources.stream().map(String::intern).toList();
    costs = List.copyOf(costs);
  }

  /**
   * Refuses a definition that a live experiment cannot run. Only input is checked: a definition
   * that was stored loads as it is, so a later release may tighten a limit.
   */
  public Definition checked() {
    checkSettings();
    design.check(this);
    Learners.validate(problem());
    return this;
  }

  /** The part of {@link #checked} that holds whatever the policy is. */
  public void checkSettings() {
    strategy.check();
    schedule.check();
    rewards.check();
    Names.check("id", id);
    if (id.contains("/") || id.contains("\\") || id.equals(".") || id.equals("..")) {
      throw new Refusal(
          Kind.INVALID,
          "id " + Names.quote(id) + " is used in URLs, so it cannot have a slash or be . or ..");
    }
    checkNames("arm", arms, Limits.ARMS);
    checkNames("source", sources, Limits.SOURCES);
    if (sources.stream().mapToInt(Names::encodedSize).sum() > Limits.SOURCE_NAME_BYTES) {
      throw new Refusal(Kind.LIMIT, "the sources' names together are past the limit of 256 KiB");
    }
    for (int i = 0; i < sources.size(); i++) {
      if (!(costs.get(i) >= 1e-12 && costs.get(i) <= 1e12)) {
        throw new Refusal(
            Kind.INVALID,
            "the cost of source %s must be above 0 (from 1e-12 to 1e12), but is %s"
                .formatted(Names.quote(sources.get(i)), costs.get(i)));
      }
    }
  }

  /** An experiment that decides on request, with every default and sources that each cost 1. */
  public static Definition of(String id, List<String> arms, List<String> sources) {
    return new Definition(
        id,
        arms,
        sources,
        Collections.nCopies(sources.size(), 1.0),
        Strategy.of(Strategy.DEFAULT_POLICY),
        null,
        Schedule.ON_REQUEST,
        RewardRules.NONE);
  }

  /** Each source's cost in order, from the costs that were given by name. */
  public static List<Double> costsOf(List<String> sources, Map<String, Double> costs) {
    Set<String> known = Set.copyOf(sources);
    for (String source : costs.keySet()) {
      if (!known.contains(source)) {
        throw new IllegalArgumentException(
            "costs names %s, which is not a source (sources: %s)"
                .formatted(Names.quote(source), Names.list(sources)));
      }
    }
    return sources.stream().map(source -> costs.getOrDefault(source, 1.0)).toList();
  }

  public Definition with(Schedule other) {
    return new Definition(id, arms, sources, costs, strategy, seed, other, rewards, design);
  }

  /** The problem as a new experiment poses it, where each slot is a declared position. */
  public Problem problem() {
    return problem(positions(arms), positions(sources));
  }

  Problem problem(List<Integer> armSlots, List<Integer> sourceSlots) {

    return new Problem(armSlots, sourceSlots, costs, strategy, schedule.stopOnWinner(), range());
  }

  /** The valid range holds for each reward, and so not for a sum of them. */
  RewardRange range() {
    return design.combine() == Combine.SUM
        ? new RewardRange(null, null, rewards.missing())
        : new RewardRange(rewards.min(), rewards.max(), rewards.missing());
  }

  private static List<Integer> positions(List<String> names) {
    return IntStream.range(0, names.size()).boxed().toList();
  }

  private static void checkNames(String kind, List<String> names, int limit) {
    if (names.isEmpty()) {
      throw new Refusal(Kind.INVALID, kind + "s must name at least one " + kind);
    }
    if (names.size() > limit) {
      throw new Refusal(
          Kind.LIMIT, "there are %d %ss, and the limit is %d".formatted(names.size(), kind, limit));
    }
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      Names.check(kind, name);
      if (!seen.add(name)) {
        throw new Refusal(Kind.INVALID, kind + " " + Names.quote(name) + " is listed twice");
      }
    }
  }
}
