package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Intervals;

/**
 * Puts a gap over the control as a share of the control's mean, by Fieller's method. The interval
 * holds each ratio R for which the arm's mean is within its margin of R times the control's:
 *
 * <pre>
 * (own − R base)² ≤ m(own)² + R² m(base)²
 * </pre>
 *
 * The two margins make up that of the gap, so the interval excludes 0 just when the gap's does.
 */
final class Lifts {
  private Lifts() {}

  /**
   * Both lifts.
   *
   * @param baseShare the control's part of the gap's variance, by the two arms' counts
   * @param neverNegative whether no mean can be below 0
   */
  static Estimates.Lift of(
      Intervals.Interval gap, Intervals.Interval base, double baseShare, boolean neverNegative) {
    Intervals.Interval absolute = neverNegative ? atLeast(gap, -base.upper()) : gap;
    if (Math.abs(base.mean()) < 1e-9 * Math.abs(gap.mean()) || base.mean() == 0) {
      return new Estimates.Lift(absolute, null);
    }
    Intervals.Interval relative = relative(gap, base, baseShare);
    return new Estimates.Lift(absolute, neverNegative ? atLeast(relative, -1) : relative);
  }

  /** Everything is in units of the control's mean. The ends are NaN while that may be 0. */
  private static Intervals.Interval relative(
      Intervals.Interval gap, Intervals.Interval base, double baseShare) {
    double size = Math.abs(base.mean());
    double sign = Math.signum(base.mean());
    double mean = gap.mean() / size;
    double own = 1 + sign * (gap.lower() + gap.upper()) / 2 / size;
    double both = square((gap.upper() - gap.lower()) / 2 / size);
    double ofBase = Math.min(baseShare * both, square((base.upper() - base.lower()) / 2 / size));
    double reach =
        ofBase < 1
            ? Math.sqrt(square(own) - (1 - ofBase) * (square(own) - (both - ofBase)))
            : Double.NaN;
    double one = sign * ((own - reach) / (1 - ofBase) - 1);
    double other = sign * ((own + reach) / (1 - ofBase) - 1);
    return new Intervals.Interval(
        mean, Math.min(mean, Math.min(one, other)), Math.max(mean, Math.max(one, other)));
  }

  private static Intervals.Interval atLeast(Intervals.Interval interval, double least) {
    return least > interval.lower()
        ? new Intervals.Interval(
            interval.mean(), Math.min(interval.mean(), least), interval.upper())
        : interval;
  }
}
