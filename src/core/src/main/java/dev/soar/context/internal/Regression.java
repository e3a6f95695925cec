package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/**
 * Fits readings that are believed:
 *
 * <pre>
 * reading / seen(position) = centre + gain(source) × (level + value(arm, context) + offset(source) + noise(source))
 * </pre>
 *
 * Each reading updates every term at once. Whenever the readings have grown by 15%, a refit
 * estimates the priors, the noises, the gains and the positions anew. During a warm-up, each refit
 * also fits the encoding and learns every reading again. The encoding is then fixed.
 *
 * <pre>
 * LinearModel, RecentExamples, SourceTerms, MovingLevel, Positions, ArmScores, ArmShifts, Revisions, the two Moments, centre double,
 * started boolean, warmingUp boolean, learned long, refitAt long, fadedAt long, list of count double
 * </pre>
 */
final class Regression {
  private static final double GROWTH = 0.15;
  private static final long MOST_BETWEEN_REFITS = 10_000;

  /**
   * Under a half-life, evidence fades at a refit: this many times in each, but no more often than
   * every so many readings.
   */
  private static final long FADES_PER_HALF_LIFE = 8;

  private static final long LEAST_BETWEEN_FADES = 32;

  /** The refits that settle the noises and priors of a model that is built afresh. */
  private static final int SETTLING_REFITS = 4;

  /**
   * The standard errors by which readings must follow their forecasts to show that the model knows
   * something.
   */
  private static final double SIGNAL_ERRORS = 3;

  final LinearModel model = new LinearModel();
  final RecentExamples recent = new RecentExamples();
  final SourceTerms sources = new SourceTerms();
  final Positions positions = new Positions();
  final ArmScores scores = new ArmScores();
  final ArmShifts shifts = new ArmShifts();
  MovingLevel level = new MovingLevel();

  private final Revisions revisions = new Revisions();
  private Problem problem;

  /** The readings as they came, and the same less their sources' offsets and the level. */
  private Moments raw = new Moments();

  private Moments corrected = new Moments();

  private double centre;

  /**
   * Whether two readings have differed. Until then there is no scale, and readings are only kept.
   * If the warm-up ends first they are learned in a unit of 1, which equal readings leave unused.
   */
  private boolean started;

  private boolean warmingUp = true;
  private long learned;
  private long refitAt;
  private long fadedAt;

  /** By arm, its readings, less for those in lower places. */
  private double[] counts = {};

  Regression(Problem problem) {
    this.problem = problem;
    model.declare(problem);
  }

  /**
   * One that has learned nothing, but can take readings of all the arms that the other ever had.
   */
  Regression(Problem problem, Regression other) {
    this(problem);
    other.model.everyArm().forEach(model::remember);
  }

  void redefine(Problem next) {
    problem = next;
    model.declare(next);
    refitAt = Math.min(refitAt, learned + stride());
  }

  boolean isStarted() {
    return started;
  }

  double centre() {
    return centre;
  }

  double count() {
    return raw.count();
  }

  double countOf(int arm) {
    return arm < counts.length ? counts[arm] : 0;
  }

  /** The variance of the readings, apart from their sources' offsets and the level. */
  double variance() {
    return Math.max(
        1e-6 * raw.variance(),
        corrected.count() < 2 ? raw.variance() : Math.min(raw.variance(), corrected.variance()));
  }

  /** Whether this source's readings have followed the forecasts. */
  boolean isForecast(int source) {
    Estimate slope = sources.of(source).forecasts.estimate();
    return slope.mean() > 0 && slope.exceeds(0, SIGNAL_ERRORS);
  }

  /** The model's value for the example's arm and context, with no level. */
  double predict(Example example) {
    return predict(example.context(), example.arm());
  }

  double predict(Features context, int arm) {
    Point point = model.pointOf(context);
    return model.mean(point, arm) + model.shared(point);
  }

  /**
   * The example's reading in the first place, less the centre and the level as its source reads
   * that.
   */
  double deviation(Example example, double levelThen) {
    return inFirstPlace(example) - centre - sources.of(example.source()).gain * levelThen;
  }

  /** Learns an example, and returns whether a refit followed. */
  boolean add(Example example) {
    positions.measure(example);
    RecentExamples.Entry entry = recent.add(example);
    boolean moved = level.moves();
    double usualRevision = revisions.count(example.arm());
    if (started || !warmingUp) {
      learn(entry, usualRevision);
    } else {
      count(example);
    }
    for (RecentExamples.Entry old = recent.evict(); old != null; old = recent.evict()) {
      if (started && old.example.source() != sources.anchor()) {
        sources
            .edit(old.example.source())
            .earlier
            .add(predict(old.example), deviation(old.example, old.level));
      }
    }
    learned++;
    if (!started && warmingUp && recent.isHalfFull() && !(raw.squares() > 0)) {
      sources.start(example.source(), 1);
      replay(true);
      warmingUp = false;
    }
    if (!moved && level.moves() && recent.isComplete()) {
      // What was put down to the arms was partly the level.
      warmingUp = true;
    } else if (started ? learned < refitAt : !(raw.squares() > 0)) {
      return false;
    }
    refit();
    return true;
  }

