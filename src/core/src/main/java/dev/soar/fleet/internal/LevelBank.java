package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Follows a site's value from calibrated readings. Nobody says how fast it moves, so a bank of
 * {@link LevelFilter}s runs side by side, each weighted by how well it has forecast of late:
 * Magill's multiple-model adaptive estimator (1965).
 *
 * <pre>
 * judged int, each LevelFilter
 * </pre>
 */
final class LevelBank {
  /** The filters' speeds. They are part of the stored format. */
  private static final double[] WALKS = {1e-4, 1e-3, 0.006, 0.03, 0.15, 0.8, 6, 100};

  private static final double[] CURVES = {1e-8, 1e-6, 5e-5, 2e-3, 0.1, 10};

  /**
   * The readings by which filters are judged. Fewer follows a change of pace sooner, and by chance
   * too.
   */
  private static final int MEMORY = 400;

  /**
   * Below 1, this keeps more filters in play than Bayes' rule would, since none of them is the
   * truth.
   */
  private static final double TEMPERING = 0.7;

  /** The squared standard deviations that one reading counts for at most. */
  private static final double MOST_SURPRISE = 25;

  private static final double LEAST_SCALE = 1e-3;

  /** What is left of a random walk's speed once a slope explains most of the movement. */
  private static final double WALK_BESIDE_CURVE = 0.3;

  private final LevelFilter[] filters =
      Stream.concat(
              Arrays.stream(WALKS).mapToObj(speed -> new LevelFilter(false, speed)),
              Arrays.stream(CURVES).mapToObj(speed -> new LevelFilter(true, speed)))
          .toArray(LevelFilter[]::new);
  private final double[] weights = new double[filters.length];

  /** It starts above 0, for the weight of the first guess at the noise. */
  private int judged = 3;

  private LevelBank() {}

  static LevelBank start(double value, double noise) {
    LevelBank bank = new LevelBank();
    Arrays.stream(bank.filters).forEach(filter -> filter.start(value, noise));
    bank.weigh();
    return bank;
  }

  /** The value this many steps after the latest reading. */
  Estimate forecast(double steps, double horizon) {
    double origin = filters[0].forecast(0, 0).mean();
    double mean = 0;
    double squares = 0;
    for (int index = 0; index < filters.length; index++) {
      if (weights[index] > 0) {
        Estimate one = filters[index].forecast(steps, horizon);
        mean += weights[index] * (one.mean() - origin);
        squares += weights[index] * (one.variance() + square(one.mean() - origin));
      }
    }
    return new Estimate(origin + mean, Math.max(0, squares - square(mean)));
  }

  /** The variance of a typical reading, as the forecasts' errors show it. */
  double noise() {
    return IntStream.range(0, filters.length)
        .mapToDouble(at -> weights[at] * filters[at].scale())
        .sum();
  }

  /**
   * The random walk and the smooth filter that fit best, together. That errs on the side of
   * movement.
   */
  Motion motion() {
    LevelFilter walk = best(false);
    LevelFilter curve = best(true);
    return new Motion(
        (curve.score() > walk.score() ? WALK_BESIDE_CURVE : 1) * walk.speed() * walk.scale(),
        curve.speed() * curve.scale());
  }

  private LevelFilter best(boolean smooth) {
    return Arrays.stream(filters)
        .filter(filter -> filter.isSmooth() == smooth)
        .max(Comparator.comparingDouble(LevelFilter::score))
        .orElseThrow();
  }

  void advance(double steps) {
    for (LevelFilter filter : filters) {
      filter.advance(steps);
    }
  }

  /**
   * Learns a reading of the present moment.
   *
   * @param jumped whether the value is known to have jumped since the last one
   */
  void learn(Estimate reading, double typicalNoise, boolean jumped) {
    judged = Math.min(MEMORY, judged + 1);
    double noise = reading.variance() / typicalNoise;
    for (LevelFilter filter : filters) {
      filter.judge(reading.mean(), noise, 1.0 / judged, MOST_SURPRISE, LEAST_SCALE * typicalNoise);
      if (jumped) {
        filter.allowJumpTo(reading.mean());
      }
      filter.learn(reading.mean(), noise, 0);
    }
    weigh();
  }

  /** Learns a reading that was taken this many steps before the latest one. */
  void learnLate(Estimate reading, double typicalNoise, double age) {
    for (LevelFilter filter : filters) {
      filter.learn(reading.mean(), reading.variance() / typicalNoise, age);
    }
  }

  /** Follows a change in the calibration of the readings so far. */
  void shift(double change) {
    for (LevelFilter filter : filters) {
      filter.shift(change);
    }
  }

  void restartAt(Estimate value) {
    for (LevelFilter filter : filters) {
      filter.restartAt(value);
    }
  }

  private void weigh() {
    Arrays.setAll(weights, at -> TEMPERING * judged * filters[at].score() / 2);
    double best = Arrays.stream(weights).max().orElseThrow();
    // A filter that is out of the running must not lend its variance, which may be enormous.
    Arrays.setAll(weights, at -> weights[at] < best - 7 ? 0 : exp(weights[at] - best));
    double total = Arrays.stream(weights).sum();
    Arrays.setAll(weights, at -> weights[at] / total);
  }

  void write(ByteWriter out) {
    out.writeInt(judged);
    for (LevelFilter filter : filters) {
      filter.write(out);
    }
  }

  static LevelBank read(ByteReader in) {
    LevelBank bank = new LevelBank();
    bank.judged = in.readInt();
    for (LevelFilter filter : bank.filters) {
      filter.read(in);
    }
    bank.weigh();
    return bank;
  }
}
