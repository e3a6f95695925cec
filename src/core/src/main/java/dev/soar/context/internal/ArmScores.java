package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Problem;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * Measures what each arm would have earned if every request had got it. Each drawn decision gives
 * every arm a doubly robust score: the model's forecast, plus, for the arm that was drawn, the
 * forecast's error over its probability. A score's mean is the arm's value however poor the model
 * is, so long as the arm had a chance.
 *
 * <pre>
 * list of (slot int, and the Moments of its scores, of the gains over them and of the weights, and the times drawn double)
 * </pre>
 */
final class ArmScores {
  /**
   * Without a floor, no reading counts for more than this many, since one in a million would swamp
   * the rest.
   */
  private static final double MOST_WEIGHT = 100;

  /** With fewer of its own readings, an arm's scores are too skewed for a normal interval. */
  private static final double LEAST_DRAWN = 30;

  /**
   * The weights average 1 where an arm always had its chance. This many standard errors off, it did
   * not.
   */
  private static final double WEIGHT_ERRORS = 3.5;

  private final SortedMap<Integer, Scores> arms = new TreeMap<>();

  /** One arm's. */
  static final class Scores {
    Moments value = new Moments();

    /** What the decisions earned, less this arm's scores. */
    Moments gain = new Moments();

    private Moments weights = new Moments();
    private double drawn;

    /** Whether an interval can hold. */
    boolean isSupported() {
      return drawn >= LEAST_DRAWN && hadItsChance();
    }

    /** Whether it was drawn as often as it would be if every request could get it. */
    boolean hadItsChance() {
      return square(weights.mean() - 1)
          <= square(WEIGHT_ERRORS) * weights.variance() / weights.count() + 1e-12;
    }

    private void add(double count, double score, double earned) {
      value.add(count, score, 0);
      gain.add(count, earned - score, 0);
    }
  }

  Scores of(int arm) {
    return arms.getOrDefault(arm, new Scores());
  }

  /** Takes each arm's forecast, and the reading on the same scale. */
  void add(Problem problem, Example example, IntToDoubleFunction forecasts, double earned) {
    for (int arm : problem.declaredArms()) {
      Scores scores = arms.computeIfAbsent(arm, first -> new Scores());
      double forecast = forecasts.applyAsDouble(arm);
      double weight = arm == example.arm() ? weightOf(example, problem) : 0;
      scores.add(1, forecast + weight * (earned - forecast), earned);
      scores.weights.add(weight);
      scores.drawn += arm == example.arm() ? 1 : 0;
    }
  }

  /**
   * Replaces a reading that still counts for this share of one. Today's forecasts stand in for
   * those of its time, which moves only the spreads.
   */
  void revise(
      Problem problem,
      Example example,
      IntToDoubleFunction forecasts,
      double before,
      double after,
      double share) {
    for (int arm : problem.declaredArms()) {
      Scores scores = of(arm);
      if (scores.value.count() > 0) {
        double forecast = forecasts.applyAsDouble(arm);
        double weight = arm == example.arm() ? weightOf(example, problem) : 0;
        scores.add(share, forecast + weight * (after - forecast), after);
        scores.add(-share, forecast + weight * (before - forecast), before);
      }
    }
  }

  /**
   * Whether a draw of ours put its arm first, so that the probability is that of the arm for the
   * request.
   */
  static boolean counts(Example example) {
    return example.showing().probability() > 0 && example.showing().position() == 0;
  }

  private static double weightOf(Example example, Problem problem) {
    double weight = 1 / example.showing().probability();
    double floor = problem.strategy().floor();
    return Math.min(weight, floor > 0 ? Math.max(MOST_WEIGHT, 1 / floor) : MOST_WEIGHT);
  }

  void fade(double factor) {
    for (Scores scores : arms.values()) {
      Stream.of(scores.value, scores.gain, scores.weights).forEach(moments -> moments.fade(factor));
      scores.drawn *= factor;
    }
  }

  void clear() {
    arms.clear();
  }

  void write(ByteWriter out) {
    out.writeList(
        List.copyOf(arms.entrySet()),
        entry -> {
          Scores scores = entry.getValue();
          out.writeInt(entry.getKey());
          Stream.of(scores.value, scores.gain, scores.weights)
              .forEach(moments -> moments.write(out));
          out.writeDouble(scores.drawn);
        });
  }

  void read(ByteReader in) {
    for (int left = in.readSize(); left > 0; left--) {
      Scores scores = new Scores();
      arms.put(in.readInt(), scores);
      scores.value = Moments.read(in);
      scores.gain = Moments.read(in);
      scores.weights = Moments.read(in);
      scores.drawn = in.readDouble();
    }
  }
}
