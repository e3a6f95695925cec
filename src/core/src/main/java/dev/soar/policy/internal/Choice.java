package dev.soar.policy.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Place;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A policy's answer.
 *
 * @param probability the chance that this arm had of being chosen, after eligibility and floors
 * @param reason one of a few constant words, such as {@code explore-arms}
 * @param against in a comparison, the arm to show second; else -1
 * @param slate the ranked list that starts with the arm, or empty
 */
public record Choice(
    int arm,
    int source,
    double probability,
    String reason,
    @Nullable Draw draw,
    int against,
    List<Place> slate) {
  public Choice(
      int arm, int source, double probability, String reason, @Nullable Draw draw, int against) {
    this(arm, source, probability, reason, draw, against, List.of());
  }

  public Choice(int arm, int source, double probability, String reason, @Nullable Draw draw) {
    this(arm, source, probability, reason, draw, -1);
  }

  /** A choice that no verdict can rest on as a draw. */
  public Choice(int arm, int source, double probability, String reason) {
    this(arm, source, probability, reason, null);
  }
}
