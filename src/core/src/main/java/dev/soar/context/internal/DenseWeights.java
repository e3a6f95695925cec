package dev.soar.context.internal;

import dev.soar.model.internal.Triangles;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * One arm's weights on the first of the dense features, with their full covariance Σ. The evidence
 * is A = Σ φφᵀ/N and B = Σ φy/N. Each reading updates Σ and the mean θ in place, and {@link #solve}
 * works them out afresh under new priors. An arm that came late may have inherited weights from its
 * {@link Kin}, and θ is then its difference from those.
 *
 * <pre>
 * dimension int, then as doubles the lower triangles of A and Σ, B, θ and the arm's weight;
 * list of inherited weight double
 * </pre>
 */
final class DenseWeights {
  /** Rows of the lower triangles, each as long as it needs to be. */
  private final double[][] information;

  private final double[][] covariance;
  private final double[] sums;
  private final double[] mean;

  /** The precision of all its readings, which the sparse weights take no part of. */
  private double weight;

  /** Empty, or one for each feature. */
  private double[] inherited = {};

  /** Takes each feature's prior variance, and the first one's prior mean. */
  DenseWeights(double[] priors, double intercept) {
    information = Triangles.zeros(priors.length);
    covariance = Triangles.zeros(priors.length);
    sums = new double[priors.length];
    mean = new double[priors.length];
    mean[0] = intercept;
    for (int feature = 0; feature < priors.length; feature++) {
      covariance[feature][feature] = priors[feature];
    }
  }

  int dimension() {
    return mean.length;
  }

  double weight() {
    return weight;
  }

  double meanOf(int feature) {
    return mean[feature];
  }

  double varianceOf(int feature) {
    return covariance[feature][feature];
  }

  /** The part of Σ for these features, which are in rising order. */
  double[][] covarianceOf(int[] features) {
    double[][] part = Triangles.zeros(features.length);
    for (int row = 0; row < part.length; row++) {
      double[] whole = covariance[features[row]];
      Arrays.setAll(part[row], column -> whole[features[column]]);
    }
    return part;
  }

  double predict(double[] features) {
    return Vectors.dot(mean, features) + Vectors.dot(inherited, features);
  }

  /** θ with what it inherited, less the intercept that all arms start from. */
  double[] bequest(double intercept) {
    double[] whole = Arrays.copyOf(inherited, mean.length);
    Vectors.addScaled(whole, 1, mean);
    whole[0] -= intercept;
    return whole;
  }

  void inherit(double[] weights) {
    inherited = weights;
  }

  /** φᵀΣφ. */
  double variance(double[] features) {
    return Math.max(0, Triangles.quadratic(covariance, features));
  }

  /** Σφ. */
  double[] gain(double[] features) {
    return Triangles.times(covariance, features);
  }

  /**
   * Learns a reading.
   *
   * @param error its distance from the whole prediction
   * @param noise the variance of all in it but this arm's dense weights
   * @param total that and theirs
   */
  void learn(
      double[] features,
      double[] gain,
      double error,
      double noise,
      double total,
      double precision) {
    Vectors.addScaled(sums, (error + Vectors.dot(mean, features)) / noise, features);
    Vectors.addScaled(mean, error / total, gain);
    Triangles.addOuter(covariance, -1 / total, gain);
    Triangles.addOuter(information, 1 / noise, features);
    weight += precision;
  }

  /** Changes the value of a reading that was learned, by this much over its noise. */
  void revise(double[] features, double change) {
    Vectors.addScaled(sums, change, features);
    Vectors.addScaled(mean, change, gain(features));
  }

  /** Multiplies the evidence. {@link #solve} must follow. */
  void scale(double factor) {
    Arrays.stream(information).forEach(row -> Vectors.scale(row, factor));
    Vectors.scale(sums, factor);
    weight *= factor;
  }

  /**
   * Has the same total of readings, measured from this origin, stand for so many times the
   * showings.
   */
  void reweigh(double factor, double origin) {
    for (int row = 0; row < mean.length; row++) {
      sums[row] += origin * information[row][0] * (factor - 1);
      Vectors.scale(information[row], factor);
    }
    weight *= factor;
  }

  /**
   * Takes the first feature out of the evidence, as if it had been another unknown so far. {@link
   * #solve} must follow.
   */
  void forgetIntercept() {
    double[] column = Arrays.stream(information).mapToDouble(row -> row[0]).toArray();
    if (column[0] > 0) {
      Vectors.addScaled(sums, -sums[0] / column[0], column);
      Triangles.addOuter(information, -1 / column[0], column);
    }
    weight = 0;
  }

  /** Σ = (A + diag(1/λ))⁻¹, and θ = Σ (B + the prior's part). */
  void solve(double[] priors, double intercept) {
    double[][] matrix = Triangles.copy(information);
    for (int row = 0; row < matrix.length; row++) {
      // The factor keeps it positive definite through rounding.
      matrix[row][row] = matrix[row][row] * (1 + 1e-10) + 1 / priors[row];
    }
    if (Triangles.invert(matrix)) {
      System.arraycopy(matrix, 0, covariance, 0, matrix.length);
      double[] pull = sums.clone();
      pull[0] += intercept / priors[0];
      System.arraycopy(gain(pull), 0, mean, 0, mean.length);
    }
  }

  /**
   * The evidence on the first feature alone, which takes next to no room. {@link #solve} must
   * follow.
   */
  DenseWeights interceptOnly() {
    DenseWeights small = new DenseWeights(new double[] {covariance[0][0]}, mean[0]);
    small.information[0][0] = information[0][0];
    small.sums[0] = sums[0];
    small.weight = weight;
    small.inherited = Arrays.copyOf(inherited, Math.min(1, inherited.length));
    return small;
  }

  private Stream<double[]> arrays() {
    return Stream.of(Stream.of(information), Stream.of(covariance), Stream.of(sums, mean))
        .flatMap(rows -> rows);
  }

  void write(ByteWriter out) {
    out.writeInt(mean.length);
    arrays().forEach(out::writeDoubles);
    out.writeDouble(weight);
    out.writeInt(inherited.length);
    out.writeDoubles(inherited);
  }

  static DenseWeights read(ByteReader in) {
    DenseWeights weights = new DenseWeights(new double[in.readSize()], 0);
    weights.arrays().forEach(in::readDoubles);
    weights.weight = in.readDouble();
    weights.inherited = in.readDoubles(new double[in.readSize()]);
    return weights;
  }
}
