package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.Moments;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How one numeric field is spread, so that its unit does not matter.
 *
 * <pre>
 * mean double, deviation double, list of edge double
 * </pre>
 */
final class NumberScale {
  private static final double WINSORISED = 0.01;
  private static final double MOST_DEVIATIONS = 3;

  private final double mean;
  private final double deviation;

  /** The least value, the quantiles between, and the greatest, without repeats. */
  private final double[] edges;

  private NumberScale(double mean, double deviation, double[] edges) {
    this.mean = mean;
    this.deviation = deviation;
    this.edges = edges;
  }

  static NumberScale of(List<Double> sample, int bins) {
    double[] sorted = sample.stream().mapToDouble(Double::doubleValue).sorted().toArray();
    int cut = (int) (WINSORISED * sorted.length);
    Moments moments = new Moments();
    Arrays.stream(sorted)
        .forEach(
            value ->
                moments.add(
                    Math.max(sorted[cut], Math.min(sorted[sorted.length - 1 - cut], value))));
    double[] edges =
        IntStream.rangeClosed(0, bins)
            .mapToDouble(bin -> sorted[Math.min(sorted.length - 1, bin * sorted.length / bins)])
            .distinct()
            .toArray();
    return new NumberScale(moments.mean(), Math.sqrt(moments.squares() / sorted.length), edges);
  }

  boolean varies() {
    return deviation > 0;
  }

  double standardised(double value) {
    return Math.max(-MOST_DEVIATIONS, Math.min(MOST_DEVIATIONS, (value - mean) / deviation));
  }

  /** The value's quantile bin. Beyond the sample's range, bins widen with the distance. */
  long bin(double value) {
    double beyond = Math.max(edges[0] - value, value - edges[edges.length - 1]);
    if (beyond > 0) {
      return (value < edges[0] ? -1 : 1)
          * (10_000 + magnitude(beyond / (varies() ? deviation : 1)));
    }
    int found = Arrays.binarySearch(edges, value);
    return found >= 0 ? found : ~found - 1;
  }

  /** A bin for a field that has no scale yet. */
  static long roughBin(double value) {
    return value == 0 ? 20_000 : (long) Math.signum(value) * (30_000 + magnitude(Math.abs(value)));
  }

  private static long magnitude(double size) {
    return (long) Math.floor(2 * log(Math.max(1e-300, Math.min(1e300, size))) / log(2) + 1e-6);
  }

  void write(ByteWriter out) {
    out.writeDoubles(mean, deviation);
    out.writeInt(edges.length);
    out.writeDoubles(edges);
  }

  static NumberScale read(ByteReader in) {
    return new NumberScale(
        in.readDouble(), in.readDouble(), in.readDoubles(new double[in.readSize()]));
  }
}
