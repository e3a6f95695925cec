package dev.soar.report.internal;

import dev.soar.avro.ArmMetric;
import dev.soar.avro.ArmStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.MetricStatus;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The reward or one metric, across the arms that are worth showing.
 *
 * @param metric null for the reward
 * @param rows the control first, and then the arms from the leader down
 */
public record Measure(
    @Nullable String metric,
    boolean minimize,
    @Nullable Double tolerance,
    Scale scale,
    List<Row> rows) {
  private static final int MOST_ROWS = 12;

  /** One arm's figures. */
  public record Row(ArmStatus arm, ArmMetric figures, boolean control) {
    public Lift lift() {
      return new Lift(figures.getLift(), figures.getRelativeLift());
    }
  }

  public static Measure reward(Status status) {
    return of(
        status,
        new MetricStatus("", status.getGoal(), null, status.getFormat()),
        arm ->
            new ArmMetric(
                "",
                arm.getCount(),
                arm.getMean(),
                arm.getLower(),
                arm.getUpper(),
                arm.getLift(),
                arm.getRelativeLift()));
  }

  public static List<Measure> metrics(Status status) {
    List<MetricStatus> metrics = Objects.requireNonNullElse(status.getMetrics(), List.of());
    return IntStream.range(0, metrics.size())
        .mapToObj(at -> of(status, metrics.get(at), arm -> arm.getMetrics().get(at)))
        .toList();
  }

  /** The winner, the recommended arm, the rest by their means, and last those that are stopped. */
  static List<ArmStatus> ranked(Status status) {
    double sign = status.getGoal().equals("minimize") ? 1 : -1;
    return status.getArms().stream()
        .sorted(
            Comparator.comparing((ArmStatus arm) -> arm.getBarred() != null)
                .thenComparing(arm -> !arm.getId().equals(status.getWinner()))
                .thenComparing(arm -> !arm.getId().equals(status.getBestArm()))
                .thenComparing(
                    ArmStatus::getMean,
                    Comparator.nullsLast(Comparator.comparingDouble(mean -> sign * mean))))
        .toList();
  }

  /** How an arm stands with this guardrail. It is empty where there is nothing to guard. */
  public String standing(Row row) {
    if (tolerance == null || metric == null || row.control) {
      return "";
    }
    String barred = row.arm.getBarred();
    if (barred != null && barred.startsWith("its " + Names.quote(metric) + " ")) {
      return "tripped";
    }
    Interval lift = row.figures.getLift();
    if (!Scale.isBounded(lift)) {
      return "not known yet";
    }
    if ((minimize ? lift.getUpper() : -lift.getLower()) <= tolerance) {
      return "within tolerance";
    }
    return (minimize ? lift.getMean() : -lift.getMean()) > tolerance ? "at risk" : "not known yet";
  }

  /** Which way is better, and what a guardrail allows. */
  public String rule() {
    String better = minimize ? "Lower is better." : "Higher is better.";
    return tolerance == null
        ? better
        : "%s An arm is stopped once it is shown to be more than %s %s the control."
            .formatted(better, scale.distance(tolerance), minimize ? "above" : "below");
  }

  private static Measure of(
      Status status, MetricStatus about, Function<ArmStatus, ArmMetric> figures) {
    List<Row> rows =
        ranked(status).stream()
            .sorted(Comparator.comparing(arm -> !arm.getId().equals(status.getControl())))
            .limit(MOST_ROWS)
            .map(arm -> new Row(arm, figures.apply(arm), arm.getId().equals(status.getControl())))
            .toList();
    return new Measure(
        about.getId().isEmpty() ? null : about.getId(),
        about.getGoal().equals("minimize"),
        about.getTolerance(),
        Scale.of(
            about.getFormat(),
            rows.stream()
                .map(row -> new Interval(0.0, row.figures.getLower(), row.figures.getUpper()))),
        rows);
  }
}
