package dev.soar.experiment.internal;

import dev.soar.model.internal.Intervals;
import dev.soar.policy.internal.Estimates;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An experiment at one moment. The estimates list arms and sources in the definition's order.
 *
 * @param reason why it has finished
 * @param rewards the readings received and learned; values learned from expiry are not among them
 * @param pending the decisions that no verdict counts yet, because they or earlier ones are open
 * @param notes what a reader should know, as sentences
 */
public record Status(
    Definition definition,
    State state,
    @Nullable String reason,
    long rounds,
    long rewards,
    long expired,
    long open,
    double spent,
    @Nullable String bestArm,
    @Nullable String winner,
    Estimates estimates,
    long pending,
    List<String> notes,
    AbTest test) {
  /**
   * What an A/B test adds.
   *
   * @param unmatched the rewards for units that had no open window
   * @param metrics in the definition's order
   * @param barred for each arm, why a guardrail has stopped it
   */
  public record AbTest(
      long unmatched,
      List<Estimates> metrics,
      List<Optional<String>> barred,
      @Nullable Holdout holdout,
      boolean servingWinner) {}

  /** The units that are held out on the control, and all the others, whose lift is over those. */
  public record Holdout(double share, Estimates.Arm heldOut, Estimates.Arm bandit) {}

  /** Lower-cased, these names are part of the contract of the status topic. */
  public enum State {
    RUNNING,
    PAUSED,
    FINISHED
  }

  /** In a monitor, an arm's estimate is of its present value. */
  public Intervals.@Nullable Interval current(Estimates.Arm arm) {
    Double mean = arm.mean();
    return mean == null || !definition.fleet().monitor()
        ? null
        : new Intervals.Interval(
            mean,
            Objects.requireNonNullElse(arm.lower(), Double.NaN),
            Objects.requireNonNullElse(arm.upper(), Double.NaN));
  }

  /**
   * For comparisons, each arm's place by its strength, from 1; else, or before it is compared,
   * null.
   */
  public List<@Nullable Integer> ranks() {
    double sign = definition.strategy().minimize() ? 1 : -1;
    double[] sorted =
        estimates.arms().stream()
            .map(Estimates.Arm::mean)
            .filter(mean -> mean != null && definition.presentation().comparison())
            .mapToDouble(mean -> sign * mean)
            .sorted()
            .toArray();
    Map<Double, Integer> rankOf = new HashMap<>();
    IntStream.range(0, sorted.length).forEach(at -> rankOf.putIfAbsent(sorted[at], at + 1));
    List<@Nullable Integer> ranks = new ArrayList<>();
    estimates
        .arms()
        .forEach(arm -> ranks.add(arm.mean() == null ? null : rankOf.get(sign * arm.mean())));
    return ranks;
  }

  /** The name of one of the estimates' arms. */
  public String nameOf(int slot) {
    return arms().get(estimates.arms().stream().map(Estimates.Arm::slot).toList().indexOf(slot));
  }

  public List<String> arms() {
    return definition.arms();
  }

  public List<String> sources() {
    return definition.sources();
  }
}
