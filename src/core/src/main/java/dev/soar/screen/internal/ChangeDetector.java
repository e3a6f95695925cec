package dev.soar.screen.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.FittedModel;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.SourceFit;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * Watches how far readings fall from what the model expected, for two things that counts, means and
 * variances do not show: how heavy the tails are, and whether the rewards have just changed.
 *
 * <p>A change is looked for only under a half-life and a level that stands still, with two of
 * Page's cumulative sums (CUSUM) on the leader's readings: one for a fall in their mean, and one
 * for a rise in their variance.
 */
final class ChangeDetector implements Stage {
  /** The readings that a cell, an arm or a source needs before a new one is measured against it. */
  private static final double SETTLED = 20;

  /** The fall, in standard deviations, and the rise, in variances, that the sums ignore. */
  private static final double FALL_SLACK = 0.22;

  private static final double RISE_SLACK = 2.5;

  /** The sum that is a change. Less reacts sooner, and forgets in vain more often. */
  private static final double ALARM = 22;

  /** No one reading counts for more standard deviations than this toward a change. */
  private static final double MOST_PER_READING = 3;

  private final AdditiveModel model;

  /** The greatest squared distance of a reading from its cell's mean, in noise variances. */
  private double largest;

  private double fall;
  private double rise;

  ChangeDetector(AdditiveModel model) {
    this.model = model;
  }

  @Override
  public Observation pass(Observation seen) {
    ArmEvidence arm = model.evidence().arm(seen.arm());
    int cell = arm.find(seen.source());
    if (cell >= 0 && model.fit().pooled().varied()) {
      measureResidual(seen, arm, cell);
      watchLeader(seen, arm, cell);
    }
    if (changeDetected()) {
      model.requestRefit();
    }
    return seen;
  }

  private void measureResidual(Observation seen, ArmEvidence arm, int cell) {
    if (arm.count(cell) >= SETTLED) {
      double squared = square(seen.value() - arm.mean(cell));
      double noise =
          Math.max(model.fit().source(seen.source()).noise(), arm.squares(cell) / arm.count(cell));
      if (squared > largest * noise) {
        largest = Math.min(squared / noise, model.fit().pooled().count());
      }
    }
  }

  private void watchLeader(Observation seen, ArmEvidence arm, int cell) {
    FittedModel fit = model.fit();
    if (model.problem().strategy().halfLife() > 0
        && !model.levelMoves()
        && seen.arm() == fit.leader()
        && arm.count() >= SETTLED
        && model.evidence().source(seen.source()).recentlyAsked() >= SETTLED) {
      SourceFit source = fit.source(seen.source());
      double expected = fit.leaderMean() + source.offset();
      double interactionShare = source.interaction() * source.weight(arm.count(cell));
      expected += interactionShare * (arm.mean(cell) - expected);
      double variance = source.noise() + source.interaction() + source.offsetVariance();
      accumulate(model.problem().sign() * (expected - seen.value()) / Math.sqrt(variance));
    }
  }

  double largestSquaredResidual() {
    return largest;
  }

  boolean changeDetected() {
    return fall > ALARM || rise > 2 * ALARM;
  }

  /** Forgets along with the evidence, and starts afresh after a change. */
  void fade(double factor) {
    largest *= factor;
    if (changeDetected()) {
      fall = 0;
      rise = 0;
    }
  }

  private void accumulate(double shortfall) {
    double bounded = Math.max(-MOST_PER_READING, Math.min(MOST_PER_READING, shortfall));
    fall = Math.max(0, fall + bounded - FALL_SLACK);
    rise = Math.max(0, rise + bounded * bounded - RISE_SLACK);
  }

  /** Writes the doubles largest, fall and rise. */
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
