package dev.soar.simulation.internal;

import dev.soar.model.internal.Readings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** What one source of a panel said of one arm: single ratings, or summaries of many. */
final class Answers {
  /** How far a summary's rounded variance may be from that of zeros and ones, as a share of it. */
  private static final double ROUNDING = 0.05;

  private final List<Readings> parts;

  /** For each part, the number of readings in it and those before it. */
  private final long[] ends;

  Answers(List<Readings> parts) {
    this.parts = List.copyOf(parts);
    ends = parts.stream().mapToLong(Readings::count).toArray();
    Arrays.parallelPrefix(ends, Long::sum);
  }

  long count() {
    return ends[ends.length - 1];
  }

  double mean() {
    return parts.stream().mapToDouble(it -> it.mean() * it.count()).sum() / count();
  }

  /** Each part's sum of squared differences from a value. */
  DoubleStream squaresAbout(double value) {
    return parts.stream()
        .mapToDouble(it -> it.squares() + it.count() * (it.mean() - value) * (it.mean() - value));
  }

  /** One reading at random. A summary's are 0 or 1 if its variance fits that, and else Gaussian. */
  double draw(UniformRandomProvider random) {
    long reading =
        count() <= Integer.MAX_VALUE ? random.nextInt((int) count()) : random.nextLong(count());
    int found = Arrays.binarySearch(ends, reading + 1);
    Readings part = parts.get(found >= 0 ? found : ~found);
    if (part.variance() == 0) {
      return part.mean();
    }
    double binary = part.mean() * (1 - part.mean());
    if (Math.abs(part.squares() / part.count() - binary) <= ROUNDING * binary) {
      return random.nextDouble() < part.mean() ? 1 : 0;
    }
    return part.mean()
        + Math.sqrt(part.variance()) * ZigguratSampler.NormalizedGaussian.of(random).sample();
  }
}
