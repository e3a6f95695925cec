package dev.soar.context.internal;

import dev.soar.model.internal.Triangles;
import dev.soar.model.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Predicts a new arm's dense weights from those of arms with like features, by kernel ridge
 * regression. The sparse weights that such arms share are not enough, since each arm's dense ones
 * take up most of an effect before those can.
 */
final class Kin {
  /** How far arms with the same features differ, as a share of what the features explain. */
  private static final double OWN_VARIANCE = 0.3;

  /** An arm counts for about half with this many readings. */
  private static final double HALF_READINGS = 30;

  private final List<Relative> known = new ArrayList<>();

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Relative(long[] traits, double readings, double[] weights) {}

  void add(long[] traits, double readings, double[] weights) {
    if (traits.length > 0 && readings > 0) {
      known.add(new Relative(traits, readings, weights));
    }
  }

  /** Empty where no known arm shares a feature. */
  double[] weightsFor(long[] traits) {
    double[] likeness =
        known.stream().mapToDouble(other -> likeness(traits, other.traits)).toArray();
    if (Arrays.stream(likeness).noneMatch(each -> each > 0)) {
      return new double[0];
    }
    double[][] matrix = Triangles.zeros(known.size());
    for (int row = 0; row < matrix.length; row++) {
      Relative one = known.get(row);
      Arrays.setAll(matrix[row], column -> likeness(one.traits, known.get(column).traits));
      matrix[row][row] += OWN_VARIANCE + HALF_READINGS / one.readings;
    }
    if (!Triangles.invert(matrix)) {
      return new double[0];
    }
    double[] shares = Triangles.times(matrix, likeness);
    double[] weights = new double[known.get(0).weights.length];
    for (int row = 0; row < shares.length; row++) {
      Vectors.addScaled(weights, shares[row], known.get(row).weights);
    }
    return weights;
  }

  /** The cosine of two sets of tokens. */
  private static double likeness(long[] one, long[] other) {
    long shared =
        Arrays.stream(one)
            .filter(token -> Arrays.stream(other).anyMatch(each -> each == token))
            .count();
    return shared == 0 ? 0 : (double) shared / Math.sqrt((double) one.length * other.length);
  }
}
