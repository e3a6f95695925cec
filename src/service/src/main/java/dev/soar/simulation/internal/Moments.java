package dev.soar.simulation.internal;

import java.util.stream.Stream;

/** Welford's running count, mean and sum of squares. */
final class Moments {
  long count;
  double mean;
  double squares;

  static Moments[] array(int length) {
    return Stream.generate(Moments::new).limit(length).toArray(Moments[]::new);
  }

  /** Returns what the value added to the sum of squares. */
  double add(double value) {
    double step = value - mean;
    mean += step / ++count;
    double added = step * (value - mean);
    squares += added;
    return added;
  }

  double variance() {
    return squares / Math.max(1, count - 1);
  }
}
