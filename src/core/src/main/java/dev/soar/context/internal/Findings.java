package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Insights;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link ContextModel} has found, in the reward's unit as the reference reads it, or else
 * the average sound source. Reading it changes nothing.
 *
 * <p>With contexts, an arm's value is what it would earn if every request got it, from its {@link
 * ArmScores}. Without, it is the model's own belief. Intervals use Robbins's normal mixture
 * boundary, so they hold however often they are looked at.
 */
public final class Findings {
  /** The boundary is tightest at about ten times this many readings. */
  private static final double BOUNDARY_READINGS = 100;

  /** With fewer scores, the model's own predictions are the better guess. */
  private static final double LEAST_SCORES = 30;

  private static final double LEAST_READINGS = 5;

  /** Means are comparable where each covers this share of the longest one's requests. */
  private static final double LIKE_TIMES = 0.9;

  private final ContextModel model;
  private final Regression fit;
  private final Problem problem;
  private final Audience audience;
  private final double risk;

  /** The standard's mean gain, and its mean offset in the reward's unit. */
  private final double scale;

  private final Estimate shift;

  /**
   * One source, against the standard.
   *
   * @param offset null until it has been measured, as are {@code variance} and {@code gain}
   * @param stuckAt the value that it keeps reading, if it does
   */
  public record Source(
      double count,
      @Nullable Estimate offset,
      @Nullable Double variance,
      @Nullable Double gain,
      boolean muted,
      @Nullable Double stuckAt) {}

  public Findings(ContextModel model) {
    this.model = model;
    fit = model.fit;
    problem = model.problem;
    audience = new Audience(fit, problem);
    risk = 1 - problem.strategy().confidence();
    List<Integer> sound =
        fit.sources.slots().stream()
            .filter(
                source -> problem.sources().contains(source) && !model.source(source).suspended())
            .toList();
    List<SourceTerm> standard =
        (sound.contains(problem.reference()) ? List.of(problem.reference()) : sound)
            .stream().map(fit.sources::of).toList();
    double size = Math.max(1, standard.size());
    scale = standard.isEmpty() ? 1 : sum(standard, term -> term.gain) / size;
    shift =
        new Estimate(
            sum(standard, term -> term.gain * term.offset) / size,
            sum(
                    standard,
                    term -> term == fit.sources.of(fit.sources.anchor()) ? 0 : offsetVariance(term))
                / square(size));
  }

  /** The arm's value, or null before it has a reading. */
  public Intervals.@Nullable Interval value(int arm) {
    if (fit.countOf(arm) == 0) {
      return null;
    }
    if (!fit.isStarted()) {
      return unsure(fit.recent.examples().findFirst().map(Example::value).orElse(0.0));
    }
    if (!problem.strategy().contextual()) {
      return believed(arm);
    }
    ArmScores.Scores scores = fit.scores.of(arm);
    if (scores.value.count() < LEAST_SCORES) {
      int position = problem.arms().indexOf(arm);
      return position < 0 || audience.size() == 0
          ? null
          : unsure(inUnit(fit.level.value() + audience.meanOf(position, audience.everyone())));
    }
    double mean = inUnit(scores.value.mean() - fit.centre());
    return isMeasured(scores)
        ? allowingForDoubts(
            arm,
            mean,
            margin(
                    square(scale) * scores.value.variance() / scores.value.count(),
                    scores.value.count(),
                    risk)
                + margin(shift.variance(), BOUNDARY_READINGS, risk))
        : unsure(mean);
  }

  /** By position, the share of the latest contexts in which each arm is the best. */
  public double[] sharesOfContexts() {
    double[] shares = new double[problem.arms().size()];
    if (!fit.isStarted() || audience.size() == 0) {
      Arrays.fill(shares, 1.0 / shares.length);
    } else {
      Arrays.stream(audience.values)
          .forEach(values -> shares[Vectors.greatest(values)] += 1.0 / audience.size());
    }
    return shares;
  }

  public Insights insights() {
    List<Intervals.@Nullable Interval> positions = new ArrayList<>();
    for (int position = 0; position < problem.offer().slate(); position++) {
      Estimate seen = fit.positions.logSeen(position);
      double margin = margin(seen.variance(), fit.count(), risk);
      positions.add(
          fit.positions.isMeasured(position)
              ? new Intervals.Interval(
                  exp(seen.mean()), exp(seen.mean() - margin), exp(seen.mean() + margin))
              : null);
    }
    if (!problem.strategy().contextual()
        || !fit.isStarted()
        || audience.size() == 0
        || problem.arms().isEmpty()) {
      return new Insights(List.of(), List.of(), -1, null, positions);
    }
    List<Insights.Feature> features =
        Importance.of(fit.model, audience).stream()
            .map(feature -> new Insights.Feature(feature.name(), scale * feature.importance()))
            .toList();
    List<Insights.Segment> segments =
        features.isEmpty()
            ? List.of()
            : SegmentTree.of(audience, features.stream().map(Insights.Feature::name).toList())
                .stream()
                .map(this::segment)
                .toList();
    List<Integer> scored =
        problem.arms().stream()
            .filter(
                arm ->
                    fit.scores.of(arm).gain.count() >= LEAST_SCORES
                        && fit.countOf(arm) > 0
                        && (problem.strategy().floor() == 0 || fit.scores.of(arm).hadItsChance()))
            .toList();
    int best =
        scored.stream()
            .min(Comparator.comparingDouble(arm -> problem.sign() * fit.scores.of(arm).gain.mean()))
            .orElse(-1);
    return new Insights(features, segments, best, best < 0 ? null : gain(best, scored), positions);
  }

