package dev.soar.policy.internal;

/** An arm policy's answer. It refers to arms by position in the query, so only to eligible ones. */
public sealed interface Shares {
  /** Everything to one arm. */
  record Single(int position) implements Shares {}

  /** Half each to the leader and to a challenger, which are then read by the same source. */
  record Duel(int leader, int challenger) implements Shares {}

  /**
   * Everything to one arm, read by the source that another would get, so that the two can be
   * compared.
   */
  record Beside(int position, int other) implements Shares {}

  /** A weight for each arm, in any scale. None is negative, and at least one is positive. */
  @SuppressWarnings("ArrayRecordComponent") // Handed over once and never compared.
  record Weighted(double[] weights) implements Shares {
    /** The arms' probabilities: each gets the floor, and the weights share out the rest. */
    double[] probabilities(double floor) {
      double total = 0;
      for (double weight : weights) {
        total += weight;
      }
      double rest = Math.max(0, 1 - floor * weights.length);
      double[] probabilities = new double[weights.length];
      for (int position = 0; position < weights.length; position++) {
        probabilities[position] = Math.min(1, floor + rest * weights[position] / total);
      }
      return probabilities;
    }
  }
}
