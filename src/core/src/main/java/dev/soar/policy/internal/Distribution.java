package dev.soar.policy.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;

/** The probability of each position, laid out to be drawn from in logarithmic time. */
final class Distribution implements Lottery {
  private final double[] probabilities;
  private final double[] cumulative;

  Distribution(double[] probabilities) {
    this.probabilities = probabilities;
    cumulative = probabilities.clone();
    for (int position = 1; position < cumulative.length; position++) {
      cumulative[position] += cumulative[position - 1];
    }
  }

  @Override
  public int draw(Rng rng) {
    int found =
        Arrays.binarySearch(cumulative, rng.nextDouble() * cumulative[cumulative.length - 1]);
    return found >= 0 ? found : ~found;
  }

  @Override
  public int drawExcept(int excluded, Rng rng) {
    double point = rng.nextDouble() * (cumulative[cumulative.length - 1] - probabilities[excluded]);
    boolean after = point >= cumulative[excluded] - probabilities[excluded];
    int found = Arrays.binarySearch(cumulative, after ? point + probabilities[excluded] : point);
    int position = Math.min(probabilities.length - 1, found >= 0 ? found : ~found);
    return position != excluded ? position : (excluded + 1) % probabilities.length;
  }

  @Override
  public double probability(int position) {
    return probabilities[position];
  }

  /** Stored as a list of doubles. */
  void write(ByteWriter out) {
    out.writeInt(probabilities.length);
    for (double probability : probabilities) {
      out.writeDouble(probability);
    }
  }

  static Distribution read(ByteReader in) {
    double[] probabilities = new double[in.readSize()];
    Arrays.setAll(probabilities, position -> in.readDouble());
    return new Distribution(probabilities);
  }
}