  public Source source(int slot) {
    SourceTerm term = fit.sources.of(slot);
    boolean muted = model.gains.isMuted(slot);
    boolean measured = !muted && term.count >= 2 && !Double.isNaN(term.noise);
    Estimate response = muted ? model.gains.responseOf(slot) : term.response;
    boolean compared =
        fit.sources.size() > 1
            && (slot == fit.sources.anchor()
                ? model.gains.sign() == Gains.Sign.CONFIRMED
                : response.variance() < square(0.25));
    return new Source(
        term.count,
        measured
            ? new Estimate(term.gain * term.offset - shift.mean(), offsetVariance(term))
            : null,
        measured ? term.residual * square(term.gain) : null,
        slot == problem.reference()
            ? Double.valueOf(1)
            : (muted || compared)
                ? Double.valueOf((muted ? response.mean() : term.gain) / scale)
                : null,
        muted,
        model.stuck.isQuarantined(slot) ? model.stuck.valueOf(slot) : null);
  }

  public boolean hasDoubts() {
    return !model.outliers.held().isEmpty();
  }

  public boolean isZeroOrOne() {
    return model.outliers.range().isZeroOrOne();
  }

  /** Whether some arm's mean is over much less of the traffic than another's. */
  public boolean coversUnlikeTimes() {
    DoubleSummaryStatistics counts =
        problem.arms().stream()
            .mapToDouble(arm -> fit.scores.of(arm).value.count())
            .filter(count -> count >= LEAST_SCORES)
            .summaryStatistics();
    return counts.getMin() < LIKE_TIMES * counts.getMax();
  }

  /** Whether any of the latest readings came with a context. */
  public boolean hasContexts() {
    return audience.contexts.stream().anyMatch(context -> !context.isEmpty());
  }

  /**
   * Among the arms that everyone could get, the gain over the best is the least of the gains over
   * each, so every arm bounds it from above.
   */
  private Intervals.Interval gain(int best, List<Integer> scored) {
    double factor = problem.sign() * scale;
    double mean = factor * fit.scores.of(best).gain.mean();
    if (!scored.stream().map(fit.scores::of).allMatch(this::isMeasured)) {
      return unsure(mean);
    }
    double lower = mean;
    double upper = Double.MAX_VALUE;
    for (int arm : scored) {
      Moments gain = fit.scores.of(arm).gain;
      double variance = square(scale) * gain.variance() / gain.count();
      lower = Math.min(lower, factor * gain.mean() - margin(variance, gain.count(), risk));
      upper =
          Math.min(
              upper, factor * gain.mean() + margin(variance, gain.count(), risk / scored.size()));
    }
    return new Intervals.Interval(mean, lower, upper);
  }

  private boolean isMeasured(ArmScores.Scores scores) {
    return problem.strategy().floor() > 0 && scores.isSupported();
  }

  private Intervals.Interval believed(int arm) {
    Estimate own = model.estimate(Features.NONE, arm);
    double mean = inUnit(fit.level.value() + own.mean());
    double count = fit.countOf(arm);
    double variance =
        square(scale)
                * (Math.max(own.variance(), ownVariance(mean) / count)
                    + fit.level.variance() * fit.sources.unit())
            + shift.variance()
            + square(mean) * fit.positions.doubtAbout(arm);
    return count < LEAST_READINGS
        ? unsure(mean)
        : allowingForDoubts(arm, mean, margin(variance, Math.max(count, BOUNDARY_READINGS), risk));
  }

  /** A rate's noise follows from the rate, and may be more than the pooled noise. */
  private double ownVariance(double mean) {
    return isZeroOrOne() ? Math.max(0, mean * (1 - mean)) : 0;
  }

  /** Widens an interval by as much as the arm's readings in doubt would move it. */
  private Intervals.Interval allowingForDoubts(int arm, double mean, double margin) {
    double pull =
        model.outliers.held().stream()
                .filter(held -> held.arm() == arm)
                .mapToDouble(held -> held.value() - mean)
                .reduce(0, Double::sum)
            / Math.max(1, fit.countOf(arm));
    return new Intervals.Interval(
        mean, mean - margin + Math.min(0, pull), mean + margin + Math.max(0, pull));
  }

  private Insights.Segment segment(SegmentTree.Leaf leaf) {
    return new Insights.Segment(
        Condition.describe(
            leaf.conditions(), leaf.rows().stream().map(audience.contexts::get).toList()),
        (double) leaf.rows().size() / audience.size(),
        audience.arms.at(leaf.best()),
        model
            .believedRange()
            .clamp(inUnit(fit.level.value() + audience.meanOf(leaf.best(), leaf.rows()))));
  }

  private double inUnit(double value) {
    return fit.centre() + shift.mean() + scale * value;
  }

  private double offsetVariance(SourceTerm term) {
    return square(term.gain)
        * (term.weight > 0 ? fit.sources.unit() / term.weight : fit.variance());
  }

  private static double margin(double variance, double count, double risk) {
    double growth = 1 + count / BOUNDARY_READINGS;
    return Math.sqrt(variance * growth / Math.max(1e-9, growth - 1) * log(growth / square(risk)));
  }

  private static Intervals.Interval unsure(double mean) {
    return new Intervals.Interval(mean, Double.NaN, Double.NaN);
  }

  private static double sum(List<SourceTerm> terms, ToDoubleFunction<SourceTerm> figure) {
    return terms.stream().mapToDouble(figure).reduce(0, Double::sum);
  }
}
