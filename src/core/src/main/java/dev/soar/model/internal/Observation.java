package dev.soar.model.internal;

import org.jspecify.annotations.Nullable;

/**
 * Readings of one arm from one source, both given by slot.
 *
 * @param draw null where no random draw of ours chose the arm
 */
public record Observation(int arm, int source, Readings readings, @Nullable Draw draw) {
  public Observation(int arm, int source, Readings readings) {
    this(arm, source, readings, null);
  }

  /** The reading, or the mean of several. */
  public double value() {
    return readings.mean();
  }
}
