package dev.soar.report.internal;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.report.internal.Parts.Column;
import java.util.List;

/** The tables of a monitor's report: its sites' present values, and its probes by trust. */
final class FleetTables {
  private static final int MOST_ROWS = 1_000;

  private final Status status;
  private final Probes probes;

  FleetTables(Status status) {
    this.status = status;
    probes = new Probes(status);
  }

  Html cards() {
    return Html.join(
        status.getArms().isEmpty() ? "" : Parts.card("sites", "Sites", sites()),
        status.getSources().isEmpty() ? "" : Parts.card("probes", "Probes, by trust", probes()));
  }

  private Html sites() {
    List<ArmStatus> shown = status.getArms().stream().limit(MOST_ROWS).toList();
    List<Column<ArmStatus>> columns =
        List.of(
            new Column<>("Site", "name", ArmStatus::getId),
            new Column<>("Readings", "number", it -> Scale.count(it.getCount())),
            new Column<>("Now", "number", it -> probes.scaleOf(it).value(it.getMean())),
            new Column<>(
                Scale.level(status.getConfidence()) + " interval",
                "number",
                it -> Tables.ends(it.getLower(), it.getUpper(), probes.scaleOf(it))));
    return Html.join(
        Parts.table("", columns, shown), Parts.more(probes.siteCount() - shown.size(), "site"));
  }

  private Html probes() {
    List<SourceStatus> shown = probes.byTrust(MOST_ROWS);
    List<Column<SourceStatus>> columns =
        new Tables(status, null).sourceColumns(shown, "Probe", "Share of polls");
    columns.add(1, new Column<>("Sites", "prose wide", Probes::sitesOf));
    columns.add(
        columns.size() - 2,
        new Column<>("Gain", "number wide", it -> new Scale(null, 0.1).value(it.getGain())));
    if (status.getRounds() == 0) {
      columns.remove(columns.size() - 2);
    }
    return Html.join(
        Parts.table("", columns, shown),
        Parts.more(status.getSources().size() - shown.size(), "probe"));
  }
}
