package dev.soar.simulation.internal;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a log whose chances depend on the context can speak for a policy. Elsewhere an arm's
 * few draws stand for all the trials. Here they stand only for contexts like their own.
 */
final class Support {
  /**
   * The standard errors by which the weights may fall short, and exceed. A shortfall is caught
   * sooner, since it is the usual fault.
   */
  private static final double SHORT = 3;

  private static final double OVER = 4.5;

  /** As a share of the wider interval. */
  private static final double MOST_APART = 0.7;

  private Support() {}

  /**
   * The estimate, unless its two methods disagree by more than either allows. On a sound log they
   * measure the same thing.
   */
  static Evaluation.Estimate ifConsistent(Evaluation.Estimate estimate) {
    Evaluation.Interval one = Objects.requireNonNull(estimate.selfNormalised());
    Evaluation.Interval other = Objects.requireNonNull(estimate.doublyRobust());
    return Math.abs(one.value() - other.value())
            > Math.max(one.upper() - one.lower(), other.upper() - other.lower()) * MOST_APART
        ? Evaluation.Estimate.none(
            estimate.readings(),
            "its two estimates disagree: the rows may be out of order of time, or a column recorded after the choice")
        : estimate;
  }

  /** Why it cannot, or null. */
  static @Nullable String objectionTo(WeightedArm part, long trials) {
    double excess = part.excessWeight(trials);
    if (excess < -SHORT) {
      return "the log hardly ever tried its choice for about %.0f%% of the requests: it needs a floor or eligibleArms, or a column was recorded after the choice. Now and then a sound log looks so by chance"
          .formatted(Math.max(1, 100 * (1 - part.drawnWeight / part.mass)));
    }
    return excess > OVER
        ? "its choices were made more often than their probabilities say: those are wrong, or a column was recorded after the choice"
        : null;
  }
}
