package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.model.internal.Readings;
import org.jspecify.annotations.Nullable;

/**
 * Which rewards an experiment believes.
 *
 * @param missing the value to learn when a decision expires, or null to learn nothing
 * @param min the least valid reward
 * @param max the greatest valid reward
 */
public record RewardRules(@Nullable Double missing, @Nullable Double min, @Nullable Double max) {
  public static final RewardRules NONE = new RewardRules(null, null, null);

  void check() {
    check("missingReward", missing);
    check("minReward", min);
    check("maxReward", max);
    if (min != null && max != null && min > max) {
      throw new Refusal(Kind.INVALID, "minReward " + min + " is above maxReward " + max);
    }
  }

  /** Why this value is outside the valid range, or null where it is inside. */
  public @Nullable Refusal objectionTo(double value) {
    if (min != null && value < min) {
      return new Refusal(Kind.OUT_OF_RANGE, "value " + value + " is below minReward " + min);
    }
    if (max != null && value > max) {
      return new Refusal(Kind.OUT_OF_RANGE, "value " + value + " is above maxReward " + max);
    }
    return null;
  }

  /** The same for a summary, whose variance must be one that readings within the range can have. */
  public @Nullable Refusal objectionTo(Readings readings) {
    Refusal objection = objectionTo(readings.mean());
    if (objection != null || min == null || max == null || readings.count() == 1) {
      return objection;
    }
    // The inequality of Bhatia and Davis, with slack for a sender that rounds.
    double most =
        (max - readings.mean())
            * (readings.mean() - min)
            * readings.count()
            / (readings.count() - 1.0);
    return readings.variance() <= 1.05 * most + 1e-3 * (max - min) * (max - min)
        ? null
        : new Refusal(
            Kind.OUT_OF_RANGE,
            "readings from minReward %s to maxReward %s with a mean of %s can have a variance of %s at most, but it is %s"
                .formatted(min, max, readings.mean(), most, readings.variance()));
  }

  static void check(String field, @Nullable Double value) {
    if (value != null && !(Math.abs(value) <= Readings.MAX_MAGNITUDE)) {
      throw new Refusal(
          Kind.INVALID, field + " must be a finite number between -1e50 and 1e50, but is " + value);
    }
  }
}
