package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.quickExp;

import dev.soar.context.internal.ContextModel;
import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Place;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * One request's eligible arms, scored for its context, and the draws among them. With mean m and
 * variance V in the context, and n of the t readings, an arm's index is
 *
 * <pre>
 * I = m + √(2 V + ln⁺(t / (n + 1)) (n + 2) / (n + 1) × the variance of its overall mean)
 * p ∝ exp((I − the best I) / (0.07 √(V + the best arm's V)))
 * </pre>
 *
 * So the draw is nearly greedy in an upper bound, and its probability is exact. A list is drawn
 * from the top down, without replacement. Both variances are as they will be once the arm's open
 * decisions are answered. Otherwise a new arm would take every request until its first reward.
 */
final class ContextRanking {
  /**
   * With less optimism, some runs write an arm off in a part of the contexts. With no context there
   * is no such risk.
   */
  private static final double OPTIMISM = 2;

  private static final double PLAIN_OPTIMISM = 1;

  /**
   * What an arm's prior is worth when its open decisions are weighed. More tries a new arm more
   * before its first reward comes.
   */
  private static final double PRIOR_READINGS = 10;

  private static final double TEMPERATURE = 0.07;

  /**
   * In a list, the runner-up goes first with a chance of this over √t, at most the second figure.
   * That measures the positions, and costs regret.
   */
  private static final double SWAPS = 1;

  private static final double MOST_SWAPS = 0.25;

  /**
   * The runner-up has this chance beside a leader that came late, so that the two are read at like
   * times.
   */
  private static final double BESIDE_NEWCOMER = 0.06;

  /**
   * An arm that only loud sources have read gets another look, once there are the first figure of
   * readings for each arm, and until it has the second.
   */
  private static final double SECOND_LOOK_AFTER = 20;

  private static final long SECOND_LOOK_UNTIL = 5;

  private final ContextModel model;
  private final Slots arms;
  private final int length;
  private final double floor;
  private final double[] means;

  private final double swaps;
  private final double[] indices;
  private final double[] variances;

  ContextRanking(ContextModel model, Usage usage, Slots arms, Features context) {
    Problem problem = model.problem();
    this.model = model;
    this.arms = arms;
    length = Math.min(problem.offer().slate(), arms.size());
    floor = problem.strategy().floor();
    means = new double[arms.size()];
    swaps =
        model.isStarted()
            ? Math.min(MOST_SWAPS, SWAPS / Math.sqrt((double) usage.rounds() + 1))
            : 0;
    indices = new double[arms.size()];
    variances = new double[arms.size()];
    double total = model.count() + arms.stream().mapToLong(usage::open).sum();
    for (int position = 0;
        position < arms.size() && model.isStarted() && arms.size() > 1;
        position++) {
      int arm = arms.at(position);
      Estimate value = model.estimate(context, arm);
      double neglect =
          Math.max(0, log(total / (model.countOf(arm) + (double) usage.open(arm) + 1)));
      double seen = model.countOf(arm) + PRIOR_READINGS;
      double shrinkage = seen / (seen + (double) usage.open(arm));
      means[position] = value.mean();
      variances[position] = shrinkage * value.variance();
      indices[position] =
          problem.sign() * value.mean()
              + Math.sqrt(
                  shrinkage
                      * ((context.isEmpty() ? PLAIN_OPTIMISM : OPTIMISM) * value.variance()
                          + neglect
                              * (1 + 1 / (model.countOf(arm) + 1))
                              * model.overallVariance(arm)));
    }
    if (problem.sources().size() > 1 && model.count() >= SECOND_LOOK_AFTER * arms.size()) {
      liftArmsHardlyRead(usage);
    }
  }

  /**
   * Brings them level with the leader. One wild reading, from a source that is louder than it has
   * seemed, could otherwise bury an arm for good.
   */
  private void liftArmsHardlyRead(Usage usage) {
    double best = indices[leader()];
    for (int position = 0; position < arms.size(); position++) {
      int arm = arms.at(position);
      if (usage.readings(arm) > 0
          && usage.readings(arm) < SECOND_LOOK_UNTIL
          && usage.open(arm) == 0
          && model.isHardlyRead(arm)) {
        indices[position] = best;
      }
    }
  }

  /** The variance of the arms' values in this context. */
  double spread() {
    Moments values = new Moments();
    Arrays.stream(means).forEach(values::add);
    return values.squares() / means.length;
  }

  /** Gives every arm the same chance, for a decision that is to check a source. */
  void drawEvenly() {
    Arrays.fill(indices, 0);
  }

  /** The position with the greatest index. */
  int leader() {
    return bestOutside(new BitSet(), -1);
  }

  /** The chances for the first place. */
  Distribution first() {
    return new Distribution(chances(new BitSet()));
  }

  /** Draws the list, which is short if there are too few arms. */
  List<Place> drawList(Rng rng) {
    List<Place> places = new ArrayList<>();
    BitSet taken = new BitSet();
    double[] chances = chances(taken);
    int drawn = drawFrom(chances, rng);
    while (places.size() + 1 < length) {
      taken.set(drawn);
      double[] nextChances = chances(taken);
      int next = drawFrom(nextChances, rng);
      BitSet swapped = (BitSet) taken.clone();
      swapped.clear(drawn);
      swapped.set(next);
      double otherOrder = chances[next] * chances(swapped)[drawn];
      places.add(
          new Place(
              arms.at(drawn),
              chances[drawn],
              otherOrder / (otherOrder + chances[drawn] * nextChances[next]),
              null));
      chances = nextChances;
      drawn = next;
    }
    places.add(new Place(arms.at(drawn), chances[drawn], 0, null));
    return places;
  }

  private static int drawFrom(double[] chances, Rng rng) {
    Distribution distribution = new Distribution(chances);
    int drawn = distribution.draw(rng);
    // A draw that falls exactly on a boundary could name an arm that is taken.
    return chances[drawn] > 0 ? drawn : drawFrom(chances, rng);
  }

  private double[] chances(BitSet taken) {
    int best = bestOutside(taken, -1);
    double[] chances = new double[arms.size()];
    double total = 0;
    for (int position = taken.nextClearBit(0);
        position < chances.length;
        position = taken.nextClearBit(position + 1)) {
      double gap = indices[position] - indices[best];
      chances[position] =
          gap == 0
              ? 1
              : quickExp(gap / (TEMPERATURE * Math.sqrt(variances[position] + variances[best])));
      total += chances[position];
    }
    int left = chances.length - taken.cardinality();
    double swap =
        left == 1
            ? 0
            : Math.max(
                taken.cardinality() + 1 < length ? swaps : 0,
                model.isNewcomer(arms.at(best)) ? BESIDE_NEWCOMER : 0);
    int second = swap > 0 ? bestOutside(taken, best) : -1;
    double rest = Math.max(0, 1 - floor * left);
    for (int position = taken.nextClearBit(0);
        position < chances.length;
        position = taken.nextClearBit(position + 1)) {
      chances[position] =
          Math.min(
              1,
              floor
                  + rest
                      * ((1 - swap) * chances[position] / total + (position == second ? swap : 0)));
    }
    return chances;
  }

  private int bestOutside(BitSet taken, int except) {
    int best = -1;
    for (int position = taken.nextClearBit(0);
        position < indices.length;
        position = taken.nextClearBit(position + 1)) {
      best =
          position != except && (best < 0 || indices[position] > indices[best]) ? position : best;
    }
    return best;
  }
}
