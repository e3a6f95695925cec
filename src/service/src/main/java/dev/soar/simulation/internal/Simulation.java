package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Presentation;
import dev.soar.experiment.internal.RewardRules;
import dev.soar.experiment.internal.Schedule;
import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One policy on one world, run many times.
 *
 * @param rounds the most decisions in a run
 * @param seed fixes every run; under one seed, all policies draw from the same random numbers
 */
public record Simulation(World world, String policy, int runs, long rounds, long seed) {
  private static final String PAPER_POLICY = "soar-paper";
  private static final int MAX_RUNS = 1_000_000;

  public Simulation {
    if (!policies().contains(policy)) {
      throw new IllegalArgumentException(
          "policy \"%s\" is not known (policies: %s)"
              .formatted(policy, String.join(", ", policies())));
    }
    if (runs < 1 || runs > MAX_RUNS) {
      throw new IllegalArgumentException(
          "runs must be between 1 and " + MAX_RUNS + ", but is " + runs);
    }
    if (rounds < 1) {
      throw new IllegalArgumentException("rounds must be 1 or more, but is " + rounds);
    }
    rounds = Math.min(rounds, world.mostRounds());
  }

  /** The policies that are compared on a world unless others are named. */
  static List<String> usualPolicies(World world) {
    if (world.compares()) {
      return List.of("soar", "random-pairs", "thompson", "oracle");
    }
    if (!world.positions().isEmpty()) {
      return List.of(
          world.hasContexts() ? Strategy.CONTEXTUAL_POLICY : "soar", "thompson", "oracle");
    }
    return world.hasContexts()
        ? List.of(Strategy.CONTEXTUAL_POLICY, "soar", "even-split")
        : List.of("soar", "thompson", "uniform-ucb", "etc-ucb", "oracle", "even-split");
  }

  /** The product's policies, and then the rivals. */
  public static List<String> policies() {
    return Stream.concat(Learners.policies().stream(), Rivals.names().stream()).toList();
  }

  /**
   * The experiment that each run ends with, once every arm has joined. A round takes a millisecond.
   *
   * @throws IllegalArgumentException if the policy refuses the world's settings
   */
  public Definition definition() {
    Definition definition = definitionAt(Long.MAX_VALUE);
    if (!isRival()) {
      return definition.checked();
    }
    if (!world.positions().isEmpty() && !Rivals.OF_SLATES.contains(policy)) {
      throw new IllegalArgumentException(
          "it makes no ranked list (rivals that do: " + Names.list(Rivals.OF_SLATES) + ")");
    }
    if (world.compares() && !PairRival.NAMES.contains(policy)) {
      throw new IllegalArgumentException(
          "it compares no pairs (rivals that do: " + Names.list(PairRival.NAMES) + ")");
    }
    if (!world.compares() && policy.equals("random-pairs")) {
      throw new IllegalArgumentException(
          "it needs comparisons: give --feedback comparison for a panel, or set a scenario's feedback");
    }
    definition.checkSettings();
    Learners.validateFloor(definition.problem());
    return definition;
  }

  /** It is a closed loop, unless it {@link #isOnRequest}. */
  Definition definitionAt(long round) {
    Scenario scenario = world.scenario();
    Long window = window();
    int open = world.rewardDelay() + 1;
    return new Definition(
            "simulation",
            IntStream.range(0, world.armNames().size())
                .filter(arm -> world.hasJoined(arm, round))
                .mapToObj(world.armNames()::get)
                .toList(),
            world.sourceNames(),
            IntStream.range(0, world.sourceNames().size()).mapToObj(world::cost).toList(),
            strategy(scenario),
            seed,
            new Schedule(
                isOnRequest() ? 0 : open,
                Duration.ofMillis(window == null ? open : window),
                Duration.ofMillis(1),
                Duration.ZERO,
                rounds,
                scenario == null ? null : scenario.budget(),
                scenario != null && Boolean.TRUE.equals(scenario.stopOnWinner()),
                false),
            scenario == null
                ? RewardRules.NONE
                : new RewardRules(
                    window == null ? null : 0.0, scenario.minReward(), scenario.maxReward()))
        .with(new Presentation(world.positions().size(), world.compares(), Map.of(), false));
  }

  /** Each round is a request where it has a context, or only conversions are sent. */
  boolean isOnRequest() {
    return window() != null || world.hasContexts();
  }

  /** The rounds for which a conversion is awaited, or null where every reward is sent. */
  @Nullable Long window() {
    Scenario scenario = world.scenario();
    return scenario != null && !isOracle() ? scenario.timeout() : null;
  }

  /** The oracle is told the level, and gets even a conversion's absence at once. */
  boolean isOracle() {
    return policy.equals("oracle");
  }

  private boolean isRival() {
    return Rivals.names().contains(policy);
  }

  /** Whether it has intervals whose coverage can be measured. */
  boolean hasIntervals() {
    // A strength is in log-odds, in which a world has no true values.
    return !Rivals.isIndependent(policy) && !world.compares();
  }

  Learner learner(Definition definition, long runSeed) {
    return isRival()
        ? Rivals.create(policy, definition.problem(), world, paperParameters(), runSeed)
        : Learners.create(definition.problem(), runSeed);
  }

  private PaperParameters paperParameters() {
    Scenario scenario = world.scenario();
    return scenario != null && scenario.paper() != null
        ? scenario.paper()
        : PaperExperiments.parametersFor(world, rounds);
  }

  private Strategy strategy(@Nullable Scenario scenario) {
    PaperParameters paper = policy.equals(PAPER_POLICY) ? paperParameters() : null;
    if (scenario == null) {
      return new Strategy(policy, false, paper, 0, 0, Strategy.DEFAULT_CONFIDENCE, 0);
    }
    // The published algorithm has no floor and cannot forget. A comparison still shows how it
    // fares.
    return new Strategy(
        policy,
        false,
        paper,
        paper == null ? Objects.requireNonNullElse(scenario.floor(), 0.0) : 0,
        paper == null ? Objects.requireNonNullElse(scenario.halfLife(), 0L) : 0,
        Objects.requireNonNullElse(scenario.confidence(), Strategy.DEFAULT_CONFIDENCE),
        Objects.requireNonNullElse(scenario.experimentTolerance(), 0.0));
  }
}
