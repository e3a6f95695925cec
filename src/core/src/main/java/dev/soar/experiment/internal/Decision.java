package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which arm to try and which source to ask.
 *
 * @param incarnation tells this experiment from every other, one deleted under the same id included
 * @param round counts the experiment's decisions from 1
 * @param choices how many arms were eligible
 * @param eligibleArms those arms, where a request narrowed them. Until the decision closes, a long
 *     list is empty here: see {@link EligibleLists}
 * @param requestId null for a decision of the closed loop
 * @param draw null unless a verdict can rest on how its arm was drawn
 * @param windowed whether it is learned in its turn, by {@link Windows}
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
    boolean windowed) {

  /** The reason of a decision that repeats the arm which its unit was given earlier. */
  public static final String STICKY = "sticky";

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
        windowed);
  }

  boolean isRepeatVisit() {
    return reason.equals(STICKY);
  }

  public String id() {
    return idPrefix(incarnation) + round;
  }

  static String idPrefix(long incarnation) {
    return Long.toHexString(incarnation) + "-";
  }
}
