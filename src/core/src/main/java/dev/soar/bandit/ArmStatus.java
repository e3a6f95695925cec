package dev.soar.bandit;

import dev.soar.model.internal.Intervals;
import dev.soar.policy.internal.Estimates;
import org.jspecify.annotations.Nullable;

/** What is known of one arm. A figure that no reading supports yet is null. */
public final class ArmStatus {
  private final String id;
  private final Estimates.Arm arm;

  private final Intervals.@Nullable Interval current;

  ArmStatus(String id, Estimates.Arm arm) {
    this(id, arm, null);
  }

  ArmStatus(String id, Estimates.Arm arm, Intervals.@Nullable Interval current) {
    this.current = current;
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

  /** Under {@link Settings#monitor}, its fused and calibrated value now. Else null. */
  public @Nullable Interval current() {
    return Interval.of(current);
  }

  /** How much higher it reads than the control. Null for the control. */
  public @Nullable Interval lift() {
    return arm.lift() == null ? null : Interval.of(arm.lift().absolute());
  }

  /** The same as a share of the control's mean. */
  public @Nullable Interval relativeLift() {
    return arm.lift() == null ? null : Interval.of(arm.lift().relative());
  }

  @Override
  public String toString() {
    return "%s: %s (%s to %s) from %d readings".formatted(id, mean(), lower(), upper(), count());
  }
}
