package dev.soar.simulation.internal;

/**
 * One arm's part in the value of a target policy, which would have played it with chance π in a
 * trial where the log drew it with chance p. A draw with reward r weighs w = π / p, and m is what
 * earlier trials predicted of r.
 *
 * <pre>
 * self-normalised = Σ w r / Σ w
 * doubly robust   = (Σ π m + Σ w (r − m)) / Σ π
 * </pre>
 */
final class WeightedArm {
  /** A share of the weight that is too small to miss. */
  private static final double NEGLIGIBLE = 0.005;

  /** Σ π, over every trial. */
  double mass;

  /** Σ w over every draw, with a reading or not. It is {@link #mass} on average. */
  double drawnWeight;

  long readings;
  private double predicted;
  private double weight;
  private double squaredWeight;
  private double squaredDrawnWeight;
  private double correction;
  private double squaredCorrection;

  // Rewards are summed about the first, so that a large common part cannot swamp their spread.
  private double origin;
  private double weighted;
  private double squareWeighted;
  private double squareWeightedSquares;

  void offer(double chance, double prediction) {
    mass += chance;
    predicted += chance * prediction;
  }

  void draw(double drawWeight) {
    drawnWeight += drawWeight;
    squaredDrawnWeight += drawWeight * drawWeight;
  }

  void read(double drawWeight, double reward, double prediction) {
    if (readings++ == 0) {
      origin = reward;
    }
    double lift = drawWeight * (reward - origin);
    double surprise = drawWeight * (reward - prediction);
    weight += drawWeight;
    squaredWeight += drawWeight * drawWeight;
    weighted += lift;
    squareWeighted += drawWeight * lift;
    squareWeightedSquares += lift * lift;
    correction += surprise;
    squaredCorrection += surprise * surprise;
  }

  /**
   * By how many standard errors the draws' weights are over their expected sum. Far below 0, the
   * log gave the target's choices no chance in some contexts. Far above, its probabilities are
   * wrong.
   *
   * @param trials how many the mass was spread over
   */
  double excessWeight(long trials) {
    double excess = drawnWeight - mass;
    return Math.abs(excess) < NEGLIGIBLE * mass
        ? 0
        : excess
            / Math.sqrt(
                Math.max(
                    mass * mass / trials, squaredDrawnWeight - drawnWeight * drawnWeight / trials));
  }

  /** How many equally weighted readings these are worth. */
  double effectiveReadings() {
    return readings == 0 ? 0 : weight * weight / squaredWeight;
  }

  double selfNormalised() {
    return origin + weighted / weight;
  }

  double doublyRobust() {
    return (predicted + correction * drawsPerReading()) / mass;
  }

  /**
   * The weighted residuals alone say too little where a few draws hold most of the weight, so this
   * is at least what the noise would give.
   */
  double selfNormalisedVariance(double noiseVariance) {
    double mean = weighted / weight;
    double residuals =
        squareWeightedSquares - 2 * mean * squareWeighted + mean * mean * squaredWeight;
    return Math.max(residuals / (weight * weight), noiseVariance / effectiveReadings());
  }

  /**
   * Where the arm was all but never drawn, the estimate rests on the prediction, whose error no
   * residual shows. So this is at least the self-normalised variance.
   */
  double doublyRobustVariance(double noiseVariance) {
    double scale = drawsPerReading() / mass;
    return Math.max(squaredCorrection * scale * scale, selfNormalisedVariance(noiseVariance));
  }

  /** The readings stand in for the draws that brought none. */
  private double drawsPerReading() {
    return drawnWeight / weight;
  }
}
