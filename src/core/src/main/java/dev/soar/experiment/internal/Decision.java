package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which arm to try and which source to ask.
 *
 * @param incarnation tells this experiment from every other, one deleted under the same id included
 * @param round counts the experiment's decisions from 1
 * @param probability NaN for an exposure that stated none
 * @param choices how many arms were eligible
 * @param eligibleArms those arms, where a request narrowed them. Until the decision closes, a long
 *     list is empty here: see {@link EligibleLists}
 * @param requestId null for a decision of the closed loop
 * @param draw null unless a verdict can rest on how its arm was drawn
 * @param marks the bits of its {@link Mark}s
 * @param trace its request's trace context
 */
public record Decision(
    String experiment,
    long incarnation,
    long round,
    Member arm,
    Member source,
    double probability,
    String reason,
    long decidedAt,
    long expiresAt,
    int choices,
    @Nullable List<Member> eligibleArms,
    @Nullable String requestId,
    @Nullable String unit,
    @Nullable Draw draw,
    int marks,
    @Nullable String trace,
    Details details) {
  /** The reason of a decision that repeats the arm which its unit was given earlier. */
  public static final String STICKY = "sticky";

  public static final String HOLDOUT = "holdout";
  public static final String WINNER = "winner";
  public static final String EXTERNAL = "external";

  /** What sets a decision apart. The bits are part of the stored format. */
  enum Mark {
    /** It is learned in its turn, by {@link Windows}. */
    WINDOWED(1),
    /** Its unit has had a decision before. */
    REPEAT(2),
    /** It stays open until its deadline, and its rewards are combined. */
    COMBINED(4),
    /** The learner does not count it as open. */
    UNCOUNTED(8),
    /** A guardrail has moved its unit, whose rewards still belong to its first arm. */
    MOVED(16),

    /** It was made for goal monitor, so the learner knows nothing of it. */
    MONITORING(32),
    /** It has a context. */
    CONTEXT(64);

    final int bit;

    Mark(int bit) {
      this.bit = bit;
    }

    int when(boolean holds) {
      return holds ? bit : 0;
    }
  }

  boolean has(Mark mark) {
    return (marks & mark.bit) != 0;
  }

  boolean windowed() {
    return has(Mark.WINDOWED);
  }

  boolean isRepeatVisit() {
    return has(Mark.REPEAT) || reason.equals(STICKY);
  }

  boolean isHeldOut() {
    return reason.equals(HOLDOUT);
  }

  /** Whether the policy and the verdicts learn from it. */
  boolean steers() {
    return !isHeldOut() && !reason.equals(WINNER) && !has(Mark.MOVED);
  }

  Decision withEligibleArms(@Nullable List<Member> arms) {
    return new Decision(
        experiment,
        incarnation,
        round,
        arm,
        source,
        probability,
        reason,
        decidedAt,
        expiresAt,
        choices,
        arms,
        requestId,
        unit,
        draw,
        marks,
        trace,
        details);
  }

  Decision with(Details other) {
    return new Decision(
        experiment,
        incarnation,
        round,
        arm,
        source,
        probability,
        reason,
        decidedAt,
        expiresAt,
        choices,
        eligibleArms,
        requestId,
        unit,
        draw,
        marks,
        trace,
        other);
  }

  boolean isSlate() {
    return !details.slate().isEmpty();
  }

  Decision withTrace(@Nullable String context) {
    return new Decision(
        experiment,
        incarnation,
        round,
        arm,
        source,
        probability,
        reason,
        decidedAt,
        expiresAt,
        choices,
        eligibleArms,
        requestId,
        unit,
        draw,
        marks,
        context,
        details);
  }

  /** An estimate of the heap that it holds while it is open, with its encoded copy, in bytes. */
  int footprint() {
    return 180
        + footprintOf(requestId)
        + footprintOf(unit)
        + footprintOf(trace)
        + (draw == null ? 0 : 100)
        + (eligibleArms == null ? 0 : 40 + 5 * eligibleArms.size())
        + 110 * details.slate().size();
  }

  private static int footprintOf(@Nullable String text) {
    return text == null ? 0 : 45 + 2 * text.length();
  }

  public String id() {
    return idPrefix(incarnation) + round;
  }

  static String idPrefix(long incarnation) {
    return Long.toHexString(incarnation) + "-";
  }
}
