package dev.soar.policy.internal;

/**
 * Watches how far readings fall from what the model expected, for two things that counts, means and
 * variances do not show: how heavy the tails are, and whether the world has just changed.
 *
 * <p>A change is looked for only under a half-life, with two of Page's cumulative sums on the
 * leader's readings: one for a fall in their mean, and one for a rise in their variance.
 */
final class Surprises {
  /** The readings that a cell, an arm or a source needs before a new one is measured against it. */
  private static final double SETTLED = 20;

  /** The fall, in standard deviations, and the rise, in variances, that the sums ignore. */
  private static final double FALL_SLACK = 0.22;

  private static final double RISE_SLACK = 2.5;

  /** The sum that is a change. Less reacts sooner, and forgets in vain more often. */
  private static final double ALARM = 22;

  /** No one reading counts for more standard deviations than this toward a change. */
  private static final double MOST_PER_READING = 3;

  /** The greatest squared distance of a reading from its cell's mean, in noise variances. */
  private double largest;

  private double fall;
  private double rise;

  /** Sees a reading before it goes into its cell. */
  void observe(Knowledge knowledge, int armSlot, int source, double value) {
    ArmEvidence arm = knowledge.evidence.arm(armSlot);
    Model model = knowledge.model;
    int cell = arm.find(source);
    if (cell < 0 || !model.varied) {
      return;
    }
    if (arm.count(cell) >= SETTLED) {
      double square = PortableMath.square(value - arm.mean(cell));
      double noise = Math.max(model.noise(source), arm.squares(cell) / arm.count(cell));
      if (square > largest * noise) {
        largest = Math.min(square / noise, model.count);
      }
    }
    if (knowledge.roster.strategy.halfLife() > 0
        && armSlot == model.leader
        && arm.count() >= SETTLED
        && knowledge.evidence.source(source).recentlyAsked >= SETTLED) {
      double expected = model.leaderMean + model.offset(source);
      double tasteShare = model.taste(source) * model.weight(source, arm.count(cell));
      expected += tasteShare * (arm.mean(cell) - expected);
      double variance = model.noise(source) + model.taste(source) + model.offsetVariance(source);
      accumulate(knowledge.roster.sign * (expected - value) / Math.sqrt(variance));
    }
  }

  double largest() {
    return largest;
  }

  boolean worldChanged() {
    return fall > ALARM || rise > 2 * ALARM;
  }

  /** Forgets along with the evidence, and starts afresh after a change. */
  void fade(double factor) {
    largest *= factor;
    if (worldChanged()) {
      fall = 0;
      rise = 0;
    }
  }

  private void accumulate(double shortfall) {
    double bounded = Math.max(-MOST_PER_READING, Math.min(MOST_PER_READING, shortfall));
    fall = Math.max(0, fall + bounded - FALL_SLACK);
    rise = Math.max(0, rise + bounded * bounded - RISE_SLACK);
  }

  void write(ByteWriter out) {
    out.writeDouble(largest);
    out.writeDouble(fall);
    out.writeDouble(rise);
  }

  void read(ByteReader in) {
    largest = in.readDouble();
    fall = in.readDouble();
    rise = in.readDouble();
  }
}
