package dev.soar.files.internal;

import dev.soar.model.internal.Readings;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * One reading or a summary of several, and the line that gave it.
 *
 * @param time as the file writes it, or empty
 * @param id what tells its row from others with the same values, or empty
 * @param against in a comparison, the arm that came second; else empty
 */
public record Rating(
    long line,
    String arm,
    String source,
    Readings readings,
    String time,
    String id,
    String against) {
  public Rating(long line, String arm, String source, Readings readings, String time, String id) {
    this(line, arm, source, readings, time, id, "");
  }

  boolean isComparison() {
    return !against.isEmpty();
  }

  /** The rating, and for a comparison also the same as the second arm would tell it. */
  Stream<Rating> sides() {
    return isComparison()
        ? Stream.of(
            this,
            new Rating(
                line,
                /* arm= */ against,
                source,
                new Readings(readings.count(), 1 - readings.mean(), readings.variance()),
                time,
                id,
                /* against= */ arm))
        : Stream.of(this);
  }

  public double reward() {
    return readings.mean();
  }

  Rating named(UnaryOperator<String> arms, String otherSource) {
    return new Rating(
        line,
        arms.apply(arm),
        otherSource,
        readings,
        time,
        id,
        isComparison() ? arms.apply(against) : "");
  }

  Rating with(Readings other) {
    return new Rating(line, arm, source, other, time, id, against);
  }
}
