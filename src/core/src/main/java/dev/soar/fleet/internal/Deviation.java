package dev.soar.fleet.internal;

import dev.soar.model.internal.Estimate;

/**
 * How one probe's readings differ from another's, or from the consensus: by offset + drift × steps
 * + gain × (level − centre), with the covariance of those three.
 */
final class Deviation {
  static final int OFFSET = 0;
  static final int DRIFT = 1;
  static final int GAIN = 2;
  static final int TERMS = 3;

  private final double[] means = new double[TERMS];
  private final double[][] covariances = new double[TERMS][TERMS];

  /** The weighted sum of the deviations of the probes at these places. */
  Deviation(Gaussian state, int[] places, double[] weights) {
    for (int term = 0; term < TERMS; term++) {
      for (int one = 0; one < places.length; one++) {
        int row = index(places[one], term);
        means[term] += weights[one] * state.mean(row);
        for (int other = 0; other < places.length; other++) {
          for (int second = 0; second < TERMS; second++) {
            covariances[term][second] +=
                weights[one] * weights[other] * state.covariance(row, index(places[other], second));
          }
        }
      }
    }
  }

  /**
   * Where a probe's term is in the calibration's state, which starts with the level and its slope.
   */
  static int index(int place, int term) {
    return 2 + TERMS * place + term;
  }

  Estimate term(int term) {
    return new Estimate(means[term], Math.max(0, covariances[term][term]));
  }

  /** The offset at the height, no further than this from the centre, where it is best known. */
  Estimate offsetWithin(double distance) {
    double height =
        covariances[GAIN][GAIN] > 0 ? -covariances[OFFSET][GAIN] / covariances[GAIN][GAIN] : 0;
    return at(0, Math.max(-distance, Math.min(distance, height)));
  }

  /** The whole deviation, this many steps ahead and this far above the centre. */
  Estimate at(double steps, double height) {
    double[] factors = {1, steps, height};
    double mean = 0;
    double variance = 0;
    for (int term = 0; term < TERMS; term++) {
      mean += factors[term] * means[term];
      for (int other = 0; other < TERMS; other++) {
        variance += factors[term] * factors[other] * covariances[term][other];
      }
    }
    return new Estimate(mean, Math.max(0, variance));
  }
}
