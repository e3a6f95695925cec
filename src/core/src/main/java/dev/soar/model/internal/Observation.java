package dev.soar.model.internal;

/** Readings of one arm from one source, both given by slot. */
public record Observation(int arm, int source, Readings readings) {
  /** The reading, or the mean of several. */
  public double value() {
    return readings.mean();
  }
}
