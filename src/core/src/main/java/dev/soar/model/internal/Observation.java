package dev.soar.model.internal;

import org.jspecify.annotations.Nullable;

/**
 * Readings of one arm from one source, both given by slot.
 *
 * @param draw null where no random draw of ours chose the arm
 * @param against in a comparison, the arm that came second; else -1
 */
public record Observation(
    int arm, int source, Readings readings, @Nullable Draw draw, int against, Showing showing) {
  public Observation(int arm, int source, Readings readings, @Nullable Draw draw, int against) {
    this(arm, source, readings, draw, against, Showing.UNKNOWN);
  }

  public Observation(int arm, int source, Readings readings, @Nullable Draw draw) {
    this(arm, source, readings, draw, -1);
  }

  public Observation(int arm, int source, Readings readings) {
    this(arm, source, readings, null);
  }

  public Observation shown(Showing how) {
    return new Observation(arm, source, readings, draw, against, how);
  }

  /** The reading, or the mean of several. */
  public double value() {
    return readings.mean();
  }
}