  /** Changes a reading that still counts for this share of what it did. */
  void revise(Example earlier, double value, double share) {
    recent.revise(earlier, value);
    revisions.change(earlier.arm(), share * (valueOf(earlier.withValue(value)) - valueOf(earlier)));
    raw.add(share, value, 0);
    raw.add(-share, earlier.value(), 0);
    if (!started && value == earlier.value()) {
      return;
    } else if (!started && warmingUp) {
      rebuild(example -> true);
      return;
    } else if (!started) {
      start();
    }
    SourceTerm source = sources.edit(earlier.source());
    Point point = model.pointOf(earlier.context());
    double before = valueOf(earlier);
    double after = valueOf(earlier.withValue(value));
    double predicted = predict(earlier);
    model.revise(
        point,
        earlier.arm(),
        share * (after - before),
        sources.noiseOf(source) / sources.unit() + level.variance(),
        1 - level.shareOf(earlier.arm()));
    corrected.add(share, after, 0);
    corrected.add(-share, before, 0);
    source.residual =
        Math.max(
            source.residual / 2,
            source.residual
                + share
                    * (square(after - predicted) - square(before - predicted))
                    / Math.max(1, source.count));
    if (ArmScores.counts(earlier)) {
      double base = centre + level.value();
      scores.revise(problem, earlier, forecasts(point), base + before, base + after, share);
    }
  }

  /** Forgets everything, and learns afresh from the recent examples that pass. */
  void rebuild(Predicate<Example> kept) {
    recent.restartWith(kept);
    started = false;
    warmingUp = true;
    level = new MovingLevel();
    learned = recent.entries().size();
    fadedAt = learned;
    forget();
    recent.examples().forEach(this::count);
    sources.start(-1, 1);
    for (int round = 0; round < SETTLING_REFITS && raw.squares() > 0; round++) {
      warmingUp = true;
      refit();
    }
  }

  private void learn(RecentExamples.Entry entry, double usualRevision) {
    Example example = entry.example;
    SourceTerm source = sources.edit(example.source());
    Point point = model.admit(example.context());
    double readings = (double) example.readings().count();
    double seen = positions.seen(example.showing().position());
    double noise = sources.cautiousNoise(example.source(), variance());
    double own = noise / (sources.unit() * seen * readings);
    double offsetDoubt =
        example.source() == sources.anchor() ? 0 : 1 / (source.weight + 1 / offsetPrior());
    double value = valueOf(example);
    double levelThen = level.value();
    double levelDoubt = level.variance();
    if (ArmScores.counts(example) && problem.strategy().contextual()) {
      scores.add(problem, example, forecasts(point), centre + levelThen + value);
    }
    Estimate error =
        model.learn(
            point,
            example.arm(),
            value,
            own + offsetDoubt + levelDoubt,
            1 - level.shareOf(example.arm()));
    double offsetStep = error.mean() * offsetDoubt / error.variance();
    source.forecasts.add(value - error.mean(), value);
    source.offset += offsetStep;
    source.weight += 1 / (error.variance() - offsetDoubt);
    source.addError(square(error.mean()) * noise / (sources.unit() * error.variance()), 1);
    if (readings > 1) {
      source.addError(example.readings().variance() / square(source.gain), readings - 1);
    }
    entry.level = levelThen;
    if (revisions.areLarge(variance())) {
      level.stop();
    } else if (started) {
      watchForChange(example.arm(), error.mean() + usualRevision, error.variance());
    }
    corrected.add(
        readings * seen, value - offsetStep, example.readings().squares() / square(source.gain));
    positions.learned(example.arm(), example.showing().position(), 1 / (own * seen));
    count(example);
  }

  /** Takes a reading's error, and the variance that was expected of it. */
  private void watchForChange(int arm, double error, double variance) {
    level.follow(arm, error + level.value(), variance - level.variance(), sources.unit());
    if (shifts.add(arm, error / Math.sqrt(sources.unit() * variance), warmingUp)
        && !level.moves()) {
      model.forgetIntercept(arm);
      // It must be explored as a new arm is, or a few poor readings would write it off.
      counts[arm] = 0;
    }
  }

  /** The variance of an offset before any reading, in noise variances. */
  private double offsetPrior() {
    return Math.max(1, raw.variance() / sources.unit());
  }

  private void count(Example example) {
    double weight =
        (double) example.readings().count() * positions.seen(example.showing().position());
    raw.add(weight, inFirstPlace(example), example.readings().squares());
    counts = example.arm() < counts.length ? counts : Arrays.copyOf(counts, example.arm() + 1);
    counts[example.arm()] += weight;
  }

  private IntToDoubleFunction forecasts(Point point) {
    double base = centre + level.value() + model.shared(point);
    return arm -> base + model.mean(point, arm);
  }

  private double inFirstPlace(Example example) {
    return example.value() / positions.seen(example.showing().position());
  }

  /** The reading on the model's scale. */
  private double valueOf(Example example) {
    SourceTerm source = sources.of(example.source());
    return deviation(example, level.value()) / source.gain - source.offset;
  }

