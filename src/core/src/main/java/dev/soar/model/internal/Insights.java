package dev.soar.model.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a model of contexts and positions has found. Arms are given by slot.
 *
 * @param features those that change which arm is best, the most important first
 * @param bestSingleArm the arm that would earn most if everyone got it, or -1
 * @param gain how much better a decision has done than that arm would have, in the reward's unit
 * @param positions how much each place of a list is seen, as a share of the first; null where that
 *     is not yet known
 */
public record Insights(
    List<Feature> features,
    List<Segment> segments,
    int bestSingleArm,
    Intervals.@Nullable Interval gain,
    List<Intervals.@Nullable Interval> positions) {
  public static final Insights NONE = new Insights(List.of(), List.of(), -1, null, List.of());

  /** A field, and the reward that a decision would lose if it had another context's value. */
  public record Feature(String name, double importance) {}

  /**
   * The contexts that meet a condition, their share of all, the best arm for them, and its mean
   * there.
   */
  public record Segment(String when, double share, int arm, double mean) {}
}
