package dev.soar.policy.internal;

import org.jspecify.annotations.Nullable;

/**
 * A rule for deciding from {@link Knowledge}. What it holds must either follow from that knowledge
 * or be saved in its row. {@link Learners} lists the policies.
 */
interface Policy {

  /** As {@link Learner#choose}, but the learner counts the decision as open. */
  @Nullable Choice choose(int @Nullable [] arms, int @Nullable [] sources);

  /** One arm's evidence has changed. */
  void armChanged(int arm);

  /** The model, and perhaps any of the evidence, has changed. */
  void refitted();

  /** Takes over from the policy of the experiment's previous definition. */
  default void succeed(Policy previous) {}

  /** Whether wild readings and frozen sources are kept out of the evidence. */
  default boolean screensReadings() {
    return true;
  }

  /** Whether the policy has dropped this source for good. */
  default boolean pruned(int source) {
    return false;
  }

  /** Saves its row if that has changed. A policy that reads a row must write one when it starts. */
  default void saveChangedRow(Learner.RowSink rows) {}

  /** Reads the row that a policy of this kind last saved. */
  default void restore(ByteReader row) {}
}