  private void start() {
    if (warmingUp) {
      sources.start(recent.examples().findFirst().orElseThrow().source(), raw.variance());
    } else {
      sources.assume(raw.variance());
    }
    started = true;
  }

  private void refit() {
    boolean first = !started;
    if (first) {
      start();
    }
    Map<Integer, Double> exposures = positions.fit();
    if (warmingUp) {
      replay(first);
      warmingUp = !recent.isHalfFull();
    } else {
      exposures.forEach((arm, factor) -> model.reweigh(arm, factor, -centre));
      model.binNewNumbers(recent.examples().map(Example::context));
    }
    model.fitPriors(learned, variance() / sources.unit(), sources.unit(), kurtosis());
    fitGains();
    model.changeUnit(sources.fitNoises(variance()));
    fade();
    model.solve();
    refitAt = learned + stride();
  }

  /** Of the recent readings: 3 if they are normal, and about one over the rate of rare clicks. */
  private double kurtosis() {
    Moments values = new Moments();
    recent.examples().forEach(example -> values.add(example.value()));
    Moments squares = new Moments();
    recent.examples().forEach(example -> squares.add(square(example.value() - values.mean())));
    return squares.mean() > 0
        ? 1 + squares.variance() / square(squares.mean())
        : Double.POSITIVE_INFINITY;
  }

  private long stride() {
    long halfLife = problem.strategy().halfLife();
    long most =
        halfLife > 0
            ? Math.max(LEAST_BETWEEN_FADES, halfLife / FADES_PER_HALF_LIFE)
            : MOST_BETWEEN_REFITS;
    return Math.min(Math.min(most, MOST_BETWEEN_REFITS), (long) Math.ceil(GROWTH * learned));
  }

  /** The offsets, the noises and the priors carry over. */
  private void replay(boolean afresh) {
    sources.shrinkOffsets(offsetPrior());
    Moments centred = new Moments();
    recent
        .examples()
        .forEach(
            example ->
                centred.add(
                    inFirstPlace(example)
                        - sources.of(example.source()).gain * sources.of(example.source()).offset));
    centre = centred.mean();
    model.restart(recent.examples().map(Example::context), afresh);
    forget();
    recent.entries().forEach(entry -> learn(entry, 0));
    fadedAt = learned;
  }

  private void forget() {
    raw = new Moments();
    corrected = new Moments();
    counts = new double[0];
    level.restart();
    scores.clear();
    positions.forgetShowings();
    sources.forEach(SourceTerm::forget);
  }

  private void fitGains() {
    if (sources.size() > 1) {
      Map<Integer, Slope> slopes = new TreeMap<>();
      sources.slots().stream()
          .filter(source -> source != sources.anchor())
          .forEach(source -> slopes.put(source, sources.of(source).earlier.copy()));
      for (RecentExamples.Entry entry : recent.entries()) {
        Slope slope = slopes.get(entry.example.source());
        if (slope != null) {
          slope.add(predict(entry.example), deviation(entry.example, entry.level));
        }
      }
      slopes.forEach(
          (source, slope) -> sources.fitGain(source, slope, isForecast(sources.anchor())));
    }
  }

  private void fade() {
    long halfLife = problem.strategy().halfLife();
    if (halfLife > 0) {
      double factor =
          PortableMath.exp(
              PortableMath.log(0.5) * Math.min(30, (double) (learned - fadedAt) / halfLife));
      model.fade(factor);
      sources.forEach(source -> source.fade(factor));
      positions.fade(factor);
      scores.fade(factor);
      revisions.fade(factor);
      raw.fade(factor);
      corrected.fade(factor);
      Vectors.scale(counts, factor);
    }
    fadedAt = learned;
  }

  long footprint() {
    return model.footprint() + recent.bytes() + 300L * (sources.size() + counts.length);
  }

  void write(ByteWriter out) {
    model.write(out);
    recent.write(out);
    sources.write(out);
    level.write(out);
    positions.write(out);
    scores.write(out);
    shifts.write(out);
    revisions.write(out);
    raw.write(out);
    corrected.write(out);
    out.writeDouble(centre);
    out.writeBoolean(started);
    out.writeBoolean(warmingUp);
    LongStream.of(learned, refitAt, fadedAt).forEach(out::writeLong);
    out.writeInt(counts.length);
    out.writeDoubles(counts);
  }

  static Regression read(ByteReader in, Problem problem) {
    Regression fit = new Regression(problem);
    fit.model.read(in);
    fit.model.declare(problem);
    fit.recent.read(in);
    fit.sources.read(in);
    fit.level.read(in);
    fit.positions.read(in);
    fit.scores.read(in);
    fit.shifts.read(in);
    fit.revisions.read(in);
    fit.raw = Moments.read(in);
    fit.corrected = Moments.read(in);
    fit.centre = in.readDouble();
    fit.started = in.readBoolean();
    fit.warmingUp = in.readBoolean();
    fit.learned = in.readLong();
    fit.refitAt = in.readLong();
    fit.fadedAt = in.readLong();
    fit.counts = in.readDoubles(new double[in.readSize()]);
    return fit;
  }
}
