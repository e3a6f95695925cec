package dev.soar.serde.internal;

import dev.soar.avro.ArmMetric;
import dev.soar.avro.HoldoutStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.MetricStatus;
import dev.soar.experiment.internal.Metric;
import dev.soar.experiment.internal.Status;
import dev.soar.model.internal.Intervals;
import dev.soar.policy.internal.Estimates;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parts of a status that an A/B test adds. */
final class LiftOutputs {
  private LiftOutputs() {}

  static @Nullable String format(@Nullable String currency, Estimates estimates) {
    return currency != null ? currency : estimates.rates() ? "percent" : null;
  }

  static @Nullable Interval absolute(Estimates.Arm arm) {
    return arm.lift() == null ? null : interval(arm.lift().absolute(), 1);
  }

  static @Nullable Interval relative(Estimates.Arm arm) {
    return arm.lift() == null ? null : interval(arm.lift().relative(), 1);
  }

  static @Nullable List<MetricStatus> metrics(Status status) {
    return eachMetric(
        status,
        (metric, estimates) ->
            new MetricStatus(
                metric.id(),
                metric.minimize() ? "minimize" : "maximize",
                metric.tolerance(),
                format(metric.currency(), estimates)));
  }

  static @Nullable List<ArmMetric> metrics(Status status, int position) {
    return eachMetric(
        status,
        (metric, estimates) -> {
          Estimates.Arm arm = estimates.arms().get(position);
          return new ArmMetric(
              metric.id(),
              arm.count(),
              arm.mean(),
              arm.lower(),
              arm.upper(),
              absolute(arm),
              relative(arm));
        });
  }

  static @Nullable HoldoutStatus holdout(Status status) {
    Status.Holdout holdout = status.test().holdout();
    if (holdout == null) {
      return null;
    }
    Estimates.Arm bandit = holdout.bandit();
    return new HoldoutStatus(
        holdout.share(),
        holdout.heldOut().count(),
        holdout.heldOut().mean(),
        bandit.count(),
        bandit.mean(),
        absolute(bandit),
        relative(bandit),
        bandit.lift() == null ? null : interval(bandit.lift().absolute(), (double) bandit.count()));
  }

  private static <T> @Nullable List<T> eachMetric(
      Status status, BiFunction<Metric, Estimates, T> record) {
    List<Metric> metrics = status.definition().design().metrics();
    return metrics.isEmpty()
        ? null
        : IntStream.range(0, metrics.size())
            .mapToObj(at -> record.apply(metrics.get(at), status.test().metrics().get(at)))
            .toList();
  }

  static @Nullable Interval interval(Intervals.@Nullable Interval interval, double factor) {
    if (interval == null || !Double.isFinite(factor * interval.mean())) {
      return null;
    }
    boolean bounded =
        Double.isFinite(factor * interval.lower()) && Double.isFinite(factor * interval.upper());
    return new Interval(
        factor * interval.mean(),
        bounded ? factor * interval.lower() : null,
        bounded ? factor * interval.upper() : null);
  }
}
