package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.model.internal.Readings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads a table with a column for each arm or for each source. Its rows are the other of the two,
 * or the moments of a time series.
 */
final class GridLayout {
  private static final int MAX_NAME_PARTS = 4;

  private final Table table;
  private final Roles roles;
  private final Questions questions;
  private final GridColumns candidates;
  private final boolean columnsAreArms;
  private final boolean series;
  private final Flag labelFlag;
  private final Flag nameFlag;

  GridLayout(Table table, Roles roles, Questions questions, boolean columnsAreArms) {
    this.table = table;
    this.roles = roles;
    this.questions = questions;
    this.columnsAreArms = columnsAreArms;
    candidates = new GridColumns(table, roles);
    labelFlag = columnsAreArms ? Flag.SOURCE_COLUMN : Flag.ARM_COLUMN;
    nameFlag = columnsAreArms ? Flag.SOURCE : Flag.ARM;
    series =
        roles.isTimeSeries()
            && !(columnsAreArms && candidates.isSurvey())
            && !table.flags.is(Flag.SOURCE_COLUMN, Flags.EACH_ROW)
            && roles.texts.stream()
                .noneMatch(
                    it -> it.distinct == table.rows.size() && it.distinct > 1 && it.index < 2);
  }

  Ratings read() {
    List<Column> label = label();
    List<Column> columns =
        series ? candidates.ofTimeSeries() : candidates.ofGrid(label, columnsAreArms, true);
    if (columns.isEmpty()) {
      throw questions.ask("no column holds ratings");
    }
    List<String> names = names(columns);
    noteDoubts(label, columns);
    boolean anonymous =
        label.isEmpty() && columnsAreArms && !series && !table.flags.has(labelFlag, nameFlag);
    RowNames rowNames =
        anonymous ? RowNames.sourceForEachRow(table) : RowNames.of(table, label, nameFlag);
    Timeline timeline = new Timeline(table, roles.times, series);
    List<Line> rows = timeline.ordered(withoutTotals(label, columns));
    Values values = new Values(table, rows, columns);
    List<Rating> ratings = new ArrayList<>();
    for (Line row : rows) {
      for (int at = 0; at < columns.size(); at++) {
        Optional<Double> value = values.read(row, columns.get(at));
        if (value.isPresent()) {
          String name = rowNames.checked(row);
          ratings.add(
              new Rating(
                  row.number(),
                  columnsAreArms ? names.get(at) : name,
                  columnsAreArms ? name : names.get(at),
                  Readings.of(value.get()),
                  timeline.of(row),
                  ""));
        }
      }
    }
    values.finish(ratings);
    String headings =
        columns.size() <= 3
            ? (columns.size() == 1 ? "the column " : "the columns ") + Column.list(columns)
            : "the columns %s to %s".formatted(columns.get(0), columns.get(columns.size() - 1));
    return new Ratings(
        table.sheet.file(),
        new Ratings.Origin(
            columnsAreArms ? headings : rowNames.toString(),
            columnsAreArms ? rowNames.toString() : headings,
            series ? "their cells, in time order" : "their cells",
            series,
            false),
        ratings);
  }

  private List<Column> label() {
    if (table.flags.has(labelFlag, nameFlag) || series) {
      return table.named(labelFlag);
    }
    List<Column> own = columnsAreArms ? roles.sources : roles.arms;
    Optional<Column> first =
        own.stream().filter(this::namesEveryRow).min(Comparator.comparing(Column::repeats));
    if (first.isEmpty() && !(columnsAreArms && candidates.isSurvey())) {
      first = candidates.label();
    }
    if (first.isEmpty() && table.flags.has(Flag.WIDE)) {
      first = table.columns.stream().findFirst();
    }
    return first.map(it -> columnsAreArms ? List.of(it) : withOtherParts(it)).orElse(List.of());
  }

  /**
   * Where a name repeats, the columns of text beside it are the rest of it, as in a pair of words.
   */
  private List<Column> withOtherParts(Column first) {
    List<Column> parts = new ArrayList<>(List.of(first));
    for (Column next : table.where(it -> it.index != first.index && it.isText())) {
      if (parts.size() < MAX_NAME_PARTS
          && distinct(parts) < first.filled
          && next.filled >= first.filled) {
        parts.add(next);
      }
    }
    return distinct(parts) > first.distinct ? parts : List.of(first);
  }

  private boolean namesEveryRow(Column column) {
    return table.rows.stream()
        .allMatch(row -> !column.cell(row).isEmpty() || Heading.of(row.cell(0)).isStatistic());
  }

  private long distinct(List<Column> parts) {
    return table.rows.stream().map(RowNames.of(table, parts, nameFlag)::in).distinct().count();
  }

  private List<String> names(List<Column> columns) {
    List<String> names = candidates.names(columns);
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      RowNames.checked(
          table, table.rows.get(0).number(), columnsAreArms ? "the arm" : "the source", name);
      if (!seen.add(name)) {
        throw table.error("two columns are headed " + Names.quote(name));
      }
    }
    return names;
  }

  private void noteDoubts(List<Column> label, List<Column> columns) {
    if (!table.flags.has(Flag.COLUMNS)) {
      Set<Column> used =
          Stream.of(label, columns, roles.times).flatMap(List::stream).collect(Collectors.toSet());
      table.noteUnused(
          table.where(it -> !used.contains(it)),
          "as holding no ratings of their own (see " + Flag.COLUMNS + ")");
      List<Column> odd = GridColumns.offScale(columns, columnsAreArms);
      if (!odd.isEmpty()) {
        table.note(
            "kept %s, on another scale than the other columns (see %s)"
                .formatted(Column.list(odd), Flag.DROP_COLUMNS));
      }
    }
    if (!label.isEmpty() && !columnsAreArms && distinct(label) < label.get(0).filled) {
      table.note(
          "took the rows that share a name under %s for one arm. If another column tells them apart, give %s for each"
              .formatted(Column.list(label), Flag.ARM_COLUMN));
    }
  }

  private List<Line> withoutTotals(List<Column> label, List<Column> columns) {
    String why = "as worked out from the other rows";
    if (label.isEmpty()) {
      return table.without(
          table.rows,
          row ->
              Heading.of(row.cell(0))
                  .saysOnly(
                      Vocabulary.STATISTIC,
                      Vocabulary.MEAN,
                      Vocabulary.EXTREME,
                      Vocabulary.DEVIATION),
          why);
    }
    // A total's heading may stand in the first column, with none where the names are.
    Column first = label.get(0);
    Set<Line> derived =
        Margins.derivedRows(
            table.rows, row -> first.cell(row).isEmpty() ? row.cell(0) : first.cell(row), columns);
    return derived.isEmpty() ? table.rows : table.without(table.rows, derived::contains, why);
  }
}
