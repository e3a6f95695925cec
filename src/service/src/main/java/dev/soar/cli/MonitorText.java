package dev.soar.cli;

import static dev.soar.cli.TextTable.count;
import static dev.soar.cli.TextTable.number;
import static dev.soar.cli.TextTable.percent;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.report.internal.Probes;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Monitors' statuses for people: sites with their present values, and probes by trust. */
final class MonitorText {
  private static final int ROWS = 25;

  private final Status status;
  private final Probes probes;

  MonitorText(Status status) {
    this.status = status;
    probes = new Probes(status);
  }

  static String list(List<Status> monitors) {
    TextTable table =
        new TextTable(
            "MONITOR", "STATE", ">SITES", ">PROBES", ">POLLS", ">READINGS", ">NEED ATTENTION");
    for (Status status : monitors) {
      Probes probes = new Probes(status);
      table.add(
          status.getId(),
          status.getState(),
          count(probes.siteCount()),
          count(status.getSources().size()),
          count(status.getRounds()),
          count(status.getRewards()),
          count(probes.flagged().size()));
    }
    return table.toString();
  }

  String detail() {
    return "%s (monitor, %s): %s polls, %s readings, %s expired, %s open%n%n%s%s%s%n%s"
        .formatted(
            status.getId(),
            StatusText.state(status),
            count(status.getRounds()),
            count(status.getRewards()),
            count(status.getExpired()),
            count(status.getOpen()),
            status.getArms().isEmpty() ? "" : sites() + System.lineSeparator(),
            status.getSources().isEmpty() ? "" : probes() + System.lineSeparator(),
            probes.sentence(),
            StatusText.remarks(status));
  }

  private String sites() {
    List<ArmStatus> shown = status.getArms().stream().limit(ROWS).toList();
    TextTable table =
        new TextTable("SITE", ">READINGS", ">NOW", ">" + StatusText.level(status) + " INTERVAL");
    for (ArmStatus site : shown) {
      Function<@Nullable Double, String> value =
          it -> it == null ? "-" : LiftText.plain(probes.scaleOf(site).value(it));
      table.add(
          site.getId(),
          count(site.getCount()),
          value.apply(site.getMean()),
          site.getLower() == null
              ? "-"
              : value.apply(site.getLower()) + " to " + value.apply(site.getUpper()));
    }
    return table + StatusText.more(probes.siteCount() - shown.size(), "sites");
  }

  private String probes() {
    List<SourceStatus> shown = probes.byTrust(ROWS);
    double resolution = StatusText.resolution(shown);
    TextTable table =
        new TextTable(
            "PROBE", "SITES", ">READINGS", ">NOISE (SD)", ">OFFSET", ">GAIN", ">POLLS", "HEALTH");
    for (SourceStatus probe : shown) {
      table.add(
          StatusText.name(probe, status),
          Probes.sitesOf(probe),
          count(probe.getCount()),
          number(StatusText.noise(probe), resolution),
          number(probe.getOffset(), resolution),
          number(probe.getGain(), 0.1),
          status.getRounds() == 0 ? "-" : percent(probe.getShare()),
          StatusText.health(probe));
    }
    return table + StatusText.more(status.getSources().size() - shown.size(), "probes");
  }
}
