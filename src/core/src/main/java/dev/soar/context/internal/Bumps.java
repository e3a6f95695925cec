package dev.soar.context.internal;

import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Radial features, which let a linear model bend: k = exp(−‖z − centre‖² / h) for each centre,
 * scaled to length 1, less their mean.
 *
 * <pre>
 * centres int, slots int, then as doubles the centres by slot, their squared lengths, the means, and h
 * </pre>
 */
final class Bumps {
  private static final int MOST = 47;

  /** h as a share of the mean squared distance. Less fits finer detail, and needs more readings. */
  private static final double WIDTH = 0.25;

  /** By slot and then by centre. */
  private final double[][] centres;

  private final double[] squaredLengths;
  private final double[] means;
  private double width = 1;

  private Bumps(int count, int slots) {
    centres = new double[slots][count];
    squaredLengths = new double[count];
    means = new double[count];
  }

  /** The centres are the sample's first points that differ, and at most half of it. */
  static Bumps fit(List<double[]> sample, int slots) {
    List<double[]> chosen = new ArrayList<>();
    for (double[] point : sample) {
      if (chosen.size() < Math.min(MOST, sample.size() / 2)
          && chosen.stream().noneMatch(other -> Arrays.equals(other, point))) {
        chosen.add(point);
      }
    }
    Bumps bumps = new Bumps(chosen.size() < 2 ? 0 : chosen.size(), slots);
    for (int centre = 0; centre < bumps.size(); centre++) {
      for (int slot = 0; slot < slots; slot++) {
        bumps.centres[slot][centre] = chosen.get(centre)[slot];
      }
      bumps.squaredLengths[centre] = Vectors.dot(chosen.get(centre), chosen.get(centre));
    }
    double distance =
        sample.stream()
            .flatMapToDouble(point -> Arrays.stream(bumps.squaredDistances(point)))
            .reduce(0, Double::sum);
    bumps.width = Math.max(1e-9, WIDTH * distance / Math.max(1, sample.size() * bumps.size()));
    double[] means = new double[bumps.size()];
    sample.forEach(point -> Vectors.addScaled(means, 1.0 / sample.size(), bumps.of(point)));
    System.arraycopy(means, 0, bumps.means, 0, means.length);
    return bumps;
  }

  int size() {
    return means.length;
  }

  double[] of(double[] point) {
    double[] heights = squaredDistances(point);
    double nearest = Double.MAX_VALUE;
    for (double distance : heights) {
      nearest = Math.min(nearest, distance);
    }
    for (int centre = 0; centre < heights.length; centre++) {
      heights[centre] = PortableMath.quickExp((nearest - heights[centre]) / width);
    }
    double scale = 1 / Math.sqrt(Vectors.dot(heights, heights));
    for (int centre = 0; centre < heights.length; centre++) {
      heights[centre] = heights[centre] * scale - means[centre];
    }
    return heights;
  }

  private double[] squaredDistances(double[] point) {
    double[] distances = squaredLengths.clone();
    for (int slot = 0; slot < centres.length; slot++) {
      Vectors.addScaled(distances, -2 * point[slot], centres[slot]);
    }
    double own = Vectors.dot(point, point);
    for (int centre = 0; centre < distances.length; centre++) {
      distances[centre] += own;
    }
    return distances;
  }

  void write(ByteWriter out) {
    out.writeInt(size());
    out.writeInt(centres.length);
    Arrays.stream(centres).forEach(out::writeDoubles);
    out.writeDoubles(squaredLengths);
    out.writeDoubles(means);
    out.writeDouble(width);
  }

  static Bumps read(ByteReader in) {
    Bumps bumps = new Bumps(in.readSize(), in.readSize());
    for (double[] slot : bumps.centres) {
      in.readDoubles(slot);
    }
    in.readDoubles(bumps.squaredLengths);
    in.readDoubles(bumps.means);
    bumps.width = in.readDouble();
    return bumps;
  }
}
