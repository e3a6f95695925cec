package dev.soar.report.internal;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.Status;
import dev.soar.serde.internal.Outputs;
import java.util.List;

/** Statuses with figures that a test chooses. */
final class Statuses {
  private Statuses() {}

  /** A running experiment that recommends the first arm. */
  static Status of(ArmStatus... arms) {
    Status status = Outputs.blankStatus("test", 0);
    status.setState("running");
    status.setArms(List.of(arms));
    status.setBestArm(arms[0].getMean() == null ? null : arms[0].getId());
    return status;
  }

  /** The same in dollars, where the arm "old" is the control. */
  static Status abTest(ArmStatus... arms) {
    Status status = of(arms);
    status.setControl("old");
    status.setFormat("USD");
    return status;
  }

  static ArmStatus arm(String id, double mean) {
    return new ArmStatus(id, 100L, mean, mean - 1, mean + 1, 0.8, 0.5);
  }

  /** An arm whose control has a mean of 10. */
  static ArmStatus lifted(String id, double lift, double margin) {
    ArmStatus arm = arm(id, 10 + lift);
    arm.setLift(new Interval(lift, lift - margin, lift + margin));
    arm.setRelativeLift(new Interval(lift / 10, (lift - margin) / 10, (lift + margin) / 10));
    return arm;
  }

  static ArmStatus stopped(ArmStatus arm) {
    arm.setBarred("its \"latency\" is higher than the control's");
    return arm;
  }
}
