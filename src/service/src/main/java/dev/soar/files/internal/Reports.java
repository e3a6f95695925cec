package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reshapes what reporting tools write into a table with one header and a row for each arm. */
final class Reports {
  private final Sheet sheet;
  private final List<Line> lines;

  private Reports(Sheet sheet) {
    this.sheet = sheet;
    lines = sheet.lines();
  }

  static Sheet plain(Sheet sheet) {
    Sheet bare = new Reports(sheet).withoutAnnotations();
    return new Reports(new Reports(bare).withOneHeader()).withMetricsAsColumns();
  }

  /**
   * Turns a report that has a column for each arm, and rows of visitors and conversions or of
   * statistics.
   */
  private Sheet withMetricsAsColumns() {
    List<Heading> labels =
        sheet.top().stream().skip(1).map(line -> Heading.of(line.cell(0))).toList();
    List<Heading> trials =
        labels.stream().filter(it -> it.isCount() && it.mentions(Vocabulary.TRIALS)).toList();
    boolean report =
        !trials.isEmpty()
            && Set.copyOf(trials).size() == trials.size()
            && labels.stream().anyMatch(it -> it.saysOnly(Vocabulary.SUCCESSES));
    if (lines.size() >= Sheet.SAMPLE || !(report || hasOnlyStatistics(labels))) {
      return sheet;
    }
    List<Line> rows = lines.stream().filter(line -> line.filled() > 1).toList();
    List<Line> columns = new ArrayList<>();
    for (int at = 0; at < rows.stream().mapToInt(Line::end).max().orElse(0); at++) {
      int column = at;
      List<String> cells = new ArrayList<>(rows.stream().map(line -> line.cell(column)).toList());
      cells.set(0, at == 0 ? "variant" : cells.get(0));
      columns.add(new Line(rows.get(0).number(), cells));
    }
    return with(columns);
  }

  private boolean hasOnlyStatistics(List<Heading> labels) {
    return labels.stream().anyMatch(Heading::isCount)
        && labels.stream().filter(it -> it.saysOnly(Vocabulary.MEAN)).count() == 1
        && IntStream.range(0, labels.size())
            .allMatch(
                at ->
                    labels.get(at).isStatistic()
                        || labels.get(at).saysOnly(Vocabulary.EXTREME)
                        || Heading.isQuantile(lines.get(at + 1).cell(0)));
  }

  /** InfluxDB puts lines of annotations above each header. */
  private Sheet withoutAnnotations() {
    Set<String> marks = Set.of("#group", "#datatype", "#default");
    return lines.isEmpty() || !marks.contains(lines.get(0).cell(0))
        ? sheet
        : with(lines.stream().filter(line -> !marks.contains(line.cell(0))).toList());
  }

  /**
   * Pandas heads a grouped summary with three lines: the variable, the statistics and the group.
   */
  private Sheet withOneHeader() {
    boolean stacked =
        lines.size() > 3
            && lines.get(0).cell(0).isEmpty()
            && lines.get(0).cells().stream().distinct().count() == 2
            && lines.get(1).cell(0).isEmpty()
            && lines.get(1).cells().contains("mean")
            && lines.get(2).end() == 1;
    if (!stacked) {
      return sheet;
    }
    List<String> headings = new ArrayList<>(lines.get(1).cells());
    headings.set(0, lines.get(2).cell(0));
    Line header = new Line(lines.get(1).number(), headings);
    return with(Stream.concat(Stream.of(header), lines.stream().skip(3)).toList());
  }

  private Sheet with(List<Line> others) {
    return new Sheet(sheet.file(), sheet.separator(), others);
  }
}
