package dev.soar.bench.internal;

import java.util.Arrays;
import java.util.function.DoubleSupplier;

/** One case beside its baseline, measured in the same run. */
public record Measurement(String name, double value, double baseline, String unit) {

  static final String BYTES = "bytes/reward";

  /** Whether it is a time or a rate, which a short run gets wrong, and not a count. */
  public boolean isTimed() {
    return !unit.equals(BYTES);
  }

  public double ratio() {
    return value / baseline;
  }

  /** Takes turns, so that a change in the machine's speed falls on both, and keeps the medians. */
  public static Measurement alternating(
      String name, String unit, int turns, DoubleSupplier value, DoubleSupplier baseline) {
    double[] values = new double[turns];
    double[] baselines = new double[turns];
    for (int turn = 0; turn < turns; turn++) {
      baselines[turn] = baseline.getAsDouble();
      values[turn] = value.getAsDouble();
    }
    return ofMedians(name, unit, values, baselines);
  }

  static Measurement ofMedians(String name, String unit, double[] values, double[] baselines) {
    return new Measurement(name, median(values), median(baselines), unit);
  }

  private static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
