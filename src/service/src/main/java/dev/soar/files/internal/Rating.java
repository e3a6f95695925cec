package dev.soar.files.internal;

import dev.soar.model.internal.Readings;

/**
 * One reading or a summary of several, and the line that gave it.
 *
 * @param time as the file writes it, or empty
 * @param id what tells its row from others with the same values, or empty
 */
public record Rating(
    long line, String arm, String source, Readings readings, String time, String id) {
  public double reward() {
    return readings.mean();
  }

  Rating named(String otherArm, String otherSource) {
    return new Rating(line, otherArm, otherSource, readings, time, id);
  }

  Rating with(Readings other) {
    return new Rating(line, arm, source, other, time, id);
  }
}
