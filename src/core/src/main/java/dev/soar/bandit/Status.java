package dev.soar.bandit;

import dev.soar.experiment.internal.Names;
import dev.soar.model.internal.Insights;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a {@link Bandit} had learned at one moment. */
public final class Status {
  private final dev.soar.experiment.internal.Status taken;

  Status(dev.soar.experiment.internal.Status taken) {
    this.taken = taken;
  }

  /** Why it makes no more decisions, or null while it does. */
  public @Nullable String whyFinished() {
    return taken.reason();
  }

  /** The decisions made. */
  public long rounds() {
    return taken.rounds();
  }

  /** The readings received. */
  public long rewards() {
    return taken.rewards();
  }

  /** The decisions that timed out. */
  public long expired() {
    return taken.expired();
  }

  /** The decisions that await a reward. */
  public long open() {
    return taken.open();
  }

  /**
   * The decisions that no interval or winner counts yet, because their window or an earlier one is
   * open.
   */
  public long pending() {
    return taken.pending();
  }

  /** What a reader should know about these figures, as sentences. */
  public List<String> notes() {
    return taken.notes();
  }

  /** What the decisions have cost. */
  public double spent() {
    return taken.spent();
  }

  /** The arm to recommend now, or null before any reading. */
  public @Nullable String bestArm() {
    return taken.bestArm();
  }

  /** The arm that is shown to be best at the confidence level, or null while none is. */
  public @Nullable String winner() {
    return taken.winner();
  }

  /** In declared order. */
  public List<ArmStatus> arms() {
    return IntStream.range(0, taken.arms().size())
        .mapToObj(
            at ->
                new ArmStatus(
                    taken.arms().get(at),
                    taken.estimates().arms().get(at),
                    taken.current(taken.estimates().arms().get(at))))
        .toList();
  }

  /** In declared order. */
  public List<SourceStatus> sources() {
    return IntStream.range(0, taken.sources().size())
        .mapToObj(
            at -> new SourceStatus(taken.sources().get(at), taken.estimates().sources().get(at)))
        .toList();
  }

  /** The rewards for units that had no open window, once they have waited for one in vain. */
  public long unmatched() {
    return taken.test().unmatched();
  }

  /** Each arm's figures for a metric, in declared order. */
  public List<ArmStatus> metric(String id) {
    int position =
        taken.definition().design().metrics().stream()
            .map(metric -> metric.id())
            .toList()
            .indexOf(id);
    if (position < 0) {
      throw new IllegalArgumentException("there is no metric " + Names.quote(id));
    }
    return IntStream.range(0, taken.arms().size())
        .mapToObj(
            at ->
                new ArmStatus(
                    taken.arms().get(at), taken.test().metrics().get(position).arms().get(at)))
        .toList();
  }

  /** The arms that a guardrail has stopped, each with the reason. */
  public Map<String, String> barred() {
    Map<String, String> reasons = new LinkedHashMap<>();
    IntStream.range(0, taken.arms().size())
        .forEach(
            at ->
                taken
                    .test()
                    .barred()
                    .get(at)
                    .ifPresent(reason -> reasons.put(taken.arms().get(at), reason)));
    return reasons;
  }

  /**
   * How much more a unit has earned under the bandit than in the holdout, or null while that is
   * unknown.
   */
  public @Nullable Interval liftOverHoldout() {
    var holdout = taken.test().holdout();
    return holdout == null ? null : new ArmStatus("", holdout.bandit()).lift();
  }

  /**
   * Under {@code soar-contextual}: the fields that change which arm is best, each with the reward
   * that a decision owes to it. The most important is first.
   */
  public Map<String, Double> features() {
    Map<String, Double> features = new LinkedHashMap<>();
    insights().features().forEach(feature -> features.put(feature.name(), feature.importance()));
    return features;
  }

  /** Under {@code soar-contextual}: conditions on the context, as text, each with its best arm. */
  public Map<String, String> segments() {
    Map<String, String> segments = new LinkedHashMap<>();
    insights()
        .segments()
        .forEach(segment -> segments.put(segment.when(), taken.nameOf(segment.arm())));
    return segments;
  }

  /**
   * Under {@code soar-contextual}: how much better a decision has done than the best single arm
   * would have. Null while that is unknown.
   */
  public @Nullable Interval gainOverBestArm() {
    return Interval.of(insights().gain());
  }

  /**
   * With a slate: how much each place is seen, as a share of the first. One that is not yet known
   * is null.
   */
  public List<@Nullable Interval> positions() {
    return insights().positions().stream().<@Nullable Interval>map(Interval::of).toList();
  }

  private Insights insights() {
    return Objects.requireNonNullElse(taken.estimates().insights(), Insights.NONE);
  }

  @Override
  public String toString() {
    return "%d rounds, best arm %s, winner %s: %s".formatted(rounds(), bestArm(), winner(), arms());
  }
}
