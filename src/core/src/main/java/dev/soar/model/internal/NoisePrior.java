package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import java.util.function.IntToDoubleFunction;

/**
 * Learns how alike the sources' noise is, and lends each the others' evidence to that degree. Most
 * log variances are normal about a common centre; a few are outliers, so that one quiet source is
 * not pulled into a crowd of loud ones.
 */
final class NoisePrior {
  /** The readings' worth of pooled variance in a source's own, against a fluke of near 0. */
  private static final double OWN_PRIOR_WEIGHT = 0.4;

  /**
   * The variance of log variances before any evidence, and how many sources that guess is worth.
   */
  private static final double SPREAD_PRIOR = 1.0;

  private static final double SPREAD_PRIOR_WEIGHT = 1.0;

  /** The prior odds that a source is unlike the rest, and the variance that this adds. */
  private static final double OUTLIER_ODDS = 0.1;

  private static final double OUTLIER_SPREAD = 5;

  /** Standard errors added to a log variance. More spares unlucky runs and costs the usual ones. */
  private static final double CAUTION = 1;

  private final double[] own;
  private final double[] logOwn;
  private final double[] error;
  private double centre;
  private double centreError;
  private double spread = SPREAD_PRIOR;

  /** Takes each source's sum of squares and degrees of freedom, and the pooled variance. */
  NoisePrior(double[] squares, double[] degrees, double pool, IntToDoubleFunction tailFactors) {
    own = new double[squares.length];
    logOwn = new double[own.length];
    error = new double[own.length];
    for (int source = 0; source < own.length; source++) {
      double tailFactor = tailFactors.applyAsDouble(source);
      double effectiveDegrees = degrees[source] / tailFactor;
      own[source] =
          (squares[source] / tailFactor + OWN_PRIOR_WEIGHT * pool)
              / (effectiveDegrees + OWN_PRIOR_WEIGHT);
      logOwn[source] = log(own[source]) + effectiveDegrees / square(effectiveDegrees + 1);
      error[source] = 2 / (effectiveDegrees + 1e-9);
    }
    learnCentre(log(pool));
    learnSpread();
    learnCentre(log(pool));
  }

  double own(int source) {
    return own[source];
  }

  /** The source's variance, raised by part of its standard error if {@code cautious}. */
  double variance(int source, boolean cautious) {
    double outlier = outlierChance(source);
    double usualWeight = spread / (spread + error[source]);
    double outlierWeight = (spread + OUTLIER_SPREAD) / (spread + OUTLIER_SPREAD + error[source]);
    double ownWeight = usualWeight + outlier * (outlierWeight - usualWeight);
    double distance = logOwn[source] - centre;
    double uncertainty =
        ownWeight * error[source]
            + square(1 - ownWeight) * centreError
            + outlier * (1 - outlier) * square((outlierWeight - usualWeight) * distance);
    return exp(centre + ownWeight * distance + (cautious ? CAUTION * Math.sqrt(uncertainty) : 0));
  }

  private double outlierChance(int source) {
    double usual = spread + error[source];
    double wide = usual + OUTLIER_SPREAD;
    double logLikelihoodRatio = square(logOwn[source] - centre) * (1 / usual - 1 / wide) / 2;
    double odds = OUTLIER_ODDS * Math.sqrt(usual / wide) * exp(logLikelihoodRatio);
    return odds / (1 + odds);
  }

  private void learnCentre(double logPool) {
    double precision = 1 / (2 + spread);
    double weighted = precision * logPool;
    for (int source = 0; source < own.length; source++) {
      double weight = 1 / (spread + error[source]);
      precision += weight;
      weighted += weight * logOwn[source];
    }
    centre = weighted / precision;
    centreError = 1 / precision;
  }

  private void learnSpread() {
    for (int pass = 0; pass < 2; pass++) {
      double explained = SPREAD_PRIOR_WEIGHT * SPREAD_PRIOR;
      double sources = SPREAD_PRIOR_WEIGHT;
      for (int source = 0; source < own.length; source++) {
        double ownWeight = spread / (spread + error[source]);
        double usual = ownWeight < 1e-6 ? 0 : 1 - outlierChance(source);
        explained += usual * square(ownWeight * (logOwn[source] - centre));
        sources += usual * ownWeight;
      }
      spread = explained / sources;
    }
  }
}
