package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/** The rewards so far in one window. Stored as its components, in order. */
record Total(long count, double sum, double max) {
  static final Total NONE = new Total(0, 0, Double.NEGATIVE_INFINITY);

  Total plus(double value) {
    return new Total(count + 1, sum + value, Math.max(max, value));
  }

  /** There must have been a reward. */
  double as(Combine way) {
    return switch (way) {
      case SUM -> Math.max(-Readings.MAX_MAGNITUDE, Math.min(Readings.MAX_MAGNITUDE, sum));
      case MAX -> max;
      case MEAN -> Math.max(-Readings.MAX_MAGNITUDE, Math.min(max, sum / (double) count));
    };
  }

  void write(ByteWriter out) {
    out.writeLong(count);
    out.writeDouble(sum);
    out.writeDouble(max);
  }

  static Total read(ByteReader in) {
    return new Total(in.readLong(), in.readDouble(), in.readDouble());
  }
}
