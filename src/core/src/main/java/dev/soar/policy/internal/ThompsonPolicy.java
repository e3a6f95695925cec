package dev.soar.policy.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The policy {@code soar-thompson}: each arm in proportion to its chance of being the best. It
 * works those chances out and draws from them, so a decision's probability is exact.
 *
 * <p>At first it does so for every decision. Once there are many arms or many readings, one reading
 * moves the weights little, so a set of them is saved and serves several decisions.
 */
final class ThompsonPolicy implements Policy {

  /**
   * Arms, or readings, for each decision that reuses the weights: fresher weights against time and
   * bytes.
   */
  private static final int ARMS_PER_REUSE = 8;

  private static final int READINGS_PER_REUSE = 64;
  private static final int MOST_REUSE = 32;

  /** Weights that serve fewer decisions are not worth saving. */
  private static final int LEAST_REUSE = 4;

  private final Knowledge knowledge;
  private final SourcePicker sourcePicker;
  private double[] weights = {};
  private double[] cumulative = {};
  private long freshUntil;
  private boolean changed = true;

  ThompsonPolicy(Knowledge knowledge) {
    this.knowledge = knowledge;
    sourcePicker = new SourcePicker(knowledge);
  }

  @Override
  public Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    int[] eligible = arms == null ? knowledge.roster.arms : arms;
    long reuse =
        Math.max(
            eligible.length / ARMS_PER_REUSE,
            Math.min(MOST_REUSE, (long) knowledge.model.count / READINGS_PER_REUSE));
    if (reuse < LEAST_REUSE || eligible.length < knowledge.roster.arms.length) {
      double[] fresh = weigh(eligible);
      return draw(eligible, fresh, accumulate(fresh), sources);
    }
    if (knowledge.evidence.rounds >= freshUntil) {
      weights = weigh(eligible);
      cumulative = accumulate(weights);
      freshUntil = knowledge.evidence.rounds + reuse;
      changed = true;
    }
    return draw(eligible, weights, cumulative, sources);
  }

  @Override
  public void armChanged(int arm) {}

  @Override
  public void refitted() {
    sourcePicker.refitted();
  }

  @Override
  public void saveChangedRow(Learner.RowSink rows) {
    if (changed) {
      changed = false;
      ByteWriter out = rows.row(RowKeys.POLICY);
      out.writeLong(freshUntil);
      out.writeInt(weights.length);
      for (double weight : weights) {
        out.writeDouble(weight);
      }
    }
  }

  @Override
  public void restore(ByteReader row) {
    changed = false;
    freshUntil = row.readLong();
    weights = new double[row.readInt()];
    Arrays.setAll(weights, index -> row.readDouble());
    cumulative = accumulate(weights);
  }

  private double[] weigh(int[] arms) {
    Belief[] beliefs = new Belief[arms.length];
    Arrays.setAll(beliefs, index -> knowledge.belief(arms[index]));
    double[] chances = Allocation.chancesToDraw(beliefs, knowledge.roster);
    return Allocation.weights(knowledge, arms, chances);
  }

  private Choice draw(int[] arms, double[] shares, double[] sums, int @Nullable [] sources) {
    int found = Arrays.binarySearch(sums, knowledge.dice.nextDouble() * sums[sums.length - 1]);
    int index = found >= 0 ? found : ~found;
    return sourcePicker.complete(arms[index], sources, shares[index], null);
  }

  private static double[] accumulate(double[] shares) {
    double[] sums = shares.clone();
    for (int index = 1; index < sums.length; index++) {
      sums[index] += sums[index - 1];
    }
    return sums;
  }
}
