package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.context.internal.Relevance.Kind;
import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Bayesian linear model of what each arm is worth in a context.
 *
 * <pre>
 * value = θ(arm) · φ(context) + the sparse weights of the context's tokens and the arm's features
 * </pre>
 *
 * Each arm's {@link DenseWeights} have a full covariance, and the {@link SparseWeights} a diagonal
 * one. A reading with error e and total variance S moves every weight by its covariance with the
 * prediction times e / S, as a Kalman filter does. {@link Relevance} and {@link ArmRelevance} set
 * the priors. Variances are in units of the quietest source's noise, so no unit of reward matters.
 *
 * <pre>
 * FieldTable, Traits, Encoding, Relevance, ArmRelevance, SparseWeights, the intercepts' mean double and variance double, wantsBins boolean,
 * list of (slot int, DenseWeights)
 * </pre>
 */
final class LinearModel {
  /** Further arms have only an intercept and sparse weights. */
  static final int MOST_DENSE_ARMS = 64;

  private static final int BINS = 16;

  /** The values that a number needs for its bins, where it first came after the warm-up. */
  private static final int LEAST_FOR_BINS = 32;

  /** From this many arms, the spread of their intercepts is learned. */
  private static final int ARMS_TO_POOL = 10;

  /**
   * The readings for each arm before the fields are judged. With fewer, a useful field shows no
   * more than a useless one, and an arm that is then seldom tried is slow to recover.
   */
  private static final long READINGS_FOR_RELEVANCE = 10;

  private static final int MOST_CROSSED = 64;

  private final FieldTable fields = new FieldTable();
  private final Traits traits = new Traits();
  private Encoding encoding = new Encoding(fields);
  private Relevance relevance = new Relevance();
  private ArmRelevance exceptions = new ArmRelevance();
  private SparseWeights cells = new SparseWeights();
  private final SortedMap<Integer, DenseWeights> arms = new TreeMap<>();

  /** The same by slot, for speed. */
  private @Nullable DenseWeights[] bySlot = {};

  private Slots current = Slots.of();
  private double intercept;
  private double interceptVariance = 1;
  private boolean wantsBins;

  /** A reward often follows its own decision, so the latest encoding is kept. */
  private @Nullable Features lastContext;

  private Point lastPoint = new Point(1, 0);

  /** Takes the key and the group of each sparse weight in a prediction. */
  @FunctionalInterface
  private interface CellVisitor {
    void visit(long key, int group);
  }

  /** Sums the means and the variances of the cells that it is shown. */
  private final class CellSum implements CellVisitor {
    private final int arm;
    double mean;
    double variance;

    CellSum(int arm) {
      this.arm = arm;
    }

    @Override
    public void visit(long key, int group) {
      int place = cells.find(key);
      double own = varianceAt(place, arm, group);
      mean += own * cells.sum(place);
      variance += own;
    }
  }

  /**
   * Takes up a problem's arms. Removed ones give up their dense weights when the room is needed.
   */
  void declare(Problem problem) {
    current = problem.declaredArms();
    Kin kin = new Kin();
    arms.forEach(
        (arm, weights) -> {
          if (weights.dimension() > 1) {
            kin.add(traits.of(arm), weights.weight(), weights.bequest(intercept));
          }
        });
    traits.declare(problem.offer().features());
    for (int arm : current) {
      if (!arms.containsKey(arm)) {
        put(arm, new DenseWeights(priors(arm, makeRoom() ? encoding.dimension() : 1), intercept));
        if (weightsOf(arm).dimension() > 1) {
          weightsOf(arm).inherit(kin.weightsFor(traits.of(arm)));
        }
      }
    }
  }

  /** The current arms, and those that were removed. */
  Set<Integer> everyArm() {
    return arms.keySet();
  }

  /** Makes room for late readings of an arm that was removed. */
  void remember(int arm) {
    if (!arms.containsKey(arm)) {
      put(arm, new DenseWeights(priors(arm, 1), intercept));
    }
  }

  private boolean makeRoom() {
    if (current.size() > MOST_DENSE_ARMS) {
      return false;
    }
    List<Integer> dense =
        arms.keySet().stream().filter(arm -> weightsOf(arm).dimension() > 1).toList();
    if (dense.size() >= MOST_DENSE_ARMS) {
      int removed = dense.stream().filter(arm -> !current.contains(arm)).findFirst().orElseThrow();
      put(removed, weightsOf(removed).interceptOnly());
      solve(removed);
    }
    return true;
  }

