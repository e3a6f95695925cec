package dev.soar.model.internal;

/**
 * What the evidence says of one arm's value.
 *
 * @param count the readings behind it; with none, the mean and the variance are only a guess
 * @param variance of the estimate, as it matters when arms are compared
 * @param pendingVariance what that will be once the open decisions are answered
 */
public record Belief(double count, double mean, double variance, double pendingVariance) {
  public boolean known() {
    return count > 0;
  }
}
