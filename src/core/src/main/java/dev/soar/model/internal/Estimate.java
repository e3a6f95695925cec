package dev.soar.model.internal;

/** An uncertain figure. */
public record Estimate(double mean, double variance) {
  /** Whether it lies further from 0 than the tolerance, by this many standard errors. */
  public boolean exceeds(double tolerance, double errors) {
    return Math.abs(mean) - errors * Math.sqrt(variance) > tolerance;
  }

  public Estimate times(double factor) {
    return new Estimate(mean * factor, variance * factor * factor);
  }

  /** The precision-weighted mean of this and an independent estimate of the same thing. */
  public Estimate pooledWith(Estimate other) {
    double share = variance + other.variance > 0 ? variance / (variance + other.variance) : 0.5;
    return new Estimate(mean + share * (other.mean - mean), share * other.variance);
  }
}
