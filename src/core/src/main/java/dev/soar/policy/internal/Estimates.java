package dev.soar.policy.internal;

import dev.soar.model.internal.Insights;
import dev.soar.model.internal.Intervals;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the current arms and sources, each in declared order. A figure that nothing
 * supports yet is null; every other is finite.
 *
 * @param bestArm the slot of the arm to recommend, or -1 before any reading
 * @param sourcesDisagree whether sources differ by more than their noise explains
 * @param rates whether every reading has been 0 or 1
 * @param earlierWinner the slot of an arm that won under the earlier rule and must win again, or -1
 */
public record Estimates(
    int bestArm,
    List<Arm> arms,
    List<Source> sources,
    boolean sourcesDisagree,
    List<Caveat> caveats,
    int earlierWinner,
    boolean rates,
    @Nullable Insights insights) {
  /** For a learner that knows nothing of contexts or positions. */
  public Estimates(
      int bestArm,
      List<Arm> arms,
      List<Source> sources,
      boolean sourcesDisagree,
      List<Caveat> caveats,
      int earlierWinner,
      boolean rates) {
    this(bestArm, arms, sources, sourcesDisagree, caveats, earlierWinner, rates, null);
  }

  /** Something that a reader of the estimates should know. */
  public enum Caveat {
    ARMS_NARROWED,
    ARMS_JOINED_LATE,
    NO_CONTEXTS,
    NEEDS_FLOOR,
    SOURCES_OPPOSED,
    LEVEL_MOVES,
    MEANS_AT_OWN_TIMES,
    NOT_AT_LIKE_TIMES,
    SIGN_UNCONFIRMED,
    READINGS_IN_DOUBT,
    RECURRING_VALUE_DROPPED,
    SENTINEL_LEARNED,
    GROUPS_NEVER_MET,
    JUDGES_HAVE_TASTES,
    JUDGES_UNCONFIRMED,
    JUDGES_REPEAT,
    WINNER_UNDER_EARLIER_RULE
  }

  /**
   * One arm.
   *
   * @param count its readings, those that were set aside or forgotten included
   * @param weight the share of traffic that it should get now; the weights add up to 1
   * @param pending its decisions whose windows have not closed, which its interval leaves out
   */
  public record Arm(
      int slot,
      long count,
      @Nullable Double mean,
      @Nullable Double lower,
      @Nullable Double upper,
      double chanceBest,
      double weight,
      long pending,
      @Nullable Lift lift) {}

  /**
   * An arm's gap to the control: in the reward's unit, and as a share of the control's mean. Ends
   * that are unknown are NaN.
   */
  public record Lift(Intervals.Interval absolute, Intervals.@Nullable Interval relative) {}

  /**
   * One source.
   *
   * @param count its readings, those that were set aside or forgotten included
   * @param asked the decisions that went to it
   * @param unanswered those of them that it did not answer
   * @param reason why it is not active, or what else is amiss, as a phrase for people
   */
  public record Source(
      int slot,
      long count,
      long asked,
      long unanswered,
      @Nullable Double variance,
      @Nullable Double offset,
      SourceState state,
      @Nullable String reason,
      @Nullable Double gain,
      List<String> flags) {}

  /** Whether a source is being asked. */
  public enum SourceState {
    ACTIVE,
    /** It keeps timing out, and is only probed. */
    SILENT,
    /** Its readings are not believed, and it is only probed. */
    QUARANTINED,
    /** {@code soar-paper} dropped it after preprocessing. */
    PRUNED
  }
}
