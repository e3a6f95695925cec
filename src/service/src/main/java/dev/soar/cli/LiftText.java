package dev.soar.cli;

import dev.soar.avro.Status;
import dev.soar.report.internal.HoldoutGain;
import dev.soar.report.internal.Measure;
import dev.soar.report.internal.Scale;
import java.util.ArrayList;
import java.util.List;

/** What a control, metrics and a holdout add to a status, for a terminal. */
final class LiftText {
  private LiftText() {}

  /** Each part is followed by an empty line. It is empty where there are none. */
  static String of(Status status, String level) {
    List<Measure> measures = new ArrayList<>(Measure.metrics(status));
    if (status.getControl() != null) {
      measures.add(0, Measure.reward(status));
    }
    StringBuilder text = new StringBuilder();
    for (Measure measure : measures) {
      String title =
          measure.metric() == null ? "Lift over the control" : "Metric " + measure.metric();
      text.append("%s. %s%n%s%n".formatted(title, measure.rule(), table(measure, level)));
    }
    if (status.getHoldout() != null) {
      text.append("%s%n%n".formatted(new HoldoutGain(status).sentence()));
    }
    return plain(text.toString());
  }

  /** With a hyphen for a minus or a dash, as in the other tables. */
  static String plain(String text) {
    return text.replaceAll("−(?=\\D{0,4}\\d)|(?<= )–(?=\\s)", "-");
  }

  private static TextTable table(Measure measure, String level) {
    Scale scale = measure.scale();
    TextTable table =
        new TextTable("ARM", ">READINGS", ">MEAN", ">LIFT", ">" + level + " INTERVAL", "");
    for (Measure.Row row : measure.rows()) {
      boolean stopped = measure.metric() == null && row.arm().getBarred() != null;
      table.add(
          row.arm().getId(),
          TextTable.count(row.figures().getCount()),
          scale.value(row.figures().getMean()),
          row.lift().estimate(scale),
          row.lift().interval(scale),
          row.control() ? "control" : stopped ? "stopped" : measure.standing(row));
    }
    return table;
  }
}
