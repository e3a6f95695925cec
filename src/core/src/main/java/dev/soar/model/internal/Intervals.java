package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Each arm's mean and interval, from closed windows alone, for a status. */
public final class Intervals {
  /**
   * A tail is long from this many standard deviations, and this many readings of it may be unseen.
   */
  private static final double LONG_TAIL = 4;

  private static final double UNSEEN_READINGS = 2;

  private static final double LEAST_READINGS = 2;

  /**
   * A seldom-asked source is read in short runs, so lingering errors inflate its offset's variance
   * only this far.
   */
  private static final double MOST_OFFSET_INFLATION = 4;

  private final AdditiveModel live;
  private final FittedModel model;
  private final double confidence;
  private final double low;
  private final double high;

  /**
   * While the level moves: what puts the anchor at its plain mean, and the doubt about that mean.
   */
  private final double shift;

  private final double levelMargin;

  /** A mean within its interval. The ends are NaN with too few readings. */
  public record Interval(double mean, double lower, double upper) {}

  /** Takes the range of the readings so far. */
  public Intervals(AdditiveModel live, FittedModel model, FittedModel plain, RewardRange seen) {
    low = Objects.requireNonNullElse(seen.min(), Double.NaN);
    high = Objects.requireNonNullElse(seen.max(), Double.NaN);
    this.live = live;
    this.model = model;
    confidence = live.problem().strategy().confidence();
    int anchor = live.likeTimes().anchor();
    Belief level = anchor < 0 ? null : plain.unshrunkBelief(live.evidence().arm(anchor));
    if (level == null || !level.known()) {
      shift = 0;
      levelMargin = 0;
      return;
    }
    shift = level.mean() - model.unshrunkBelief(live.cells(anchor)).mean();
    double inflation =
        Math.min(level.count(), live.likeTimes().watch.detector().varianceInflation());
    levelMargin =
        StoppingRule.margin(
            plain,
            new Belief(level.count() / inflation, 0, level.variance() * inflation, 0),
            confidence,
            Math.min(inflation, MOST_OFFSET_INFLATION));
  }

  /** What must be added to a belief's mean to put it on the scale of these intervals. */
  public double shift() {
    return shift;
  }

  /** Null for an arm with no reading. */
  public @Nullable Interval of(int arm) {
    Belief belief = model.unshrunkBelief(live.cells(arm));
    if (!belief.known()) {
      return null;
    }
    double mean = belief.mean() + shift;
    // Readings that are all alike say nothing of how far the next could be from them.
    if (model.pooled().count() < LEAST_READINGS || low == high) {
      return new Interval(mean, Double.NaN, Double.NaN);
    }
    double margin = margin(belief);
    double lower = mean - margin;
    double upper = mean + margin;
    Interval gap =
        model.leader() < 0 ? null : new StoppingRule(live).gapAtLikeTimes(model.leader(), arm);
    if (gap != null) {
      Belief leader = model.unshrunkBelief(live.cells(model.leader()));
      lower = Math.min(lower, leader.mean() + margin(leader) + gap.lower);
      upper = Math.max(upper, leader.mean() - margin(leader) + gap.upper);
    }
    double deviation = Math.sqrt(model.pooled().typicalVariance());
    return new Interval(
        mean,
        lower - unseenTail(mean - low, high - mean, deviation, belief),
        upper + unseenTail(high - mean, mean - low, deviation, belief));
  }

  private double margin(Belief belief) {
    return Math.sqrt(square(StoppingRule.margin(model, belief, confidence)) + square(levelMargin));
  }

  /**
   * Rewards that pile up at one end, as orders do at 0, have a long tail at the other, which a
   * sample tends to miss. So that side allows for a few more readings as far out as any has been.
   */
  private static double unseenTail(
      double toFarEnd, double toNearEnd, double deviation, Belief belief) {
    return toNearEnd < deviation && toFarEnd > LONG_TAIL * deviation
        ? UNSEEN_READINGS * toFarEnd / Math.max(UNSEEN_READINGS, belief.count())
        : 0;
  }
}
