package dev.soar.context.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Showing;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.Vectors;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A sample of the latest contexts, with the model's value of each arm in each. Values are signed so
 * that more is better.
 */
final class Audience {
  /** More contexts find smaller segments, and make a status dearer. */
  private static final int MOST_CONTEXTS = 256;

  /**
   * With many arms the sample is smaller, down to a quarter, so that it holds about this many
   * values.
   */
  private static final int VALUES = 8_192;

  /** The standard errors by which the model must prefer one arm to another to be sure. */
  private static final double SURE = 2;

  final List<List<Value>> contexts;
  final Slots arms;

  /** By context and then by position. An arm that the request could not get is put last. */
  final double[][] values;

  /** The same as the model has them, whatever was eligible. */
  private final double[][] predicted;

  /** By context, as {@link Showing#eligible}. */
  private final List<List<Integer>> eligible;

  /** By context, what it adds to every arm, with no sign. */
  final double[] shared;

  private final LinearModel model;
  private final double sign;
  private final double unit;

  Audience(Regression fit, Problem problem) {
    model = fit.model;
    arms = problem.arms();
    sign = problem.sign();
    unit = fit.sources.unit();
    List<Showing> all =
        fit.recent
            .examples()
            .map(Example::showing)
            .filter(showing -> showing.position() == 0)
            .toList();
    int size =
        Math.max(MOST_CONTEXTS / 4, Math.min(MOST_CONTEXTS, VALUES / Math.max(1, arms.size())));
    List<Showing> latest = all.subList(Math.max(0, all.size() - size), all.size());
    contexts = latest.stream().map(showing -> Value.allOf(showing.context())).toList();
    eligible = latest.stream().map(Showing::eligible).toList();
    predicted = new double[contexts.size()][];
    values = new double[contexts.size()][];
    shared = new double[contexts.size()];
    for (int row = 0; row < values.length; row++) {
      Point point = model.encode(contexts.get(row));
      predicted[row] = valuesAt(point);
      values[row] = withinReach(predicted[row], row);
      shared[row] = model.shared(point);
    }
  }

  int size() {
    return values.length;
  }

  /** The position of the best arm for any context, among those that this row could get. */
  int bestFor(List<Value> context, int row) {
    return Vectors.greatest(withinReach(valuesAt(model.encode(context)), row));
  }

  /**
   * Whether the model is sure that the arm at the first position beats that at the second, in a
   * context.
   */
  boolean isSure(List<Value> context, int better, int worse) {
    Point point = model.encode(context);
    Estimate one = model.estimate(point, arms.at(better), 1);
    Estimate other = model.estimate(point, arms.at(worse), 1);
    return sign * (one.mean() - other.mean())
        > SURE * Math.sqrt(unit * (one.variance() + other.variance()));
  }

  /**
   * How many contexts are surely better off with their own arm than with the one that is best
   * overall.
   */
  long sureFavourites() {
    int overall = Vectors.greatest(means(everyone()));
    return everyone().stream()
        .filter(
            row ->
                Vectors.greatest(values[row]) != overall
                    && isSure(contexts.get(row), Vectors.greatest(values[row]), overall))
        .count();
  }

  /** By position, the arms' mean values over these contexts. */
  double[] means(Collection<Integer> rows) {
    double[] means = new double[arms.size()];
    rows.forEach(row -> Vectors.addScaled(means, 1.0 / rows.size(), values[row]));
    return means;
  }

  /** The arm's mean over these contexts, on the model's scale. */
  double meanOf(int position, Collection<Integer> rows) {
    return rows.stream()
            .mapToDouble(row -> sign * predicted[row][position] + shared[row])
            .reduce(0, Double::sum)
        / rows.size();
  }

  List<Integer> everyone() {
    return IntStream.range(0, size()).boxed().toList();
  }

  private double[] withinReach(double[] all, int row) {
    int[] open =
        eligible.get(row).stream().mapToInt(arms::positionOf).filter(at -> at >= 0).toArray();
    if (open.length == 0) {
      return all;
    }
    double[] limited = new double[all.length];
    Arrays.fill(
        limited, Math.nextDown(Arrays.stream(open).mapToDouble(at -> all[at]).min().orElseThrow()));
    Arrays.stream(open).forEach(at -> limited[at] = all[at]);
    return limited;
  }

  private double[] valuesAt(Point point) {
    double[] own = new double[arms.size()];
    Arrays.setAll(own, position -> sign * model.mean(point, arms.at(position)));
    return own;
  }
}
