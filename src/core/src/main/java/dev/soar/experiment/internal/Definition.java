package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Learners;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    Design design,
    FleetPlan fleet,
    Presentation presentation) {
  public static final String DEFAULT_SOURCE = "default";

  /** An experiment whose decisions are one plain arm. */
  public Definition(
      String id,
      List<String> arms,
      List<String> sources,
      List<Double> costs,
      Strategy strategy,
      @Nullable Long seed,
      Schedule schedule,
      RewardRules rewards,
      Design design,
      FleetPlan fleet) {
    this(
        id,
        arms,
        sources,
        costs,
        strategy,
        seed,
        schedule,
        rewards,
        design,
        fleet,
        Presentation.NONE);
  }

  /** The same, for one that is no A/B test and no fleet. */
  public Definition(
      String id,
      List<String> arms,
      List<String> sources,
      List<Double> costs,
      Strategy strategy,
      @Nullable Long seed,
      Schedule schedule,
      RewardRules rewards) {
    this(id, arms, sources, costs, strategy, seed, schedule, rewards, Design.NONE, FleetPlan.NONE);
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
    presentation.check(this);
    design.check(this);
    fleet.check(this);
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

  /** The sources of a definition that lists none. */
  public static List<String> defaultSources(boolean discover) {
    return discover ? List.of() : List.of(DEFAULT_SOURCE);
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
    return new Definition(
        id, arms, sources, costs, strategy, seed, other, rewards, design, fleet, presentation);
  }

  public Definition with(Presentation other) {
    return new Definition(
        id, arms, sources, costs, strategy, seed, schedule, rewards, design, fleet, other);
  }

  /** The names of the keys that some kind of experiment has no use for, as far as they are set. */
  Set<String> keysSet() {
    return Stream.of(
            Map.entry("policy " + strategy.policy(), true),
            Map.entry("goal monitor", fleet.monitor()),
            Map.entry("stopOnWinner", schedule.stopOnWinner()),
            Map.entry("stickyFor", !schedule.stickyFor().isZero()),
            Map.entry("tolerance", strategy.tolerance() > 0),
            Map.entry("floor", strategy.floor() > 0),
            Map.entry("halfLife", strategy.halfLife() > 0),
            Map.entry("missingReward", rewards.missing() != null),
            Map.entry("minReward", rewards.min() != null),
            Map.entry("maxReward", rewards.max() != null),
            Map.entry("control", design.control() != null),
            Map.entry("holdout", design.holdout() > 0),
            Map.entry("combine", design.combine() != null),
            Map.entry("metrics", !design.metrics().isEmpty()),
            Map.entry("serveWinner", design.serveWinner()),
            Map.entry("currency", design.currency() != null),
            Map.entry("reach", !fleet.reach().isEmpty()),
            Map.entry("staleAfter", !fleet.staleAfter().isZero()),
            Map.entry("slate", presentation.slate() > 0))
        .filter(Map.Entry::getValue)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** Refuses the first of these keys that is among those set. */
  static void refuseAny(Set<String> set, String why, String... keys) {
    for (String key : keys) {
      Refusal.unless(!set.contains(key), () -> why + ", so it takes no " + key);
    }
  }

  /** The problem as a new experiment poses it, where each slot is a declared position. */
  public Problem problem() {
    return problem(positions(arms), positions(sources));
  }

  Problem problem(List<Integer> armSlots, List<Integer> sourceSlots) {

    // A learner needs an arm and a source. Until they are discovered, it has one that is never
    // chosen.
    Problem problem =
        new Problem(
            arms.isEmpty() ? List.of(0) : armSlots,
            sources.isEmpty() ? List.of(0) : sourceSlots,
            sources.isEmpty() ? List.of(1.0) : costs,
            strategy,
            schedule.stopOnWinner(),
            range());
    problem =
        presentation.equals(Presentation.NONE)
            ? problem
            : problem.withOffer(presentation.inSlots(arms, armSlots));
    if (fleet.reach().isEmpty() && fleet.reference() == null) {
      return problem;
    }
    Map<String, Integer> slotOfArm = new HashMap<>();
    IntStream.range(0, arms.size()).forEach(at -> slotOfArm.put(arms.get(at), armSlots.get(at)));
    Map<Integer, Set<Integer>> confined = new HashMap<>();
    for (int position = 0; position < sources.size(); position++) {
      List<String> own = fleet.reach().get(sources.get(position));
      Set<Integer> slots =
          own == null ? null : own.stream().map(slotOfArm::get).collect(Collectors.toSet());
      if (slots != null && slots.size() < arms.size()) {
        confined.put(sourceSlots.get(position), slots);
      }
    }
    return problem.withFleet(
        confined,
        fleet.reference() == null ? -1 : sourceSlots.get(sources.indexOf(fleet.reference())));
  }

  /** Whether it still lacks an arm or a source to decide about. */
  boolean isEmpty() {
    return arms.size() < (presentation.comparison() ? 2 : 1) || sources.isEmpty();
  }

  /** Whether each reading is a measurement as it comes, and not a part of a window. */
  boolean takesEveryReading() {
    return rewards.missing() == null && design.combine() == null;
  }

  /** The valid range holds for each reward, and so not for a sum of them. */
  RewardRange range() {
    return design.combine() == Combine.SUM
        ? new RewardRange(null, null, rewards.missing())
        : new RewardRange(rewards.min(), rewards.max(), rewards.missing());
  }

  /**
   * An estimate of the heap that its payloads, features and reach hold, here and in its {@link
   * #problem}, in bytes. It visits them all.
   */
  long footprint() {
    return design.payloads().entrySet().stream()
            .mapToLong(it -> 110 + Names.heapSize(it.getKey()) + Names.heapSize(it.getValue()))
            .sum()
        + presentation.features().values().stream().mapToLong(it -> 150 + it.byteCount()).sum()
        + fleet.reach().values().stream().mapToLong(own -> 350 + 150L * own.size()).sum();
  }

  private static List<Integer> positions(List<String> names) {
    return IntStream.range(0, names.size()).boxed().toList();
  }

  private void checkNames(String kind, List<String> names, int limit) {
    if (names.isEmpty() && !fleet.discover()) {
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
