package dev.soar.policy.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;

/** The probability of each position, laid out to be drawn from in logarithmic time. */
final class Distribution {
  private final double[] probabilities;
  private final double[] cumulative;

  Distribution(double[] probabilities) {
    this.probabilities = probabilities;
    cumulative = probabilities.clone();
    for (int position = 1; position < cumulative.length; position++) {
      cumulative[position] += cumulative[position - 1];
    }
  }

  int draw(Rng rng) {
    int found =
        Arrays.binarySearch(cumulative, rng.nextDouble() * cumulative[cumulative.length - 1]);
    return found >= 0 ? found : ~found;
  }

  double probability(int position) {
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
