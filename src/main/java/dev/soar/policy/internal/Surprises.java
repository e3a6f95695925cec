package dev.soar.policy.internal;

/**
 * Watches how far readings fall from what the model expected, for two things that counts, means and
 * variances do not show: how heavy the tails are, and whether the world has just changed.
 */
final class Surprises {
  /** The readings that a cell needs before a new one is measured against it. */
  private static final double SETTLED = 20;

  /** The fall in the leader's readings, in standard deviations, that the alarm ignores. */
  private static final double SLACK = 0.2;

  /** The summed fall that raises the alarm. Less reacts sooner, and forgets in vain more often. */
  private static final double ALARM = 26;

  /** No one reading counts for more standard deviations than this toward the alarm. */
  private static final double MOST_PER_READING = 3;

  /** The greatest squared distance of a reading from its cell's mean, in noise variances. */
  private double largest;

  /** Page's cumulative sum of the leader's shortfalls. */
  private double fall;

  /** Sees a reading before it goes into its cell. */
  void observe(Knowledge knowledge, int arm, int source, double value) {
    ArmEvidence seen = knowledge.evidence.arm(arm);
    Model model = knowledge.model;
    int cell = seen.find(source);
    if (cell < 0 || seen.count(cell) < SETTLED) {
      return;
    }
    double error = value - seen.mean(cell);
    double noise = Math.max(model.noise(source), seen.squares(cell) / seen.count(cell));
    if (model.varied && error * error > largest * noise) {
      largest = Math.min(error * error / noise, model.count);
    }
    if (arm == model.leader && knowledge.roster.strategy.halfLife() > 0) {
      double shortfall = -knowledge.roster.sign * error / Math.sqrt(noise);
      double bounded = Math.max(-MOST_PER_READING, Math.min(MOST_PER_READING, shortfall));
      fall = Math.max(0, fall + bounded - SLACK);
    }
  }

  double largest() {
    return largest;
  }

  /** Whether the leader has fallen by more than chance allows. Only with a half-life. */
  boolean leaderFell() {
    return fall > ALARM;
  }

  /** Forgets along with the evidence, and answers any alarm. */
  void fade(double factor) {
    largest *= factor;
    fall = leaderFell() ? 0 : fall;
  }

  void write(ByteWriter out) {
    out.writeDouble(largest);
    out.writeDouble(fall);
  }

  void read(ByteReader in) {
    largest = in.readDouble();
    fall = in.readDouble();
  }
}
