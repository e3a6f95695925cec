package dev.soar.experiment.internal;

/** The test of whether an arm's exposures fit their stated probabilities. */
public final class SampleRatio {
  /** The standard errors that show a mismatch. It is high, since it is looked at all the time. */
  public static final double MISMATCH = 4.5;

  private static final int LEAST_EXPOSURES = 100;

  private SampleRatio() {}

  /**
   * By how many standard errors it is off. The variance is for the expected count, since the
   * observed one may be far too small.
   *
   * @param weight Σ 1/p over the arm's exposures
   * @param variance Σ (1 − p)/p² over the same
   */
  public static double error(long allExposures, double weight, double variance) {
    double all = (double) allExposures;
    return allExposures < LEAST_EXPOSURES || weight == 0
        ? 0
        : Math.abs(weight - all) / Math.sqrt(variance * all / weight + 1);
  }
}
