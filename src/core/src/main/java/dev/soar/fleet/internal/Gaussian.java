package dev.soar.fleet.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A multivariate normal belief, with the steps of a Kalman filter. It is written out because each
 * step touches few of the variables, which a general matrix library would not exploit.
 *
 * <pre>
 * size int, then for each variable: its mean, and its covariances up to its own, as doubles
 * </pre>
 */
final class Gaussian {
  private double[] mean = {};
  private double[][] covariance = {};

  int size() {
    return mean.length;
  }

  double mean(int index) {
    return mean[index];
  }

  double covariance(int first, int second) {
    return covariance[first][second];
  }

  /** Adds variables that are exactly 0. */
  void growTo(int size) {
    double[][] known = covariance;
    mean = Arrays.copyOf(mean, size);
    covariance = new double[size][];
    Arrays.setAll(
        covariance, row -> row < known.length ? Arrays.copyOf(known[row], size) : new double[size]);
  }

  /** Makes a variable exactly 0, or changes its unit. */
  void scale(int index, double factor) {
    mean[index] *= factor;
    for (int other = 0; other < size(); other++) {
      covariance[index][other] *= factor;
      covariance[other][index] *= factor;
    }
  }

  /** Adds an independent normal amount to a variable. */
  void disturb(int index, double by, double variance) {
    mean[index] += by;
    covariance[index][index] += variance;
  }

  /** Adds a multiple of one variable to another. */
  void addTo(int target, int source, double factor) {
    mean[target] += factor * mean[source];
    for (int other = 0; other < size(); other++) {
      covariance[target][other] += factor * covariance[source][other];
    }
    covariance[target][target] += factor * covariance[target][source];
    for (int other = 0; other < size(); other++) {
      covariance[other][target] = covariance[target][other];
    }
  }

  /** The weighted sum of the variables. */
  Estimate sum(double[] weights) {
    return new Estimate(dot(weights, mean), Math.max(0, dot(weights, covariancesWith(weights))));
  }

  /** Learns that the weighted sum, plus noise, was greater than expected by this error. */
  void observe(double[] weights, double error, double noise) {
    double[] shared = covariancesWith(weights);
    double variance = Math.max(0, dot(weights, shared)) + noise;
    for (int row = 0; row < size(); row++) {
      double gain = shared[row] / variance;
      mean[row] += gain * error;
      for (int column = 0; column <= row; column++) {
        covariance[column][row] = covariance[row][column] -= gain * shared[column];
      }
    }
  }

  /** Subtracts the weighted sum from each variable, times that variable's factor. */
  void subtractSum(double[] weights, double[] factors) {
    double[] shared = covariancesWith(weights);
    double sum = dot(weights, mean);
    double variance = dot(weights, shared);
    for (int row = 0; row < size(); row++) {
      mean[row] -= factors[row] * sum;
      for (int column = 0; column <= row; column++) {
        covariance[column][row] =
            covariance[row][column] +=
                factors[row] * (factors[column] * variance - shared[column])
                    - shared[row] * factors[column];
      }
    }
  }

  boolean isFinite() {
    return IntStream.range(0, size())
        .allMatch(at -> Double.isFinite(mean[at] + covariance[at][at]));
  }

  private double[] covariancesWith(double[] weights) {
    double[] shared = new double[size()];
    for (int row = 0; row < size(); row++) {
      for (int column = 0; weights[row] != 0 && column < size(); column++) {
        shared[column] += weights[row] * covariance[row][column];
      }
    }
    return shared;
  }

  private static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int index = 0; index < first.length; index++) {
      sum += first[index] * second[index];
    }
    return sum;
  }

  void write(ByteWriter out) {
    out.writeInt(size());
    for (int row = 0; row < size(); row++) {
      out.writeDouble(mean[row]);
      out.writeDoubles(Arrays.copyOf(covariance[row], row + 1));
    }
  }

  void read(ByteReader in) {
    growTo(in.readSize());
    for (int row = 0; row < size(); row++) {
      mean[row] = in.readDouble();
      for (int column = 0; column <= row; column++) {
        covariance[column][row] = covariance[row][column] = in.readDouble();
      }
    }
  }
}
