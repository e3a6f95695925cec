package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * Weighted differences between two arms' readings at like times. A difference d with weight h has
 * the variance σ²/h, where σ² is that of one reading.
 *
 * <pre>
 * doubles: Σh, Σhd, Σh², Σh²d, Σh²d², within, apart
 * </pre>
 */
final class PairSums {
  private double weight;
  private double weighted;
  private double squaredWeight;
  private double squareWeighted;
  private double squareWeightedSquares;

  /** The variance of Σhd by the scatter inside the groups whose means were compared. */
  private double within;

  /** Σh² times how many events apart the two arms were read, on average. */
  private double apart;

  void add(double h, double difference, double variance, double eventsApart) {
    apart += h * h * eventsApart;
    weight += h;
    weighted += h * difference;
    squaredWeight += h * h;
    squareWeighted += h * h * difference;
    squareWeightedSquares += square(h * difference);
    within += h * h * variance;
  }

  /** Changes a difference that was added. */
  void revise(double h, double before, double after) {
    weighted += h * (after - before);
    squareWeighted += h * h * (after - before);
    squareWeightedSquares += h * h * (after * after - before * before);
  }

  /**
   * Adds another's differences.
   *
   * @param sign -1 where they were taken the other way round
   * @param factor multiplies their weights
   */
  void addAll(PairSums other, int sign, double factor) {
    weight += factor * other.weight;
    weighted += sign * factor * other.weighted;
    squaredWeight += factor * factor * other.squaredWeight;
    squareWeighted += sign * factor * factor * other.squareWeighted;
    squareWeightedSquares += factor * factor * other.squareWeightedSquares;
    within += factor * factor * other.within;
    apart += factor * factor * other.apart;
  }

  void fade(double factor) {
    weight *= factor;
    weighted *= factor;
    squaredWeight *= factor * factor;
    squareWeighted *= factor * factor;
    squareWeightedSquares *= factor * factor;
    within *= factor * factor;
    apart *= factor * factor;
  }

  double weight() {
    return weight;
  }

  double gap() {
    return weight > 0 ? weighted / weight : 0;
  }

  /** How many equally weighted differences these are worth. */
  double differences() {
    return squaredWeight > 0 ? weight * weight / squaredWeight : 0;
  }

  /** The variance of Σhd by the data alone: the sandwich estimate, or the scatter within groups. */
  double scatter() {
    double gap = gap();
    return Math.max(
        within, squareWeightedSquares - 2 * gap * squareWeighted + gap * gap * squaredWeight);
  }

  /**
   * The variance of Σhd that readings with this noise give, under a level with this variance for
   * each event.
   */
  double expectedScatter(double noise, double movement) {
    return noise * weight + movement * apart;
  }

  void write(ByteWriter out) {
    out.writeDouble(weight);
    out.writeDouble(weighted);
    out.writeDouble(squaredWeight);
    out.writeDouble(squareWeighted);
    out.writeDouble(squareWeightedSquares);
    out.writeDouble(within);
    out.writeDouble(apart);
  }

  void read(ByteReader in) {
    weight = in.readDouble();
    weighted = in.readDouble();
    squaredWeight = in.readDouble();
    squareWeighted = in.readDouble();
    squareWeightedSquares = in.readDouble();
    within = in.readDouble();
    apart = in.readDouble();
  }
}
