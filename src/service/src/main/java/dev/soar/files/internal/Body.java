package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sorts the lines under a header into rows and the rest: comments, units and closing remarks. */
final class Body {
  private final Sheet sheet;
  private final ReadOptions options;
  private final List<Line> subheadings = new ArrayList<>();
  private Line header;
  private List<Line> rows;

  Body(Sheet sheet, Header found, ReadOptions options) {
    this.sheet = sheet;
    this.options = options;
    header = found.line();
    rows =
        sheet.lines().subList(found.body(), sheet.lines().size()).stream()
            .filter(line -> !line.uncommented().cells().equals(found.line().uncommented().cells()))
            .toList();
    if (!found.exists()) {
      header = new Line(header.number(), Collections.nCopies(rows.get(0).end(), ""));
    } else if (startsWithRowNames()) {
      header =
          new Line(header.number(), Stream.concat(Stream.of(""), header.cells().stream()).toList());
    }
    int width = found.exists() ? header.end() : header.cells().size();
    dropComments(width);
    rows.forEach(row -> sheet.checkShape(row, width));
    dropRemarks();
    if (found.exists()) {
      takeSubheadings();
    }
  }

  Line header() {
    return header;
  }

  /** The lines of units or of fuller names between the header and the rows. */
  List<Line> subheadings() {
    return subheadings;
  }

  List<Line> rows() {
    return rows;
  }

  /**
   * R writes no heading above its row names. Where the headings name an arm or a source, those are
   * only row numbers, and any other extra cell is more likely a decimal comma without quotes.
   */
  private boolean startsWithRowNames() {
    List<Line> lines = rows.stream().filter(line -> !line.isComment()).toList();
    int width = header.end() + 1;
    if (lines.size() < 2
        || lines.stream().anyMatch(line -> line.cells().size() < width || line.end() > width)
        || lines.stream().noneMatch(line -> line.end() == width)) {
      return false;
    }
    Column first = new Column(0, "", lines, sheet.separator());
    Heading heading = Heading.of(header.cell(0));
    boolean named = heading.armRank() + heading.sourceRank() + heading.rewardRank() > 0;
    return !first.repeats() && (!named || first.isWhole());
  }

  /**
   * A line that starts with "# " is a row if it has a row's shape, as a name may start so. It was
   * commented out if its name also comes without the mark.
   */
  private void dropComments(int width) {
    if (rows.stream().noneMatch(Line::isComment)) {
      return;
    }
    Set<String> names = rows.stream().map(row -> row.cell(0)).collect(Collectors.toSet());
    Predicate<Line> isRow =
        line ->
            line.cells().size() >= width
                && line.end() <= width
                && line.cells().stream().skip(1).anyMatch(Numbers::isNumber)
                && !names.contains(line.uncommented().cell(0));
    Map<Boolean, List<Line>> marked =
        rows.stream().filter(Line::isComment).collect(Collectors.partitioningBy(isRow));
    marked.forEach(
        (kept, lines) ->
            note(
                kept ? "kept as rows, though they start with #," : "passed over as comments",
                lines));
    rows = rows.stream().filter(line -> !line.isComment() || isRow.test(line)).toList();
  }

  private void dropRemarks() {
    int end = rows.size();
    while (end > 1
        && rows.get(end - 1).filled() == 1
        && !rows.get(end - 1).cell(0).isEmpty()
        && header.cells().size() > 1
        && !Numbers.isNumber(rows.get(end - 1).cell(0))) {
      end--;
    }
    note("passed over, for holding no ratings,", rows.subList(end, rows.size()));
    rows = rows.subList(0, end);
  }

  /**
   * Only a row without a name or a time is taken for one, so that a bad rating is still an error.
   */
  private void takeSubheadings() {
    int count = 0;
    while (count < Math.min(Header.MAX_SUBHEADINGS, rows.size() - 1)
        && rows.get(count).cells().stream()
            .noneMatch(cell -> Numbers.isNumber(cell) || Times.isTime(cell))) {
      count++;
    }
    if (count == 0) {
      return;
    }
    boolean expected =
        rows.get(count).cells().stream().anyMatch(Times::isTime)
            || Exports.isSurvey(header)
            || rows.subList(0, count).stream().allMatch(line -> line.cell(0).matches("|[(\\[].*"));
    if (expected) {
      subheadings.addAll(rows.subList(0, count));
      rows = rows.subList(count, rows.size());
      note("took as part of the header", subheadings);
    }
  }

  private void note(String what, List<Line> lines) {
    if (!lines.isEmpty()) {
      options.note(sheet.file(), what + " " + Line.list(lines));
    }
  }
}
