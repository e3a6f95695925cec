package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.stream.Stream;

/**
 * A running count, mean and sum of squared differences from the mean: Welford's update, in the form
 * of Chan, Golub and LeVeque that adds a whole group at once. Counts may be fractional.
 */
public final class Moments {
  private double count;
  private double mean;
  private double squares;

  public Moments() {}

  Moments(double count, double mean, double squares) {
    this.count = count;
    this.mean = mean;
    this.squares = squares;
  }

  public static Moments[] array(int length) {
    return Stream.generate(Moments::new).limit(length).toArray(Moments[]::new);
  }

  public void add(double value) {
    add(1, value, 0);
  }

  /** Adds a group of readings. A negative count takes readings of that mean back out. */
  public void add(double groupCount, double groupMean, double groupSquares) {
    double before = count;
    count += groupCount;
    if (before == 0) {
      mean = groupMean;
      squares = groupSquares;
    } else {
      double step = groupMean - mean;
      double share = groupCount / count;
      mean += step * share;
      squares = Math.max(0, squares + groupSquares + step * step * before * share);
    }
  }

  /** Adds the other's readings, and returns this. */
  public Moments addAll(Moments other) {
    add(other.count, other.mean, other.squares);
    return this;
  }

  /** Has every reading so far count for this share of what it did. */
  public void fade(double factor) {
    count *= factor;
    squares *= factor;
  }

  public double count() {
    return count;
  }

  public double mean() {
    return mean;
  }

  public double squares() {
    return squares;
  }

  /** The sample variance, or 0 for fewer than two readings. */
  public double variance() {
    return squares / Math.max(1, count - 1);
  }

  /** Stored as the doubles count, mean and squares. */
  public void write(ByteWriter out) {
    out.writeDouble(count);
    out.writeDouble(mean);
    out.writeDouble(squares);
  }

  public static Moments read(ByteReader in) {
    return new Moments(in.readDouble(), in.readDouble(), in.readDouble());
  }
}
