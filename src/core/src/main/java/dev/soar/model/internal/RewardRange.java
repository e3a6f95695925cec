package dev.soar.model.internal;

import org.jspecify.annotations.Nullable;

/**
 * What the definition says of the rewards. Each is null where it says nothing.
 *
 * @param missing what a decision is worth if it expires
 */
public record RewardRange(@Nullable Double min, @Nullable Double max, @Nullable Double missing) {
  public static final RewardRange ANY = new RewardRange(null, null, null);

  /** Whether it is the value of a decision that expires, and so a real reward by definition. */
  public boolean isMissing(double value) {
    return missing != null && missing == value;
  }

  public double clamp(double value) {
    double capped = max == null ? value : Math.min(max, value);
    return min == null ? capped : Math.max(min, capped);
  }
}