  /**
   * Fits the encoding to a sample, and forgets all evidence. The priors stay, unless {@code
   * afresh}.
   */
  void restart(Stream<Features> contexts, boolean afresh) {
    List<List<Value>> sample = contexts.map(Value::allOf).toList();
    lastContext = null;
    if (afresh) {
      relevance = new Relevance();
      exceptions = new ArmRelevance();
      intercept = 0;
      interceptVariance = 1;
    }
    fields.fitScales(sample, 1, BINS, true);
    encoding = Encoding.fit(fields, sample);
    relevance.expect(encoding.usualFields());
    cells = new SparseWeights();
    for (int arm : List.copyOf(arms.keySet())) {
      put(
          arm,
          new DenseWeights(priors(arm, isOneOfFew(arm) ? encoding.dimension() : 1), intercept));
    }
  }

  private boolean isOneOfFew(int arm) {
    return current.size() <= MOST_DENSE_ARMS && current.contains(arm);
  }

  /** Gives bins to the numbers that first came after the warm-up. */
  void binNewNumbers(Stream<Features> contexts) {
    if (wantsBins) {
      wantsBins = false;
      lastContext = null;
      fields.fitScales(contexts.map(Value::allOf).toList(), LEAST_FOR_BINS, BINS, false);
    }
  }

  /** Changes nothing. */
  Point encode(List<Value> values) {
    return encoding.encode(values);
  }

  Point pointOf(Features context) {
    if (!context.equals(lastContext)) {
      lastPoint = encode(Value.allOf(context));
      lastContext = context;
    }
    return lastPoint;
  }

  /** The same, first numbering any new fields while there is room. */
  Point admit(Features context) {
    if (pointOf(context).hasNewField && fields.bound() <= FieldTable.MOST_FIELDS) {
      Value.allOf(context).forEach(value -> fields.admit(value.field()));
      lastContext = null;
    }
    wantsBins |= pointOf(context).hasRoughBin;
    return pointOf(context);
  }

  /**
   * The arm's mean, apart from what all arms share, and its variance. {@link #learn} says what the
   * novelty is.
   */
  Estimate estimate(Point point, int arm, double novelty) {
    CellSum sum = new CellSum(arm);
    visitCells(point, arm, false, sum);
    return new Estimate(
        weightsOf(arm).predict(point.dense) + sum.mean,
        weightsOf(arm).variance(point.withIntercept(novelty)) + sum.variance);
  }

  /** The same mean, much sooner. */
  double mean(Point point, int arm) {
    CellSum sum = new CellSum(arm);
    visitCells(point, arm, false, sum);
    return weightsOf(arm).predict(point.dense) + sum.mean;
  }

  /** What the context adds to every arm. */
  double shared(Point point) {
    CellSum sum = new CellSum(-1);
    visitCommonCells(point, sum);
    return sum.mean;
  }

  /** The precision of all the arm's readings. */
  double weightOf(int arm) {
    return weightsOf(arm).weight();
  }

  /** The variance of the arm's mean over its own readings. */
  double overallVariance(int arm) {
    return 1 / (weightsOf(arm).weight() + 1 / interceptVariance);
  }

  /**
   * Learns a value with this noise. Returns its error, with the variance that was expected of it.
   *
   * @param novelty how much of the arm's intercept the value shows: less than 1 where a moving
   *     level has taken up the rest
   */
  Estimate learn(Point point, int arm, double value, double noise, double novelty) {
    DenseWeights weights = weightsOf(arm);
    CellSum sum = new CellSum(arm);
    visitCells(point, arm, false, sum);
    visitCommonCells(point, sum);
    double[] shown = point.withIntercept(novelty);
    double[] gain = weights.gain(shown);
    double error = value - weights.predict(point.dense) - sum.mean;
    double total = noise + sum.variance + Math.max(0, Vectors.dot(gain, shown));
    weights.learn(shown, gain, error, noise + sum.variance, total, novelty * novelty / noise);
    double dormantPrecision = 1 / Math.max(noise, total);
    CellVisitor update =
        (key, group) -> {
          if (isDormant(group)) {
            cells.add(key, group, arm, dormantPrecision, dormantPrecision * error);
            return;
          }
          int place = cells.find(key);
          double variance = varianceAt(place, arm, group);
          double precision = 1 / Math.max(noise, total - variance);
          cells.add(key, group, arm, precision, precision * (error + variance * cells.sum(place)));
        };
    visitAllCells(point, arm, update);
    return new Estimate(error, total);
  }

