package dev.soar.files.internal;

import dev.soar.model.internal.Readings;

/** Readings as their number, their sum and the sum of their squares, which add and subtract. */
record Sums(long count, double sum, double squares) {
  static Sums of(Readings readings) {
    double sum = readings.mean() * readings.count();
    return new Sums(readings.count(), sum, readings.squares() + sum * readings.mean());
  }

  Sums plus(Sums other) {
    return new Sums(count + other.count, sum + other.sum, squares + other.squares);
  }

  Sums minus(Sums other) {
    return new Sums(count - other.count, sum - other.sum, squares - other.squares);
  }

  double mean() {
    return sum / count;
  }

  Readings readings() {
    return new Readings(
        count, mean(), count == 1 ? 0 : Math.max(0, (squares - sum * mean()) / (count - 1)));
  }
}
