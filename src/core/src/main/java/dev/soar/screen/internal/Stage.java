package dev.soar.screen.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Receipt;
import org.jspecify.annotations.Nullable;

/** One step between a reading's arrival and the model. {@link Screen} runs them in order. */
interface Stage {
  /** Returns the single reading to hand on, changed or not, or null to set it aside. */
  @Nullable Observation pass(Observation seen);

  /** Sees readings that are learned without screening, such as a summary of many. */
  default void bypassed(Observation seen) {}

  /** Sees a reading that passed every stage, once the model has it. */
  default void learned(Observation seen) {}

  /** How the reading that it has just set aside went into the comparisons, if at all. */
  default Receipt receipt() {
    return Receipt.IGNORED;
  }
}
