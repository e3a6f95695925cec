package dev.soar.context.internal;

import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * A level that all arms share, and that may wander. Several Kalman filters follow the model's
 * errors, each for a random walk of its own speed, and the one that has lately forecast best is
 * used. The first stands still, and is left only on strong evidence.
 *
 * <p>A level that follows one arm's readings says nothing of that arm against the others. So it
 * also keeps each arm's <em>share</em> in the level, and a reading teaches an arm's intercept only
 * the rest.
 *
 * <pre>
 * used int, surprise double, then as doubles each filter's level, variance and score; list of share double
 * </pre>
 */
final class MovingLevel {
  /** The variance of each filter's step, in noise variances. */
  private static final double[] SPEEDS = {0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 10};

  /**
   * The lead that starts a level, and that changes its speed. Less reacts sooner, and sees movement
   * in noise.
   */
  private static final double TO_START = 10;

  private static final double TO_CHANGE = 4;

  /** No filter falls further behind than this, so that it can soon catch up. */
  private static final double MOST_BEHIND = 10;

  /**
   * No one reading counts for more than this in a filter's favour, so two rare clicks in a row are
   * no trend.
   */
  private static final double MOST_PER_READING = 2;

  /** The weight of the latest squared error in their mean. */
  private static final double SURPRISE_WEIGHT = 0.03;

  private final double[] levels = new double[SPEEDS.length];
  private final double[] variances = new double[SPEEDS.length];

  /** Each filter's lead over the one in use, on the scale of a log likelihood. */
  private final double[] scores = new double[SPEEDS.length];

  private double[] shares = {};
  private double surprise = 1;
  private int used;

  boolean moves() {
    return used > 0;
  }

  double value() {
    return levels[used];
  }

  /** Its variance at the next reading, in noise variances. */
  double variance() {
    return variances[used] + SPEEDS[used];
  }

  double shareOf(int arm) {
    return arm < shares.length ? shares[arm] : 0;
  }

  /**
   * Follows a reading.
   *
   * @param error its distance from the model's prediction with no level
   * @param noise the variance of that but for the level's, in noise variances, of which {@code
   *     unit} is one
   */
  void follow(int arm, double error, double noise, double unit) {
    if (moves()) {
      double gain = variance() / (variance() + noise);
      shares = arm < shares.length ? shares : Arrays.copyOf(shares, arm + 1);
      Vectors.scale(shares, 1 - gain);
      shares[arm] += gain;
    }
    // Only squared errors are compared, each against their recent mean. A likelihood would favour
    // speed wherever the noise is understated.
    double usedSurprise = PortableMath.square(error - value()) / (unit * noise);
    surprise += SURPRISE_WEIGHT * (usedSurprise - surprise);
    // Between rare clicks that mean is near 0, and each quiet spell would pass for a fall.
    double yardstick = Math.max(1, surprise);
    int best = used;
    for (int filter = 0; filter < SPEEDS.length; filter++) {
      double prior = variances[filter] + SPEEDS[filter];
      double total = prior + noise;
      double miss = error - levels[filter];
      double lead = (usedSurprise - miss * miss / (unit * noise)) / (2 * yardstick);
      scores[filter] = Math.max(-MOST_BEHIND, scores[filter] + Math.min(MOST_PER_READING, lead));
      levels[filter] += miss * prior / total;
      variances[filter] = prior * noise / total;
      best = filter > 0 && scores[filter] > scores[best] ? filter : best;
    }
    double lead = scores[best];
    if (lead > (moves() ? TO_CHANGE : TO_START)) {
      used = best;
      Arrays.setAll(scores, filter -> Math.max(-MOST_BEHIND, scores[filter] - lead));
    }
  }

  /** Stands still where it is. */
  void stop() {
    double reached = value();
    restart();
    Arrays.fill(levels, reached);
    used = 0;
  }

  /** Begins again at the same speed. */
  void restart() {
    Arrays.fill(levels, 0);
    Arrays.fill(variances, 0);
    Arrays.fill(scores, 0);
    shares = new double[0];
  }

  void write(ByteWriter out) {
    out.writeInt(used);
    out.writeDouble(surprise);
    Stream.of(levels, variances, scores).forEach(out::writeDoubles);
    out.writeInt(shares.length);
    out.writeDoubles(shares);
  }

  void read(ByteReader in) {
    used = in.readInt();
    surprise = in.readDouble();
    Stream.of(levels, variances, scores).forEach(in::readDoubles);
    shares = in.readDoubles(new double[in.readSize()]);
  }
}
