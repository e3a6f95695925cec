package dev.soar.bandit;

import dev.soar.model.internal.Intervals;
import org.jspecify.annotations.Nullable;

/** An estimate within an interval at the experiment's confidence. */
public final class Interval {
  private final Intervals.Interval interval;

  private Interval(Intervals.Interval interval) {
    this.interval = interval;
  }

  static @Nullable Interval of(Intervals.@Nullable Interval interval) {
    return interval == null ? null : new Interval(interval);
  }

  public double mean() {
    return interval.mean();
  }

  /** Null while there are too few readings. */
  public @Nullable Double lower() {
    return Double.isNaN(interval.lower()) ? null : interval.lower();
  }

  public @Nullable Double upper() {
    return Double.isNaN(interval.upper()) ? null : interval.upper();
  }

  @Override
  public String toString() {
    return "%s (%s to %s)".formatted(mean(), lower(), upper());
  }
}
