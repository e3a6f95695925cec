package dev.soar.bandit;

import dev.soar.policy.internal.Estimates;
import org.jspecify.annotations.Nullable;

/** What is known of one arm. A figure that no reading supports yet is null. */
public final class ArmStatus {
  private final String id;
  private final Estimates.Arm arm;

  ArmStatus(String id, Estimates.Arm arm) {
    this.id = id;
    this.arm = arm;
  }

  public String id() {
    return id;
  }

  /** Its readings. */
  public long count() {
    return arm.count();
  }

  public @Nullable Double mean() {
    return arm.mean();
  }

  /** The lower end of an interval that holds however often it is looked at. */
  public @Nullable Double lower() {
    return arm.lower();
  }

  public @Nullable Double upper() {
    return arm.upper();
  }

  /** The chance that it is the best arm. */
  public double chanceBest() {
    return arm.chanceBest();
  }

  @Override
  public String toString() {
    return "%s: %s (%s to %s) from %d readings".formatted(id, mean(), lower(), upper(), count());
  }
}
