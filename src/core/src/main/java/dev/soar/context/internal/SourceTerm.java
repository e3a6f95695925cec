package dev.soar.context.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * How one source's readings relate to the model's values: reading = centre + gain × (value + offset
 * + noise).
 *
 * <pre>
 * as doubles: count, offset, weight, residual, noise, gain; the two Slopes; the response's mean and variance double
 * </pre>
 */
final class SourceTerm {
  /** The readings that it has taught. */
  double count;

  double offset;

  /** The precision of the offset, in the model's unit. */
  double weight;

  /**
   * The mean squared error that is put down to the source. Early ones fade, since the model was
   * then poor.
   */
  double residual;

  /** Its variance as of the last refit, or NaN before one. */
  double noise = Double.NaN;

  double gain = 1;

  /** Its readings against what was forecast just before each. */
  Slope forecasts = new Slope();

  /**
   * Its readings that are no longer among the recent ones, each against the prediction when it
   * left.
   */
  Slope earlier = new Slope();

  /** The slope of all its readings on the model's predictions, as of the last refit. */
  Estimate response = new Estimate(0, Double.POSITIVE_INFINITY);

  /** Forgets its readings, and keeps the offset, the noise and the gain as a start. */
  void forget() {
    count = 0;
    weight = 0;
    residual = 0;
    forecasts = new Slope();
    earlier = new Slope();
  }

  void addError(double squared, double readings) {
    count += readings;
    residual += (squared - residual) * Math.min(1, 2 * readings / (count + readings));
  }

  /** Takes the line of this slope through its readings. */
  void adoptGain(double slope, Slope readings) {
    gain = slope;
    offset = readings.intercept(slope) / slope;
    residual = readings.scatter(slope) / (slope * slope);
  }

  void fade(double factor) {
    count *= factor;
    weight *= factor;
    forecasts.fade(factor);
    earlier.fade(factor);
  }

  void write(ByteWriter out) {
    out.writeDoubles(count, offset, weight, residual, noise, gain);
    forecasts.write(out);
    earlier.write(out);
    out.writeDoubles(response.mean(), response.variance());
  }

  static SourceTerm read(ByteReader in) {
    SourceTerm term = new SourceTerm();
    term.count = in.readDouble();
    term.offset = in.readDouble();
    term.weight = in.readDouble();
    term.residual = in.readDouble();
    term.noise = in.readDouble();
    term.gain = in.readDouble();
    term.forecasts = Slope.read(in);
    term.earlier = Slope.read(in);
    term.response = new Estimate(in.readDouble(), in.readDouble());
    return term;
  }
}
