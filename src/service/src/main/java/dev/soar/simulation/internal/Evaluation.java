package dev.soar.simulation.internal;

import dev.soar.simulation.internal.Trials.Trial;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What an experiment earned in a trial, on average, and what other policies would have.
 *
 * @param trials the random draws; a unit's repeat visits are part of its one trial
 * @param earned null where no trial has a reading
 * @param arms what always playing each arm would have earned, in the trials where it was eligible
 * @param contextual null where the log has no contexts
 * @param problem why the log supports no estimate at all, if so
 */
public record Evaluation(
    String experiment,
    long trials,
    @Nullable Double earned,
    Estimate evenSplit,
    Map<String, Estimate> arms,
    @Nullable Contextual contextual,
    @Nullable String problem,
    List<String> notes) {

  public static final double CONFIDENCE = 0.95;

  /** The standard errors that an interval at that confidence spans on each side. */
  private static final double ERRORS = 1.96;

  /** An estimate within its confidence interval. */
  public record Interval(double value, double lower, double upper) {
    /** The same, with one more error that is independent of the others. */
    Interval widened(double standardError) {
      return standardError == 0
          ? this
          : new Interval(
              value,
              value - Math.hypot(value - lower, ERRORS * standardError),
              value + Math.hypot(upper - value, ERRORS * standardError));
    }
  }

  /**
   * One policy's mean reward. Both intervals are null where the log cannot support them.
   *
   * @param effectiveReadings how many equally weighted readings its readings are worth
   * @param caveat why there is no estimate, or why it is not to be leant on
   */
  public record Estimate(
      long readings,
      double effectiveReadings,
      @Nullable Interval selfNormalised,
      @Nullable Interval doublyRobust,
      @Nullable String caveat) {

    static Estimate none(long readings, String why) {
      return new Estimate(readings, 0, null, null, why);
    }

    /** For a log whose rewards are all the same. */
    static Estimate unvaried(long readings) {
      return none(
          readings, "every reward in the log is the same, so nothing shows how much they can vary");
    }

    Estimate widened(double standardError) {
      return selfNormalised == null || doublyRobust == null
          ? this
          : new Estimate(
              readings,
              effectiveReadings,
              selfNormalised.widened(standardError),
              doublyRobust.widened(standardError),
              caveat);
    }
  }

  /**
   * What {@code soar-contextual} would have earned as it learned from the log: over all of it, and
   * over its second half.
   */
  public record Contextual(Estimate whole, Estimate secondHalf) {}

  static Evaluation of(String experiment, Trials trials, BooleanSupplier seeksLeast) {
    List<Trial> draws = trials.draws;
    if (trials.problem != null
        || draws.isEmpty()
        || (trials.certain > 0 && draws.stream().allMatch(draw -> draw.decision.choices() == 1))) {
      String why =
          trials.problem != null
              ? trials.problem
              : trials.certain > 0
                  ? "its policy is deterministic, so it cannot show what another choice would have"
                      + " earned. Use the policy soar-thompson, or give the experiment a floor"
                  : "it holds no decision that was drawn at random";
      return new Evaluation(
          experiment,
          0,
          null,
          Estimate.none(0, why),
          Map.of(),
          null,
          why,
          List.copyOf(trials.notes));
    }
    SourceOffsets offsets = new SourceOffsets(trials);
    Estimator estimator = new Estimator(trials);
    Map<String, Estimate> arms = new LinkedHashMap<>();
    trials.arms.forEach(arm -> arms.put(arm, estimator.always(arm).widened(offsets.errorOf(arm))));
    List<String> notes = new ArrayList<>(trials.notes);
    if (estimator.unknownRosters() > 0) {
      notes.add(
          "Trials left out of the even split since the log does not name all their arms: %,d."
              .formatted(estimator.unknownRosters()));
    }
    Contextual contextual = null;
    if (draws.stream().anyMatch(draw -> !draw.decision.context().isEmpty())) {
      boolean minimize = seeksLeast.getAsBoolean();
      ContextualEstimator replay =
          new ContextualEstimator(trials, minimize, (trial, chances) -> {});
      Contextual found = replay.result();
      double doubt = offsets.usualError();
      contextual = new Contextual(found.whole.widened(doubt), found.secondHalf.widened(doubt));
      notes.add(
          minimize
              ? "soar-contextual sought the lowest reward."
              : "soar-contextual sought the highest reward. If less is better, pass --minimize.");
      if (replay.setAside() > 0) {
        notes.add(
            "Readings that count here, but that soar-contextual did not learn as they are far from the others: %,d. If they are real, pass --keep-outliers, and deploy it with minReward and maxReward."
                .formatted(replay.setAside()));
      }
    } else if (trials.contextual) {
      notes.add(
          "The choices seem to depend on contexts that the log does not hold, so no contextual policy is evaluated.");
    }
    OptionalDouble earned =
        draws.stream().map(Trial::reward).filter(Objects::nonNull).mapToDouble(r -> r).average();
    return new Evaluation(
        experiment,
        draws.size(),
        earned.isPresent() ? earned.getAsDouble() : null,
        estimator.evenSplit().widened(offsets.errorOfEvenSplit()),
        arms,
        contextual,
        null,
        List.copyOf(notes));
  }
}
