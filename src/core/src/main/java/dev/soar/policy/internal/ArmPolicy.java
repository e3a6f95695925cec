package dev.soar.policy.internal;

import dev.soar.model.internal.Beliefs;

/**
 * A rule that shares one decision among the eligible arms. {@link StandardChooser} does the rest:
 * the floor, the draw, the logged probability and the choice of source.
 *
 * <p>A policy is never saved, so whatever it holds must follow from the beliefs. A new one is made
 * whenever the problem changes.
 */
@FunctionalInterface
public interface ArmPolicy {
  Shares shares(Beliefs beliefs);

  /** One arm's belief has changed. */
  default void armChanged(int arm) {}

  /** Every belief may have changed. */
  default void refitted() {}

  /** Whether its weights are slow to work out, so that one set should serve several decisions. */
  default boolean reusesWeights() {
    return false;
  }
}
