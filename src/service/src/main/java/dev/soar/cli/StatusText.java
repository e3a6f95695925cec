package dev.soar.cli;

import static dev.soar.cli.TextTable.count;
import static dev.soar.cli.TextTable.number;
import static dev.soar.cli.TextTable.percent;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.report.internal.Headings;
import dev.soar.report.internal.Headline;
import dev.soar.report.internal.Personalisation;
import dev.soar.report.internal.Probes;
import dev.soar.report.internal.Scale;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Statuses for people. */
final class StatusText {
  private static final int ROWS = 15;

  /** Gives a sharpness and a lean two decimals. */
  private static final double JUDGE_RESOLUTION = 0.1;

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
            personalisation(status) + LiftText.of(status, level(status)),
            status.getSources().isEmpty() || (hasHeadline(status) && isOneSoundSource(status))
                ? ""
                : sources(status) + System.lineSeparator(),
            verdict(status));
  }

  static String state(Status status) {
    return status.getState() + (status.getReason() == null ? "" : ": " + status.getReason());
  }

  private static String personalisation(Status status) {
    StringBuilder text = new StringBuilder();
    for (List<List<String>> rows : new Personalisation(status).tables()) {
      TextTable table =
          new TextTable(
              rows.get(0).stream()
                  .map(heading -> heading.toUpperCase(Locale.ROOT))
                  .toArray(String[]::new));
      rows.stream().skip(1).forEach(row -> table.add(row.toArray(String[]::new)));
      text.append(table).append(System.lineSeparator());
    }
    return LiftText.plain(text.toString());
  }

  /** Whether its result is a sentence of its own, and not just a best arm. */
  private static boolean hasHeadline(Status status) {
    return status.getControl() != null
        || status.getContext() != null
        || status.getPositions() != null;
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
    Headings headings = Headings.of(status);
    TextTable table =
        new TextTable(
            headings.compares() ? "RANK  ARM" : "ARM",
            right(headings.readings()),
            right(headings.mean()),
            right(level(status) + " interval"),
            right(headings.chance()));
    for (ArmStatus arm : shown) {
      table.add(
          headings.compares()
              ? "%4s  %s".formatted(Objects.toString(arm.getRank(), "-"), arm.getId())
              : arm.getId(),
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
    Headings headings = Headings.of(status);
    double quietest = headings.compares() ? JUDGE_RESOLUTION : resolution(shown);
    TextTable table =
        new TextTable(
            headings.source().toUpperCase(Locale.ROOT),
            right(headings.readings()),
            right(headings.quality()),
            right(headings.offset()),
            ">QUERIES",
            "STATE");
    for (SourceStatus source : shown) {
      table.add(
          name(source, status),
          count(source.getCount()),
          number(headings.qualityOf(source), quietest),
          number(source.getOffset(), quietest),
          percent(source.getShare()),
          health(source));
    }
    return table + more(status.getSources().size() - shown.size(), "sources");
  }

  /** The heading of a column of numbers. */
  private static String right(String heading) {
    return ">" + heading.toUpperCase(Locale.ROOT);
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
        hasHeadline(status)
            ? LiftText.plain(new Headline(status).sentence()) + System.lineSeparator()
            : status.getWinner() != null
                ? "Winner: %s, at %s confidence.%n".formatted(status.getWinner(), level(status))
                : status.getBestArm() != null
                    ? "Best arm so far: %s. No winner yet at %s confidence.%n"
                        .formatted(status.getBestArm(), level(status))
                    : "No readings yet.%n".formatted();
    // Of judges, a note says the same.
    if (status.getSourcesDisagree() && !Headings.of(status).compares()) {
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
