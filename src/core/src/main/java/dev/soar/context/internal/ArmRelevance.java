package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.context.internal.Relevance.Kind;
import dev.soar.model.internal.Triangles;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * Lets a field matter to one arm alone. {@link Relevance} pools the arms, so those that are read
 * most decide it, and an arm that suits a niche would be judged by its average.
 *
 * <p>An arm becomes an exception for a field when its own readings are far likelier with a large
 * variance on top of the group's, and stays one while they are.
 *
 * <pre>
 * list by slot of (list of extra variance double, for each field's slopes and then its own cells)
 * </pre>
 */
final class ArmRelevance {
  /** The evidence that an exception needs, beyond the logarithm of the number of fields. */
  private static final double LEAST_LOG_ODDS = 2;

  /** An arm may be noisier than the rest, as with more clicks, and that is no exception. */
  private static final double NOISE_MARGIN = 1.3;

  /**
   * The readings that an arm needs for a new exception, for each unit of their kurtosis. Any field
   * would explain a few readings, or a few rare clicks.
   */
  private static final double LEAST_READINGS = 16;

  /** A cell with fewer readings, or for a new exception fewer than the kurtosis, may be noise. */
  private static final double LEAST_IN_CELL = 3;

  /** An exception's extra variance, as a share of that of all the readings. The first is none. */
  private static final double[] SIZES = {0, 1, 1 / 4.0, 1 / 16.0};

  private static final double[] NONE = {};

  private double[][] extras = {};

  /** Only {@link Kind#SLOPE} and {@link Kind#OWN} groups have exceptions. */
  double extra(int arm, int group) {
    int place = placeOf(group);
    return place >= 0 && arm < extras.length && place < extras[arm].length ? extras[arm][place] : 0;
  }

  private static int placeOf(int group) {
    int field = Relevance.fieldOf(group);
    return Kind.SLOPE.has(group) ? 2 * field : Kind.OWN.has(group) ? 2 * field + 1 : -1;
  }

  /** A group's likeliest size of exception, with its log odds against none. */
  private record Claim(int group, int size, double logOdds) {}

  /** What an arm's readings say of one group, for each size. */
  private static final class Evidence {
    final double[] logLikelihoods = new double[SIZES.length];

    /** The precision and the weighted sum of what its cells say of a shift that they all share. */
    final double[] shiftPrecisions = new double[SIZES.length];

    final double[] shiftSums = new double[SIZES.length];

    Claim best(int group, double unit) {
      double[] fits = new double[SIZES.length];
      Arrays.setAll(fits, size -> logLikelihood(size, unit));
      int size = Vectors.greatest(fits);
      return new Claim(group, size, fits[size] - fits[0]);
    }

    /**
     * The shift is integrated out. It is the intercept's early error, which every cell has seen,
     * and says nothing of the field.
     */
    private double logLikelihood(int size, double unit) {
      double precision = shiftPrecisions[size];
      return logLikelihoods[size]
          + (precision > 0
              ? (square(shiftSums[size]) / (unit * precision) - log(precision)) / 2
              : 0);
    }
  }

  /** Gathers each arm's evidence for one fit. */
  final class Fit {
    private final Relevance shared;
    private final double total;
    private final double unit;
    private final double kurtosis;

    private final SortedMap<Integer, SortedMap<Integer, Evidence>> byArmAndGroup = new TreeMap<>();

    /**
     * Takes the variance of all the readings, in noise variances; that noise variance; and the
     * readings' kurtosis.
     */
    Fit(Relevance shared, double total, double unit, double kurtosis) {
      this.kurtosis = kurtosis;
      this.shared = shared;
      this.total = total;
      this.unit = NOISE_MARGIN * unit;
    }

    void addCell(int arm, int group, double precision, double sum) {
      if (precision < Math.max(LEAST_IN_CELL, extra(arm, group) > 0 ? 0 : kurtosis)) {
        return;
      }
      Evidence evidence = evidenceOf(arm, group);
      for (int size = 0; size < SIZES.length; size++) {
        double variance = varianceAt(group, size);
        evidence.logLikelihoods[size] += Relevance.logLikelihood(variance, precision, sum, unit);
        evidence.shiftPrecisions[size] += precision / (1 + variance * precision);
        evidence.shiftSums[size] += sum / (1 + variance * precision);
      }
    }

    /**
     * Takes the posterior of an arm's dense weights for one field. They are weighed together, as
     * those of a text's words can each stand in for the others.
     */
    void addBlock(int arm, int group, double[][] covariance, double[] means) {
      double[][] precision = Triangles.copy(covariance);
      if (!Triangles.invert(precision)) {
        return;
      }
      double[] sums = Triangles.times(precision, means);
      double prior = shared.of(group) + extra(arm, group);
      double[] evidence = new double[SIZES.length];
      for (int size = 0; size < SIZES.length; size++) {
        double variance = varianceAt(group, size);
        double[][] matrix = Triangles.copy(precision);
        for (int row = 0; row < matrix.length; row++) {
          matrix[row][row] += 1 / variance - 1 / prior;
        }
        double logDeterminant = Triangles.invertForLogDeterminant(matrix);
        evidence[size] =
            (Triangles.quadratic(matrix, sums) / unit
                    - logDeterminant
                    - means.length * log(variance))
                / 2;
      }
      if (Arrays.stream(evidence).allMatch(Double::isFinite)) {
        Vectors.addScaled(evidenceOf(arm, group).logLikelihoods, 1, evidence);
      }
    }

    /**
     * Sets the extra variances, and tells the shared relevance of the exceptions' odds.
     *
     * @param precisions that of each arm's readings
     */
    void apply(int usualFields, IntToDoubleFunction precisions) {
      double bar = LEAST_LOG_ODDS + log(Math.max(1, usualFields));
      double[][] next = new double[byArmAndGroup.isEmpty() ? 0 : byArmAndGroup.lastKey() + 1][];
      Arrays.fill(next, NONE);
      byArmAndGroup.forEach(
          (arm, groups) -> {
            boolean isWellRead = precisions.applyAsDouble(arm) >= LEAST_READINGS * kurtosis;
            for (Claim claim : upheld(arm, groups, bar, isWellRead)) {
              int place = placeOf(claim.group);
              next[arm] = Arrays.copyOf(next[arm], Math.max(next[arm].length, place + 1));
              next[arm][place] = total * SIZES[claim.size];
              shared.raiseLogOdds(claim.group, claim.logOdds - log(byArmAndGroup.size()));
            }
          });
      extras = next;
    }

    /**
     * The exceptions that still hold, and the best new one. Several new ones might each explain the
     * same errors, and together they would fit the noise.
     */
    private List<Claim> upheld(
        int arm, SortedMap<Integer, Evidence> groups, double bar, boolean isWellRead) {
      List<Claim> strong =
          groups.entrySet().stream()
              .map(entry -> entry.getValue().best(entry.getKey(), unit))
              .filter(claim -> claim.logOdds > bar)
              .toList();
      return Stream.concat(
              strong.stream().filter(claim -> extra(arm, claim.group) > 0),
              strong.stream()
                  .filter(claim -> isWellRead && extra(arm, claim.group) == 0)
                  .max(Comparator.comparingDouble(Claim::logOdds))
                  .stream())
          .toList();
    }

    private double varianceAt(int group, int size) {
      return shared.of(group) + total * SIZES[size];
    }

    private Evidence evidenceOf(int arm, int group) {
      return byArmAndGroup
          .computeIfAbsent(arm, first -> new TreeMap<>())
          .computeIfAbsent(group, first -> new Evidence());
    }
  }

  void scale(double factor) {
    Arrays.stream(extras).forEach(own -> Vectors.scale(own, factor));
  }

  long footprint() {
    return Arrays.stream(extras).mapToLong(own -> 8L * (own.length + 1)).sum();
  }

  void write(ByteWriter out) {
    out.writeList(
        Arrays.asList(extras),
        own -> {
          out.writeInt(own.length);
          out.writeDoubles(own);
        });
  }

  void read(ByteReader in) {
    extras = in.readList(() -> in.readDoubles(new double[in.readSize()])).toArray(double[][]::new);
  }
}
