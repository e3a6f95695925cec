package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Showing;
import dev.soar.model.internal.Vectors;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Learns how much each place of a ranked list is seen, as a share of the first: reward =
 * seen(place) × value.
 *
 * <p>The best arms are at the top, so the places' plain means would overstate the fall. But two
 * neighbours might have come the other way round. A reading is weighted by the chance of that, so
 * both places are averaged over the same arms and contexts, and the ratio of the two means is the
 * fall from one to the next. These are the overlap weights of {@code Comparisons}.
 *
 * <pre>
 * list of (upper Side, lower Side, the log of the fall's mean and variance double), list of (arm int, list of showings double)
 * </pre>
 */
final class Positions {
  /**
   * The log of the fall from one place to the next, before any evidence. Too steep a guess mends
   * itself sooner than too flat a one.
   */
  private static final Estimate PRIOR = new Estimate(log(0.7), 0.25);

  /**
   * A place that is hardly seen still counts for this much, which bounds its rewards once they are
   * scaled up.
   */
  private static final double LEAST_SEEN = 0.01;

  private final List<Step> steps = new ArrayList<>();
  private final SortedMap<Integer, double[]> showings = new TreeMap<>();

  /** One place's weighted readings: their moments, and the sum of the weights' squares. */
  private static final class Side {
    Moments readings = new Moments();
    double squaredWeights;

    void add(double weight, double value) {
      if (weight > 0) {
        readings.add(weight, value, 0);
        squaredWeights += weight * weight;
      }
    }

    double effectiveCount() {
      return squaredWeights > 0 ? square(readings.count()) / squaredWeights : 0;
    }
  }

  /** A place and the next. */
  private static final class Step {
    final Side upper = new Side();
    final Side lower = new Side();
    Estimate fall = PRIOR;

    /**
     * One made-up reading of the pooled mean and scatter on each side keeps a side with no click
     * finite.
     */
    void fit() {
      Moments both = new Moments().addAll(upper.readings).addAll(lower.readings);
      if (Math.min(upper.effectiveCount(), lower.effectiveCount()) >= 2 && both.mean() != 0) {
        Estimate above = logMean(upper, both);
        Estimate below = logMean(lower, both);
        fall =
            PRIOR.pooledWith(
                new Estimate(
                    below.mean() - above.mean(),
                    Math.min(1e6, below.variance() + above.variance())));
      }
    }

    private static Estimate logMean(Side side, Moments both) {
      double count = side.effectiveCount();
      double scatter = both.squares() / both.count() / square(both.mean());
      double prior = Math.max(1, scatter / 2);
      double mean =
          Math.max(1e-3, (count * side.readings.mean() / both.mean() + prior) / (count + prior));
      double own =
          (count * side.readings.squares() / side.readings.count() / square(both.mean())
                  + prior * scatter)
              / (count + prior);
      return new Estimate(log(mean), (own + 1 / count) / (count * mean * mean));
    }
  }

  double seen(int position) {
    return position == 0 ? 1 : Math.max(LEAST_SEEN, exp(logSeen(position).mean()));
  }

  Estimate logSeen(int position) {
    double mean = 0;
    double variance = 0;
    for (int above = 0; above < position; above++) {
      Estimate fall = above < steps.size() ? steps.get(above).fall : PRIOR;
      mean += fall.mean();
      variance += fall.variance();
    }
    return new Estimate(mean, variance);
  }

  /** Whether the evidence on this place outweighs the guess. */
  boolean isMeasured(int position) {
    return position <= steps.size()
        && steps.subList(0, position).stream()
            .allMatch(step -> step.fall.variance() < PRIOR.variance() / 2);
  }

  /**
   * The variance of the log of the arm's value that comes from doubt about the places where it was
   * shown.
   */
  double doubtAbout(int arm) {
    double[] own = showings.getOrDefault(arm, new double[0]);
    double total = exposure(own);
    double below = total;
    double variance = 0;
    for (int position = 0; position + 1 < own.length && total > 0; position++) {
      below -= own[position] * seen(position);
      variance +=
          square(below / total) * (logSeen(position + 1).variance() - logSeen(position).variance());
    }
    return variance;
  }

  /** Counts a reading toward the falls above and below its place. */
  void measure(Example example) {
    Showing showing = example.showing();
    if (showing.swapAbove() > 0) {
      step(showing.position() - 1).lower.add(showing.swapAbove(), example.value());
    }
    if (showing.swapBelow() > 0) {
      step(showing.position()).upper.add(showing.swapBelow(), example.value());
    }
  }

  /** Notes where the model's evidence on an arm came from. */
  void learned(int arm, int position, double weight) {
    double[] own = showings.get(arm);
    if (own == null || own.length <= position) {
      own = own == null ? new double[position + 1] : Arrays.copyOf(own, position + 1);
      showings.put(arm, own);
    }
    own[position] += weight;
  }

  void forgetShowings() {
    showings.clear();
  }

  /**
   * Estimates the falls anew. Returns, by arm, how many times as much it now seems to have been
   * seen.
   */
  Map<Integer, Double> fit() {
    Map<Integer, Double> changes = new TreeMap<>();
    if (!steps.isEmpty()) {
      showings.forEach((arm, own) -> changes.put(arm, exposure(own)));
      steps.forEach(Step::fit);
      changes.replaceAll(
          (arm, before) ->
              before > 0 ? exposure(Objects.requireNonNull(showings.get(arm))) / before : 1);
    }
    return changes;
  }

  /** The falls are kept, since a page's layout outlasts its arms. */
  void fade(double factor) {
    showings.values().forEach(own -> Vectors.scale(own, factor));
  }

  private double exposure(double[] own) {
    double total = 0;
    for (int position = 0; position < own.length; position++) {
      total += own[position] * seen(position);
    }
    return total;
  }

  private Step step(int position) {
    while (steps.size() <= position) {
      steps.add(new Step());
    }
    return steps.get(position);
  }

  void write(ByteWriter out) {
    out.writeList(
        steps,
        step -> {
          for (Side side : List.of(step.upper, step.lower)) {
            side.readings.write(out);
            out.writeDouble(side.squaredWeights);
          }
          out.writeDoubles(step.fall.mean(), step.fall.variance());
        });
    out.writeList(
        List.copyOf(showings.entrySet()),
        entry -> {
          out.writeInt(entry.getKey());
          out.writeInt(entry.getValue().length);
          out.writeDoubles(entry.getValue());
        });
  }

  void read(ByteReader in) {
    for (int position = 0, count = in.readSize(); position < count; position++) {
      Step step = step(position);
      for (Side side : List.of(step.upper, step.lower)) {
        side.readings = Moments.read(in);
        side.squaredWeights = in.readDouble();
      }
      step.fall = new Estimate(in.readDouble(), in.readDouble());
    }
    for (int left = in.readSize(); left > 0; left--) {
      showings.put(in.readInt(), in.readDoubles(new double[in.readSize()]));
    }
  }
}
