package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/**
 * Fades evidence under a half-life. An arm catches up when it is next read and at each refit, so
 * its estimate moves at the same pace however many arms there are.
 *
 * <pre>
 * in the header = age double, sourcesFadedAt double
 * </pre>
 */
final class Fading {
  /** An arm catches up once it is this many half-lives behind: smoothness against rows written. */
  private static final double STEP = 1.0 / 16;

  /** An arm keeps this much of a reading, so that its last mean can still be shown. */
  private static final double LEAST_COUNT = 0.01;

  private final Evidence evidence;
  private final LikeTimes likeTimes;
  private final RowTable<ArmAge> ages;

  /** The experiment's age in half-lives. */
  private double age;

  private double sourcesFadedAt;

  Fading(Evidence evidence, LikeTimes likeTimes, RowTable<ArmAge> ages) {
    this.evidence = evidence;
    this.likeTimes = likeTimes;
    this.ages = ages;
  }

  /**
   * Counts readings that are about to be learned. However many they are, that is one half-life at
   * most.
   */
  void pass(int arm, long readings, long halfLife) {
    age += halfLife == 0 ? 0 : Math.min(1, (double) readings / (double) halfLife);
    if (age - fadedAt(arm) >= STEP) {
      catchUp(arm);
    }
  }

  /** Adds the half-lives that leave this share of the evidence. */
  void skip(double share) {
    age += Math.max(0, -StrictMath.log(share) / StrictMath.log(2));
  }

  /** Fades everything up to now, and returns the factor since it last did. */
  double catchUpAll() {
    double factor = StrictMath.pow(0.5, age - sourcesFadedAt);
    if (factor < 1) {
      sourcesFadedAt = age;
      evidence.fadeSources(factor);
      likeTimes.fade(factor);
      for (int arm = 0; arm < evidence.armSlots(); arm++) {
        if (evidence.arm(arm).count() > LEAST_COUNT * 1.001) {
          catchUp(arm);
        }
      }
    }
    return factor;
  }

  double fadedAt(int arm) {
    ArmAge known = ages.get(arm);
    return known == null ? 0 : known.fadedAt;
  }

  /**
   * The weight that is left of a reading which was learned when its arm had been faded to this age.
   */
  double weightSince(int arm, double then) {
    return then >= fadedAt(arm) ? 1 : StrictMath.pow(0.5, fadedAt(arm) - then);
  }

  private void catchUp(int arm) {
    double factor = StrictMath.pow(0.5, age - fadedAt(arm));
    double count = evidence.arm(arm).count();
    ages.edit(arm).fadedAt = age;
    if (count > 0) {
      evidence.editArm(arm).fade(Math.min(1, Math.max(factor, LEAST_COUNT / count)));
    }
    likeTimes.comparisons.fade(arm, factor);
  }

  void write(ByteWriter out) {
    out.writeDouble(age);
    out.writeDouble(sourcesFadedAt);
  }

  void read(ByteReader in) {
    age = in.readDouble();
    sourcesFadedAt = in.readDouble();
  }
}