  /** Changes a value that was learned. The dense and the sparse weights each take their share. */
  void revise(Point point, int arm, double change, double noise, double novelty) {
    CellSum sum = new CellSum(arm);
    visitAllCells(point, arm, sum);
    double[] shown = point.withIntercept(novelty);
    double total = noise + sum.variance + weightsOf(arm).variance(shown);
    weightsOf(arm).revise(shown, change / (noise + sum.variance));
    CellVisitor update = (key, group) -> cells.add(key, group, arm, 0, change / total);
    visitAllCells(point, arm, update);
  }

  /**
   * The sum of squares between the arms' intercepts, in the reward's unit. Where all the arms are
   * alike, it is about the noise for each.
   */
  double squaresBetweenArms() {
    Moments between = new Moments();
    arms.values().stream()
        .filter(weights -> weights.weight() > 0)
        .forEach(weights -> between.add(weights.weight(), weights.meanOf(0), 0));
    return between.squares();
  }

  /**
   * Learns the priors. {@code total} is the variance of all readings over {@code unit}, the noise.
   * {@link #solve} must follow.
   */
  void fitPriors(long readings, double total, double unit, double kurtosis) {
    if (readings >= READINGS_FOR_RELEVANCE * Math.min(MOST_DENSE_ARMS, current.size())) {
      fitRelevance(total, unit, kurtosis);
    }
    List<DenseWeights> read =
        arms.values().stream().filter(weights -> weights.weight() > 0).toList();
    intercept =
        read.stream().mapToDouble(weights -> weights.meanOf(0)).reduce(0, Double::sum)
            / Math.max(1, read.size());
    double spread =
        read.stream()
            .mapToDouble(
                weights -> square(weights.meanOf(0) - intercept) / unit + weights.varianceOf(0))
            .reduce(0, Double::sum);
    interceptVariance =
        arms.size() < ARMS_TO_POOL
            ? total + spread / Math.max(1, read.size())
            : (total + spread) / (read.size() + 1);
  }

  /**
   * The log odds, at the last refit, that a field bears on some arm's value: alone, or paired with
   * one of the others.
   */
  double logOdds(String name, Collection<String> others) {
    int field = fields.get(name).number;
    IntStream pairs =
        others.stream()
            .mapToInt(other -> fields.get(Encoding.pairName(name, other)).number)
            .filter(pair -> pair > 0)
            .map(Kind.PAIR::group);
    return IntStream.concat(
            pairs, Stream.of(Kind.SLOPE, Kind.OWN, Kind.CROSS).mapToInt(kind -> kind.group(field)))
        .mapToDouble(relevance::logOdds)
        .max()
        .orElseThrow();
  }

  private void fitRelevance(double total, double unit, double kurtosis) {
    Relevance.Fit pooled = relevance.new Fit(total, unit);
    ArmRelevance.Fit own = exceptions.new Fit(relevance, total, unit, kurtosis);
    SortedMap<Integer, int[]> slopes = encoding.featuresByField();
    arms.forEach(
        (arm, weights) -> {
          for (int feature = 1; feature < weights.dimension() && weights.weight() > 0; feature++) {
            double variance = weights.varianceOf(feature);
            pooled.add(
                groupOf(feature),
                Math.max(0, 1 / variance - 1 / prior(arm, groupOf(feature))),
                weights.meanOf(feature) / variance);
          }
          if (weights.dimension() > 1 && weights.weight() > 0) {
            slopes.forEach(
                (field, features) ->
                    own.addBlock(
                        arm,
                        Kind.SLOPE.group(field),
                        weights.covarianceOf(features),
                        Arrays.stream(features).mapToDouble(weights::meanOf).toArray()));
          }
        });
    cells.forEach(
        (group, arm, precision, sum) -> {
          pooled.add(group, precision, sum);
          if (Kind.OWN.has(group) && (isOneOfFew(arm) || weightsOf(arm).dimension() > 1)) {
            own.addCell(arm, group, precision, sum);
          }
        });
    pooled.apply();
    own.apply(encoding.usualFields(), arm -> weightsOf(arm).weight());
  }

  /** Multiplies all the evidence, as a half-life does. {@link #solve} must follow. */
  void fade(double factor) {
    arms.values().forEach(weights -> weights.scale(factor));
    cells.scale(factor);
  }

  /** Measures variances in a unit that is this many times the last. {@link #solve} must follow. */
  void changeUnit(double ratio) {
    fade(ratio);
    relevance.scale(1 / ratio);
    exceptions.scale(1 / ratio);
    interceptVariance /= ratio;
  }

