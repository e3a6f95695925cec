package dev.soar.model.internal;

import org.jspecify.annotations.Nullable;

/**
 * How an experiment wants to learn.
 *
 * @param policy a policy's name
 * @param paper the parameters of {@code soar-paper}
 * @param floor the least probability of each eligible arm, or 0
 * @param halfLife the number of readings after which evidence counts half, or 0 to keep it all
 * @param confidence the level of the intervals and of the stopping rule
 * @param tolerance how far below the best arm a winner may be, in the reward's unit
 */
public record Strategy(
    String policy,
    boolean minimize,
    @Nullable PaperParameters paper,
    double floor,
    long halfLife,
    double confidence,
    double tolerance) {

  public static final String DEFAULT_POLICY = "soar";
  public static final String CONTEXTUAL_POLICY = "soar-contextual";
  public static final double DEFAULT_CONFIDENCE = 0.95;

  /** Refuses a setting that is out of its range. */
  public void check() {
    if (!(floor >= 0 && floor <= 1)) {
      throw new IllegalArgumentException("floor must be between 0 and 1, but is " + floor);
    }
    if (halfLife < 0) {
      throw new IllegalArgumentException(
          "halfLife must be a positive number of readings, but is " + halfLife);
    }
    if (!(confidence >= 0.5 && confidence < 1)) {
      throw new IllegalArgumentException(
          "confidence must be at least 0.5 and below 1, such as 0.95, but is " + confidence);
    }
    if (!(tolerance >= 0 && tolerance <= Readings.MAX_MAGNITUDE)) {
      throw new IllegalArgumentException("tolerance must be 0 or more, but is " + tolerance);
    }
  }

  /** Whether decisions depend on their requests' contexts. */
  public boolean contextual() {
    return policy.equals(CONTEXTUAL_POLICY);
  }

  /** For a learner that only measures, and never chooses. */
  public static Strategy measuring(boolean minimize, long halfLife, double confidence) {
    return new Strategy(DEFAULT_POLICY, minimize, null, 0, halfLife, confidence, 0);
  }

  /** The named policy, maximizing, with every default. */
  public static Strategy of(String policy) {
    return new Strategy(policy, false, null, 0, 0, DEFAULT_CONFIDENCE, 0);
  }
}
