package dev.soar.simulation.internal;

import dev.soar.model.internal.Moments;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** What a bandit that ignores sources knows: each arm's mean, and one variance for them all. */
final class PooledMeans {
  private Moments[] arms = {};
  private long[] asked = {};
  private final Moments all = new Moments();
  private final ZigguratSampler.NormalizedGaussian gaussian;
  private double squares;
  private int unread;

  PooledMeans(UniformRandomProvider random) {
    gaussian = ZigguratSampler.NormalizedGaussian.of(random);
  }

  /** Adds arms, up to this number. */
  void grow(int armCount) {
    unread += armCount - arms.length;
    arms =
        Stream.concat(Arrays.stream(arms), Arrays.stream(Moments.array(armCount - arms.length)))
            .toArray(Moments[]::new);
    asked = Arrays.copyOf(asked, armCount);
  }

  void asked(int arm) {
    asked[arm]++;
  }

  void learn(int arm, double value) {
    unread -= arms[arm].count() == 0 ? 1 : 0;
    squares -= arms[arm].squares();
    arms[arm].add(value);
    squares += arms[arm].squares();
    all.add(value);
  }

  boolean allRead() {
    return unread == 0;
  }

  int leastAsked() {
    return best(arm -> -(double) asked[arm]);
  }

  int bestMean() {
    return best(arm -> arms[arm].mean());
  }

  /** UCB: the greatest mean + √(2 s² ln t / n). */
  int optimistic() {
    double level = 2 * variance() * StrictMath.log(all.count());
    return informed()
        ? best(arm -> arms[arm].mean() + Math.sqrt(level / arms[arm].count()))
        : next();
  }

  /** Thompson sampling: the greatest draw from N(mean, s² / n). */
  int sampled() {
    double variance = variance();
    return informed()
        ? best(
            arm -> arms[arm].mean() + gaussian.sample() * Math.sqrt(variance / arms[arm].count()))
        : next();
  }

  private boolean informed() {
    return allRead() && all.squares() > 0;
  }

  /** The least asked of the arms with no reading, or of them all. */
  private int next() {
    return best(
        arm -> allRead() || arms[arm].count() == 0 ? -(double) asked[arm] : -Double.MAX_VALUE);
  }

  /** Within arms, seeded with one reading's worth of the overall variance. */
  private double variance() {
    return (squares + all.variance()) / (all.count() - arms.length + 1);
  }

  int best(IntToDoubleFunction score) {
    int best = 0;
    double greatest = Double.NEGATIVE_INFINITY;
    for (int arm = 0; arm < arms.length; arm++) {
      double value = score.applyAsDouble(arm);
      if (value > greatest) {
        greatest = value;
        best = arm;
      }
    }
    return best;
  }
}