  /** As {@link DenseWeights#reweigh}. {@link #solve} must follow. */
  void reweigh(int arm, double factor, double origin) {
    weightsOf(arm).reweigh(factor, origin);
  }

  /** Has the arm's overall value learned afresh, and keeps how it depends on the context. */
  void forgetIntercept(int arm) {
    weightsOf(arm).forgetIntercept();
    solve(arm);
  }

  void solve() {
    arms.keySet().forEach(this::solve);
  }

  private void solve(int arm) {
    weightsOf(arm).solve(priors(arm, weightsOf(arm).dimension()), intercept);
  }

  long footprint() {
    int dense = Math.min(arms.size(), MOST_DENSE_ARMS);
    return cells.footprint()
        + exceptions.footprint()
        + 200L * (fields.bound() + arms.size())
        + 8L * (dense + 1) * encoding.dimension() * (encoding.dimension() + 8);
  }

  /** Dormant cells go on learning, so that they can wake, but predictions pass over them. */
  private void visitCells(Point point, int arm, boolean evenDormant, CellVisitor visitor) {
    boolean hasDense = weightsOf(arm).dimension() > 1;
    for (int at = 0; at < point.size; at++) {
      int group = (at < point.singles ? Kind.OWN : Kind.PAIR).group(point.fields[at]);
      if (!(hasDense && point.isDense[at]) && (evenDormant || !isDormant(group))) {
        visitor.visit(Hashes.join(point.tokens[at], arm), group);
      }
    }
    for (long trait : traits.of(arm)) {
      visitor.visit(Hashes.join(trait, -2), Kind.TRAIT.group(0));
      for (int at = 0; at < Math.min(MOST_CROSSED, point.singles); at++) {
        visitor.visit(Hashes.join(point.tokens[at], trait), Kind.CROSS.group(point.fields[at]));
      }
    }
  }

  /** Only pairs lie dormant. They are most of the cells, and passing over others costs regret. */
  private boolean isDormant(int group) {
    return Kind.PAIR.has(group) && relevance.isDormant(group);
  }

  /** Every cell that a reading of the arm touches. */
  private void visitAllCells(Point point, int arm, CellVisitor visitor) {
    visitCells(point, arm, true, visitor);
    visitCommonCells(point, visitor);
  }

  private static void visitCommonCells(Point point, CellVisitor visitor) {
    for (int at = 0; at < point.singles; at++) {
      visitor.visit(Hashes.join(point.tokens[at], -1), Kind.COMMON.group(point.fields[at]));
    }
  }

  private double varianceAt(int place, int arm, int group) {
    double prior = prior(arm, group);
    return prior / (1 + prior * cells.precision(place));
  }

  private DenseWeights weightsOf(int arm) {
    return Objects.requireNonNull(bySlot[arm]);
  }

  private void put(int arm, DenseWeights weights) {
    arms.put(arm, weights);
    bySlot = arm < bySlot.length ? bySlot : Arrays.copyOf(bySlot, 2 * arm + 1);
    bySlot[arm] = weights;
  }

  private int groupOf(int feature) {
    int field = encoding.fieldOf(feature);
    return field < 0 ? Kind.BUMP.group(0) : Kind.SLOPE.group(field);
  }

  private double prior(int arm, int group) {
    return relevance.of(group) + exceptions.extra(arm, group);
  }

  private double[] priors(int arm, int dimension) {
    double[] priors = new double[dimension];
    Arrays.setAll(
        priors, feature -> feature == 0 ? interceptVariance : prior(arm, groupOf(feature)));
    return priors;
  }

  void write(ByteWriter out) {
    fields.write(out);
    traits.write(out);
    encoding.write(out);
    relevance.write(out);
    exceptions.write(out);
    cells.write(out);
    out.writeDoubles(intercept, interceptVariance);
    out.writeBoolean(wantsBins);
    out.writeList(
        List.copyOf(arms.entrySet()),
        arm -> {
          out.writeInt(arm.getKey());
          arm.getValue().write(out);
        });
  }

  /** Into a model that has learned nothing. {@link #declare} must follow. */
  void read(ByteReader in) {
    arms.clear();
    fields.read(in);
    traits.read(in);
    encoding = Encoding.read(in, fields);
    relevance.read(in);
    exceptions.read(in);
    relevance.expect(encoding.usualFields());
    cells.read(in);
    intercept = in.readDouble();
    interceptVariance = in.readDouble();
    wantsBins = in.readBoolean();
    for (int left = in.readSize(); left > 0; left--) {
      put(in.readInt(), DenseWeights.read(in));
    }
  }
}
