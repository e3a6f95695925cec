package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What is known of the tables that Qualtrics, Mechanical Turk, InfluxDB and {@code soar export}
 * write.
 */
final class Exports {
  private static final Set<String> SURVEY_RECORDS =
      Set.of(
          "startdate",
          "enddate",
          "status",
          "ipaddress",
          "progress",
          "duration",
          "finished",
          "recordeddate",
          "recipientlastname",
          "recipientfirstname",
          "recipientemail",
          "externalreference",
          "locationlatitude",
          "locationlongitude",
          "distributionchannel",
          "userlanguage");
  private static final Pattern GRID_QUESTION = Pattern.compile("(?s)(.*) - (.+)");

  private final Body body;
  private final List<String> words;
  private final boolean survey;
  private final boolean crowdsourced;

  Exports(Body body) {
    this.body = body;
    words = body.header().cells().stream().map(Sheet::word).toList();
    survey = isSurvey(body.header());
    crowdsourced =
        words.contains("workerid")
            && body.header().cells().stream().anyMatch(it -> it.matches("(?is)answer\\..*"));
  }

  static boolean isSurvey(Line header) {
    List<String> words = header.cells().stream().map(Sheet::word).toList();
    return words.contains("responseid") && words.stream().anyMatch(SURVEY_RECORDS::contains);
  }

  /**
   * A column's title. Qualtrics has a code in the header and the question under it. A grid's
   * "question - item" is rewritten as Google Forms has it, "question [item]".
   */
  String title(int column) {
    String code = body.header().cell(column);
    String question =
        survey && !body.subheadings().isEmpty() ? body.subheadings().get(0).cell(column) : "";
    if (question.isEmpty() || question.startsWith("{") || isBookkeeping(column)) {
      return code;
    }
    return GRID_QUESTION.matcher(question).replaceFirst("$1 [$2]").replaceAll("\\s+", " ");
  }

  /** Whether the platform filled the column in. Mechanical Turk's "Reward" is the task's pay. */
  boolean isBookkeeping(int column) {
    String word = words.get(column);
    if (body.header().cells().containsAll(List.of("table", "_time"))) {
      return body.header().cell(column).matches("result|table|_start|_stop");
    }
    if (crowdsourced) {
      return !word.equals("workerid") && !word.startsWith("input") && !word.startsWith("answer");
    }
    return survey
        && !word.equals("responseid")
        && (SURVEY_RECORDS.contains(word)
            || body.subheadings().stream()
                .map(line -> line.cell(column))
                .anyMatch(cell -> cell.contains("\"ImportId\"") && !cell.contains("QID")));
  }

  /** Whether the row is work that was rejected, or a survey's preview or spam. */
  boolean isVoid(Line row) {
    int status = words.indexOf(survey ? "status" : "assignmentstatus");
    return status >= 0 && row.cell(status).matches("(?i)rejected|survey (preview|test)|spam");
  }

  /** The row without the marks that keep a spreadsheet from changing the names that we export. */
  Line unguarded(Line row) {
    if (!words.contains("decisionid") || !words.contains("settledat")) {
      return row;
    }
    return new Line(
        row.number(),
        row.cells().stream()
            .map(cell -> cell.startsWith("'\"") ? cell : CellText.unguard(cell))
            .toList());
  }
}
