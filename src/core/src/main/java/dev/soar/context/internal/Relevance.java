package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Learns how much each field matters: the prior variance λ of each group of weights, by empirical
 * Bayes.
 *
 * <p>A group is one {@link Kind} of weight for one field, over all the arms. A weight whose
 * evidence has precision s and weighted sum q has the log likelihood ½ [q²λ / (1 + λs) − ln(1 +
 * λs)]. A group's is the sum, on a grid of λ. The groups of a kind share a prior over that grid,
 * which is learned too, so many useless fields make the next one doubtful. A useless field's λ
 * falls toward 0, and leaves the model without it.
 *
 * <pre>
 * list of λ double, by group, which is 0 before a group's first fit; as many log odds double
 * </pre>
 */
final class Relevance {
  /** The kinds of weight. Their numbers are part of the stored format. */
  enum Kind {
    /** A dense feature of an arm. */
    SLOPE(0),
    BUMP(1),
    /** A token with an arm. */
    OWN(2),
    /** A token alone, which moves all the arms alike. */
    COMMON(3),
    /** An arm's feature. */
    TRAIT(4),
    /** An arm's feature with a token. */
    CROSS(5),
    /** A pair of tokens with an arm. */
    PAIR(6);

    private final int number;

    Kind(int number) {
      this.number = number;
    }

    int group(int field) {
      return field * KINDS + number;
    }

    boolean has(int group) {
      return group % KINDS == number;
    }
  }

  private static final int KINDS = 7;
  private static final int GRID = 12;
  private static final double GRID_STEP = 4;

  /** Each step down the grid is this many times as likely, before any evidence. */
  private static final double SPARSITY = 1.5;

  private static final int PASSES = 5;

  /** What all the fields together are first taken to explain, in noise variances. */
  private static final double FIRST_SHARE = 0.3;

  /** In noise variances. More speeds decisions up sooner, and passes over larger effects. */
  private static final double DORMANT_VARIANCE = 5e-4;

  private static final double DORMANT_LOG_ODDS = 3;

  private double[] variances = {};
  private double[] logOdds = {};
  private final double[] firstVariances = new double[KINDS];

  Relevance() {
    expect(1);
  }

  /** Sets the variances of groups that have had no fit, for contexts of this many fields. */
  void expect(int fields) {
    Arrays.fill(firstVariances, FIRST_SHARE / Math.max(1, fields));
    firstVariances[Kind.BUMP.group(0)] = FIRST_SHARE;
    firstVariances[Kind.PAIR.group(0)] /= Math.max(1, fields);
  }

  static int fieldOf(int group) {
    return group / KINDS;
  }

  /** Of one weight's evidence under this prior variance, against that under none. */
  static double logLikelihood(double variance, double precision, double sum, double unit) {
    double spread = 1 + variance * precision;
    return (sum * sum * variance / (unit * spread) - log(spread)) / 2;
  }

  double of(int group) {
    return group < variances.length && variances[group] > 0
        ? variances[group]
        : firstVariances[group % KINDS];
  }

  /** The log odds at the last fit that a group matters at all, at its likeliest size. */
  double logOdds(int group) {
    return group < logOdds.length ? logOdds[group] : 0;
  }

  /** For a group that was in the last fit, and has other evidence of mattering. */
  void raiseLogOdds(int group, double least) {
    logOdds[group] = Math.max(logOdds[group], least);
  }

  /** Whether a group's weights are too small to bear on a choice, and show no sign of mattering. */
  boolean isDormant(int group) {
    return group < variances.length
        && variances[group] > 0
        && variances[group] < DORMANT_VARIANCE
        && logOdds[group] < DORMANT_LOG_ODDS;
  }

  /** Gathers evidence for one fit. */
  final class Fit {
    private final double[] grid = new double[GRID];
    private final double unit;
    private final SortedMap<Integer, double[]> logLikelihoods = new TreeMap<>();

    /** Takes the variance of all the readings, in noise variances, and that noise variance. */
    Fit(double total, double unit) {
      this.unit = unit;
      grid[0] = total;
      IntStream.range(1, GRID).forEach(step -> grid[step] = grid[step - 1] / GRID_STEP);
    }

    void add(int group, double precision, double sum) {
      double[] evidence = logLikelihoods.computeIfAbsent(group, first -> new double[GRID]);
      for (int step = 0; step < GRID; step++) {
        evidence[step] += logLikelihood(grid[step], precision, sum, unit);
      }
    }

    /**
     * Moves each λ a quarter of the way to its posterior mean, in logarithms. The whole way, they
     * oscillate.
     */
    void apply() {
      if (!logLikelihoods.isEmpty()) {
        variances =
            Arrays.copyOf(variances, Math.max(variances.length, logLikelihoods.lastKey() + 1));
      }
      logOdds = new double[variances.length];
      logLikelihoods.forEach(
          (group, evidence) ->
              logOdds[group] = Arrays.stream(evidence).max().orElseThrow() - evidence[GRID - 1]);
      for (Kind kind : Kind.values()) {
        List<Integer> groups = logLikelihoods.keySet().stream().filter(kind::has).toList();
        double[] shared = basePrior();
        for (int pass = 0; pass < PASSES; pass++) {
          double[] next = basePrior();
          for (int group : groups) {
            Vectors.addScaled(next, 1, posterior(group, shared));
          }
          shared = next;
        }
        for (int group : groups) {
          double before = of(group);
          variances[group] =
              before * Math.sqrt(Math.sqrt(Vectors.dot(posterior(group, shared), grid) / before));
        }
      }
    }

    private double[] posterior(int group, double[] prior) {
      double[] evidence = Objects.requireNonNull(logLikelihoods.get(group));
      double most = Arrays.stream(evidence).max().orElseThrow();
      double[] chances = new double[GRID];
      Arrays.setAll(chances, step -> prior[step] * PortableMath.quickExp(evidence[step] - most));
      return normalised(chances);
    }
  }

  void scale(double factor) {
    Vectors.scale(variances, factor);
  }

  private static double[] basePrior() {
    return normalised(DoubleStream.iterate(1, chance -> chance * SPARSITY).limit(GRID).toArray());
  }

  private static double[] normalised(double[] chances) {
    Vectors.scale(chances, 1 / Arrays.stream(chances).reduce(0, Double::sum));
    return chances;
  }

  void write(ByteWriter out) {
    out.writeInt(variances.length);
    out.writeDoubles(variances);
    out.writeDoubles(logOdds);
  }

  void read(ByteReader in) {
    variances = in.readDoubles(new double[in.readSize()]);
    logOdds = in.readDoubles(new double[variances.length]);
  }
}
