package dev.soar.experiment.internal;

import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Readings;
import org.jspecify.annotations.Nullable;

/**
 * How a decision ended, or a reading that nobody asked for.
 *
 * @param decision null for an unsolicited reading
 * @param readings what was learned, if anything
 * @param time the reading's own, if it has one
 * @param current in a monitor, its arm's value once that was learned
 * @param details with no context where that is private
 * @param position in the list of those details, or -1
 */
public record Outcome(
    String experiment,
    Kind kind,
    @Nullable Decision decision,
    Member arm,
    Member source,
    @Nullable Readings readings,
    long settledAt,
    @Nullable Long time,
    Intervals.@Nullable Interval current,
    Details details,
    int position) {
  /** The outcome of one plain arm. */
  public Outcome(
      String experiment,
      Kind kind,
      @Nullable Decision decision,
      Member arm,
      Member source,
      @Nullable Readings readings,
      long settledAt,
      @Nullable Long time,
      Intervals.@Nullable Interval current) {
    this(
        experiment,
        kind,
        decision,
        arm,
        source,
        readings,
        settledAt,
        time,
        current,
        Details.NONE,
        -1);
  }

  /** The chance that the arm had of its place, or NaN. */
  public double probability() {
    return position >= 0
        ? details.slate().get(position).place().probability()
        : decision == null ? Double.NaN : decision.probability();
  }

  /** Lower-cased, these names are part of the contract of the outcomes topic. */
  public enum Kind {
    REWARDED,
    EXPIRED,
    /** Its reward was outside the valid range. */
    DISCARDED,
    UNSOLICITED,
    /** Its caller gave up waiting, so its arm was never shown. */
    WITHDRAWN
  }
}
