package dev.soar.policy.internal;

import dev.soar.model.internal.Draw;
import org.jspecify.annotations.Nullable;

/**
 * A policy's answer.
 *
 * @param probability the chance that this arm had of being chosen, after eligibility and floors
 * @param reason one of a few constant words, such as {@code explore-arms}
 */
public record Choice(int arm, int source, double probability, String reason, @Nullable Draw draw) {
  /** A choice that no verdict can rest on as a draw. */
  public Choice(int arm, int source, double probability, String reason) {
    this(arm, source, probability, reason, null);
  }
}
