package dev.soar.bandit;

import dev.soar.experiment.internal.Combine;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Design;
import dev.soar.experiment.internal.FleetPlan;
import dev.soar.experiment.internal.Presentation;
import dev.soar.experiment.internal.RewardRules;
import dev.soar.experiment.internal.Schedule;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Strategy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Bandit} is asked to do. Each method sets the key of the same name in an
 * experiment's definition, and returns these settings. They are checked when a bandit takes them.
 */
public final class Settings {
  static final String ID = "bandit";

  private final List<String> arms;
  private @Nullable List<String> sources;
  private Map<String, Double> costs = Map.of();
  private String policy = Strategy.DEFAULT_POLICY;
  private boolean minimize;
  private double floor;
  private long halfLife;
  private double confidence = Strategy.DEFAULT_CONFIDENCE;
  private double tolerance;
  private boolean stopOnWinner;
  private Duration timeout = Schedule.ON_REQUEST.timeout();
  private @Nullable Duration stickyFor;
  private @Nullable Long rounds;
  private @Nullable Double budget;
  private @Nullable Double missingReward;
  private @Nullable Double minReward;
  private @Nullable Double maxReward;
  private @Nullable Long seed;
  private @Nullable String control;
  private double holdout;
  private @Nullable String combine;
  private boolean serveWinner;
  private Map<String, String> payloads = Map.of();
  private final List<dev.soar.experiment.internal.Metric> metrics = new ArrayList<>();

  private boolean monitor;
  private Map<String, List<String>> reach = Map.of();
  private @Nullable String reference;
  private boolean discover;
  private Duration staleAfter = Duration.ZERO;

  private @Nullable Integer slate;
  private @Nullable String feedback;
  private final Map<String, Features> features = new HashMap<>();

  private Settings(List<String> arms) {
    this.arms = List.copyOf(arms);
  }

  /** These arms, one source, and every default. */
  public static Settings arms(String... names) {
    return new Settings(List.of(names));
  }

  public static Settings arms(List<String> names) {
    return new Settings(names);
  }

  /** The sensors, raters or channels to choose among. */
  public Settings sources(String... names) {
    return sources(List.of(names));
  }

  public Settings sources(List<String> names) {
    sources = List.copyOf(names);
    return this;
  }

  /** The price of asking each source. One that is left out costs 1. */
  public Settings costs(Map<String, Double> bySource) {
    costs = Map.copyOf(bySource);
    return this;
  }

  /** {@code soar}, which is the default, {@code soar-thompson} or {@code soar-contextual}. */
  public Settings policy(String name) {
    policy = name;
    return this;
  }

  /** Makes a lower reward the better one. */
  public Settings minimize() {
    minimize = true;
    monitor = false;
    return this;
  }

  /** The least probability of each eligible arm. */
  public Settings floor(double probability) {
    floor = probability;
    return this;
  }

  /** The number of readings after which evidence counts half. */
  public Settings halfLife(long readings) {
    halfLife = readings;
    return this;
  }

  /** The level of the intervals and of the winner: 0.95 by default. */
  public Settings confidence(double level) {
    confidence = level;
    return this;
  }

  /** How far below the best arm a winner may be. */
  public Settings tolerance(double value) {
    tolerance = value;
    return this;
  }

  /** Makes no more decisions once there is a winner. */
  public Settings stopOnWinner() {
    stopOnWinner = true;
    return this;
  }

  /** How long a decision waits for its reward: 30 seconds by default. */
  public Settings timeout(Duration time) {
    timeout = time;
    return this;
  }

  /** How long a unit keeps its arm: 24 hours by default. */
  public Settings stickyFor(Duration time) {
    stickyFor = time;
    return this;
  }

  /** The most decisions to make. */
  public Settings rounds(long most) {
    rounds = most;
    return this;
  }

  /** The most to spend on sources. */
  public Settings budget(double most) {
    budget = most;
    return this;
  }

  /** What a decision that expires is worth, such as 0 for no click. Unset, it teaches nothing. */
  public Settings missingReward(double value) {
    missingReward = value;
    return this;
  }

  /** The least valid reward. */
  public Settings minReward(double value) {
    minReward = value;
    return this;
  }

  /** The greatest valid reward. */
  public Settings maxReward(double value) {
    maxReward = value;
    return this;
  }

  /** Fixes the random choices, and the ids of the decisions. */
  public Settings seed(long value) {
    seed = value;
    return this;
  }

  /** The arm that lifts, guardrails and the holdout are measured from. */
  public Settings control(String arm) {
    control = arm;
    return this;
  }

  /** The share of units that always get the control, and never steer the policy. */
  public Settings holdout(double share) {
    holdout = share;
    return this;
  }

  /**
   * {@code sum}, {@code max} or {@code mean}: all of a unit's rewards within its window become one
   * reading.
   */
  public Settings combine(String way) {
    combine = way;
    return this;
  }

  /** Adds a metric, as it is now. */
  public Settings metric(Metric metric) {
    metrics.add(metric.definition());
    return this;
  }

  /** Once the test has ended with a winner, every decision is that arm. */
  public Settings serveWinner() {
    serveWinner = true;
    return this;
  }

  /** By arm, text that comes with its decisions. */
  public Settings payloads(Map<String, String> byArm) {
    payloads = Map.copyOf(byArm);
    return this;
  }

  /** Follows every arm's present value, in place of seeking the best. */
  public Settings monitor() {
    monitor = true;
    minimize = false;
    return this;
  }

  /** By source, the arms that it can read. One that is left out reads them all. */
  public Settings reach(Map<String, List<String>> armsBySource) {
    reach = Map.copyOf(armsBySource);
    return this;
  }

  /** The source that is right by definition. */
  public Settings reference(String source) {
    reference = source;
    return this;
  }

  /** Admits a new arm or source at its first reading. There may then be none to start with. */
  public Settings discover() {
    discover = true;
    return this;
  }

  /** How long a source may owe a reading before it is flagged {@code stale}. */
  public Settings staleAfter(Duration time) {
    staleAfter = time;
    return this;
  }

  /**
   * For {@code soar-contextual}: what describes an arm, so that it starts with what is known of
   * others like it.
   */
  public Settings features(String arm, Map<String, ?> fields) {
    features.put(arm, Presentation.featuresOf(arm, fields));
    return this;
  }

  /** Makes each decision a ranked list of this many arms. */
  public Settings slate(int arms) {
    slate = arms;
    return this;
  }

  /**
   * Makes each decision a pair. Its reward is 1 if the first arm is preferred, 0 if the second is,
   * and 0.5 for a tie.
   */
  public Settings comparison() {
    feedback = "comparison";
    return this;
  }

  Definition definition() {
    Presentation presentation = Presentation.of(slate, feedback, features, false);
    List<String> listed = Objects.requireNonNullElse(sources, Definition.defaultSources(discover));
    return new Definition(
            ID,
            arms,
            listed,
            Definition.costsOf(listed, costs),
            new Strategy(policy, minimize, null, floor, halfLife, confidence, tolerance),
            seed,
            new Schedule(
                0,
                timeout,
                Duration.ZERO,
                Objects.requireNonNullElse(stickyFor, presentation.defaultStickiness()),
                rounds,
                budget,
                stopOnWinner,
                false),
            new RewardRules(missingReward, minReward, maxReward),
            new Design(
                control,
                holdout,
                Combine.named("combine", combine),
                metrics,
                serveWinner,
                payloads,
                null),
            new FleetPlan(monitor, reach, reference, discover, staleAfter),
            presentation)
        .checked();
  }
}
