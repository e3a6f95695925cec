package dev.soar.cli;

import static dev.soar.cli.TextTable.count;
import static dev.soar.cli.TextTable.number;
import static dev.soar.cli.TextTable.percent;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.report.internal.Headline;
import dev.soar.report.internal.Probes;
import dev.soar.report.internal.Scale;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Statuses for people. */
final class StatusText {
  private static final int ROWS = 15;

  private StatusText() {}

  /** Monitors have no best arm, so they get a table of their own. */
  static String list(List<Status> statuses) {
    List<Status> monitors = statuses.stream().filter(Probes::isMonitor).toList();
    List<Status> others = statuses.stream().filter(it -> !Probes.isMonitor(it)).toList();
    if (monitors.isEmpty()) {
      return experiments(others);
    }
    return (others.isEmpty() ? "" : experiments(others) + System.lineSeparator())
        + MonitorText.list(monitors);
  }

  private static String experiments(List<Status> statuses) {
    TextTable table =
        new TextTable("EXPERIMENT", "STATE", "POLICY", ">ROUNDS", ">REWARDS", "BEST ARM", "WINNER");
    for (Status status : statuses) {
      table.add(
          status.getId(),
          status.getState(),
          status.getPolicy(),
          count(status.getRounds()),
          count(status.getRewards()),
          Objects.requireNonNullElse(status.getBestArm(), "-"),
          Objects.requireNonNullElse(status.getWinner(), "-"));
    }
    return table.toString();
  }

  static String detail(Status status) {
    if (Probes.isMonitor(status)) {
      return new MonitorText(status).detail();
    }
    return "%s (%s, %s): %s rounds, %s rewards, %s expired, %s open%n%n%s%s%s%s"
        .formatted(
            status.getId(),
            status.getPolicy(),
            state(status),
            count(status.getRounds()),
            count(status.getRewards()),
            count(status.getExpired()),
            count(status.getOpen()),
            status.getArms().isEmpty() ? "" : arms(status) + System.lineSeparator(),
            LiftText.of(status, level(status)),
            status.getSources().isEmpty()
                    || (status.getControl() != null && isOneSoundSource(status))
                ? ""
                : sources(status) + System.lineSeparator(),
            verdict(status));
  }

  static String state(Status status) {
    return status.getState() + (status.getReason() == null ? "" : ": " + status.getReason());
  }

  private static boolean isOneSoundSource(Status status) {
    return status.getSources().size() == 1 && status.getSources().get(0).getReason() == null;
  }

  private static String arms(Status status) {
    double sign = status.getGoal().equals("minimize") ? 1 : -1;
    List<ArmStatus> shown =
        status.getArms().stream()
            .sorted(
                Comparator.comparing((ArmStatus arm) -> !arm.getId().equals(status.getBestArm()))
                    .thenComparingDouble(
                        arm -> arm.getMean() == null ? Double.MAX_VALUE : sign * arm.getMean()))
            .limit(ROWS)
            .toList();
    double narrowest =
        shown.stream()
            .filter(arm -> arm.getLower() != null && arm.getUpper() != null)
            .mapToDouble(arm -> (arm.getUpper() - arm.getLower()) / 2)
            .min()
            .orElse(0);
    Scale scale = new Scale(status.getFormat(), narrowest);
    Function<@Nullable Double, String> value =
        it ->
            it == null || status.getFormat() == null
                ? number(it, narrowest)
                : LiftText.plain(scale.value(it));
    TextTable table =
        new TextTable(
            "ARM", ">READINGS", ">MEAN", ">" + level(status) + " INTERVAL", ">CHANCE BEST");
    for (ArmStatus arm : shown) {
      table.add(
          arm.getId(),
          count(arm.getCount()),
          value.apply(arm.getMean()),
          arm.getLower() == null
              ? "-"
              : value.apply(arm.getLower()) + " to " + value.apply(arm.getUpper()),
          percent(arm.getChanceBest()));
    }
    return table + more(status.getArms().size() + status.getArmsOmitted() - shown.size(), "arms");
  }

  private static String sources(Status status) {
    List<SourceStatus> shown =
        status.getSources().stream()
            .sorted(
                Comparator.comparing(
                        (SourceStatus source) ->
                            status.getSources().size() > ROWS
                                && source.getState().equals("active")
                                && source.getFlags().isEmpty())
                    .thenComparingDouble(source -> -source.getShare()))
            .limit(ROWS)
            .toList();
    double quietest = resolution(shown);
    TextTable table =
        new TextTable("SOURCE", ">READINGS", ">NOISE (SD)", ">OFFSET", ">QUERIES", "STATE");
    for (SourceStatus source : shown) {
      table.add(
          name(source, status),
          count(source.getCount()),
          number(noise(source), quietest),
          number(source.getOffset(), quietest),
          percent(source.getShare()),
          health(source));
    }
    return table + more(status.getSources().size() - shown.size(), "sources");
  }

  static String name(SourceStatus source, Status status) {
    return source.getId() + (source.getId().equals(status.getReference()) ? " (reference)" : "");
  }

  static @Nullable Double noise(SourceStatus source) {
    return source.getVariance() == null ? null : Math.sqrt(source.getVariance());
  }

  /** A tenth of the least noise among these sources, or 0 if none is known. */
  static double resolution(List<SourceStatus> sources) {
    return sources.stream()
        .filter(source -> source.getVariance() != null)
        .mapToDouble(source -> Math.sqrt(source.getVariance()) / 10)
        .min()
        .orElse(0);
  }

  /** A flag's reason starts with the flag. */
  static String health(SourceStatus source) {
    return source.getReason() == null
        ? source.getState()
        : source.getFlags().isEmpty()
            ? source.getState() + ": " + source.getReason()
            : source.getReason();
  }

  private static String verdict(Status status) {
    String verdict =
        status.getControl() != null
            ? LiftText.plain(new Headline(status).sentence()) + System.lineSeparator()
            : status.getWinner() != null
                ? "Winner: %s, at %s confidence.%n".formatted(status.getWinner(), level(status))
                : status.getBestArm() != null
                    ? "Best arm so far: %s. No winner yet at %s confidence.%n"
                        .formatted(status.getBestArm(), level(status))
                    : "No readings yet.%n".formatted();
    if (status.getSourcesDisagree()) {
      verdict += "The sources disagree by more than their noise explains.%n".formatted();
    }
    return verdict + remarks(status);
  }

  /** What was spent and left out, and the status's notes. */
  static String remarks(Status status) {
    String remarks = "";
    if (status.getSources().stream().anyMatch(source -> source.getCost() != 1)) {
      remarks += "Spent: %s.%n".formatted(number(status.getSpent()));
    }
    if (status.getUnmatched() > 0) {
      remarks +=
          "Rewards for units that had no open window: %s.%n"
              .formatted(count(status.getUnmatched()));
    }
    if (status.getPending() > 0 && status.getControl() == null) {
      remarks +=
          "%s decisions are not in the intervals yet, because their windows are still open.%n"
              .formatted(count(status.getPending()));
    }
    return remarks
        + status.getNotes().stream()
            .map(note -> note + System.lineSeparator())
            .collect(Collectors.joining());
  }

  static String level(Status status) {
    return BigDecimal.valueOf(status.getConfidence()).movePointRight(2).toPlainString() + "%";
  }

  static String more(int hidden, String what) {
    return hidden == 0 ? "" : "and %s more %s (see --json)%n".formatted(count(hidden), what);
  }
}
