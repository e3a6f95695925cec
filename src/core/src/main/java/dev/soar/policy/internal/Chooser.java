package dev.soar.policy.internal;

import dev.soar.model.internal.Query;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.RowSink;
import org.jspecify.annotations.Nullable;

/**
 * Chooses an arm and a source. What it holds must either follow from the model or be saved in its
 * row. Most policies need only an {@link ArmPolicy}, inside the {@link StandardChooser}.
 */
interface Chooser {
  /** Returns null where it cannot decide until an open decision closes. */
  @Nullable Choice choose(Query query);

  /** One arm's evidence has changed. */
  void armChanged(int arm);

  /** The model, and perhaps any of the evidence, has changed. */
  void refitted();

  /** Takes over from the chooser of the experiment's previous definition. */
  default void succeed(Chooser previous) {}

  /** Whether it has dropped this source for good. */
  default boolean pruned(int source) {
    return false;
  }

  /** Saves its row if that has changed. One that reads a row must write one when it starts. */
  void saveChangedRow(RowSink rows);

  /** Reads the row that was last saved, which may be another kind's if this kind saves none. */
  void restore(ByteReader row);
}
