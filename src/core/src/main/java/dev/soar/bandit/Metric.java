package dev.soar.bandit;

import dev.soar.experiment.internal.Combine;
import org.jspecify.annotations.Nullable;

/** Something that is measured beside the reward. Each method returns this metric. */
public final class Metric {
  private final String id;
  private boolean minimize;
  private @Nullable Double tolerance;
  private @Nullable String combine;
  private @Nullable Double missingReward;

  public Metric(String id) {
    this.id = id;
  }

  /** Makes a lower value the better one. */
  public Metric minimize() {
    minimize = true;
    return this;
  }

  /**
   * Makes it a guardrail: an arm that is shown to be worse than the control by more than this is
   * stopped.
   */
  public Metric tolerance(double value) {
    tolerance = value;
    return this;
  }

  /**
   * {@code sum}, {@code max} or {@code mean}. The default is the mean for a guardrail, and else the
   * experiment's.
   */
  public Metric combine(String way) {
    combine = way;
    return this;
  }

  /** What a window with no reading is worth. Unset, it is left out. */
  public Metric missingReward(double value) {
    missingReward = value;
    return this;
  }

  dev.soar.experiment.internal.Metric definition() {
    return new dev.soar.experiment.internal.Metric(
        id, minimize, tolerance, Combine.named("metrics.combine", combine), missingReward, null);
  }
}
