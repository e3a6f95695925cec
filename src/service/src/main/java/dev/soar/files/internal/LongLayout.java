package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import dev.soar.model.internal.Readings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a table with a row for each reading, or for each summary of readings. */
final class LongLayout {
  private final Table table;
  private final Roles roles;
  private final List<Column> arm;
  private final @Nullable Column source;
  private final Measure measure;

  /** Where the arm or the source has no column, every row has the same one. */
  LongLayout(Table table, Roles roles, List<Column> arm, @Nullable Column source, Measure measure) {
    this.table = table;
    this.roles = roles;
    this.arm = arm;
    this.source = source;
    this.measure = measure;
  }

  Ratings read() {
    List<Column> used = new ArrayList<>(arm);
    Stream.ofNullable(source).forEach(used::add);
    used.addAll(measure.columns());
    if (Set.copyOf(used).size() < used.size()) {
      throw table.error("the arm, source and reward need a column each");
    }
    if (source == null) {
      table.noteUnused(
          roles.units,
          "as users who each see one arm, and so are no sources (see " + Flag.SOURCE_COLUMN + ")");
    }
    table.noteUnused(
        table.where(
            it -> !used.contains(it) && !roles.times.contains(it) && !roles.units.contains(it)),
        "as not the arm, the source or the reward");
    RowNames arms = RowNames.of(table, arm, Flag.ARM);
    RowNames sources = RowNames.of(table, Stream.ofNullable(source).toList(), Flag.SOURCE);
    boolean series = !roles.times.isEmpty() && arm.isEmpty();
    Timeline timeline = new Timeline(table, roles.times, series);
    Column count = measure.count();
    Subtotals subtotals =
        count == null
            ? new Subtotals(table, roles, arm, measure.value()::estimate, false)
            : new Subtotals(table, roles, arm, row -> size(row, count), true);
    List<Line> all = timeline.ordered(subtotals.removedFrom(withoutTotals(arms)));
    Optional<List<Line>> latest =
        new RunningTotals(table, roles, measure, timeline)
            .latest(all, Stream.concat(arm.stream(), Stream.ofNullable(source)).toList());
    List<Line> rows = latest.orElse(all);
    Optional<Column> id = id(used).filter(it -> count == null);
    Values values = new Values(table, rows, List.of(measure.value()), measure.isSum());
    Summaries summaries = measure.count() == null ? null : new Summaries(table, measure, rows);
    List<Rating> ratings = new ArrayList<>();
    for (Line row : rows) {
      Optional<Readings> readings =
          summaries == null
              ? values.read(row, measure.value()).map(Readings::of)
              : summaries.read(row, values);
      readings.ifPresent(
          it ->
              ratings.add(
                  new Rating(
                      row.number(),
                      arms.checked(row),
                      sources.checked(row),
                      it,
                      // A running total is the same row at any date.
                      latest.isPresent() ? "" : timeline.of(row),
                      id.map(column -> column.cell(row)).orElse(""))));
    }
    values.finish(ratings);
    boolean rowPerArm = arm.size() == 1 && !arm.get(0).repeats() && measure.count() == null;
    if (rowPerArm
        && measure.value().heading.is(Vocabulary.SUCCESSES)
        && measure.value().numbers().anyMatch(it -> it > 1)) {
      table.note(
          "took each total under %s for one reading, as no column says out of how many (see %s and %s)"
              .formatted(measure.value(), Flag.SUM_COLUMN, Flag.COUNT_COLUMN));
    }
    return new Ratings(
        table.sheet.file(),
        new Ratings.Origin(
            arms.toString(),
            sources.toString(),
            measure + (latest.isPresent() ? ", as running totals" : ""),
            series,
            summaries != null && summaries.assumesSpread()),
        ratings);
  }

  private double size(Line row, Column count) {
    return Numbers.whole(count.cell(row))
        + (measure.countsFailures() ? Numbers.whole(measure.value().cell(row)) : 0);
  }

  /** A rating names both its arm and its source, so a film called Total is still read. */
  private List<Line> withoutTotals(RowNames arms) {
    List<Line> rows = table.rows;
    Set<Line> totals = new HashSet<>();
    for (int at = rows.size() - 1; at > 0; at--) {
      Line row = rows.get(at);
      boolean unnamed = arms.in(row).isBlank() || (source != null && source.cell(row).isEmpty());
      boolean total =
          unnamed
              ? row.cells().stream().anyMatch(cell -> Heading.of(cell).isStatistic())
              : namesTotal(arms.in(row))
                  && (measure.count() != null
                      || (source == null && sumsUp(row, rows.subList(0, at))));
      if (total) {
        totals.add(row);
      } else if (measure.count() == null) {
        break;
      }
    }
    if (measure.count() != null && rows.size() > 1 && namesTotal(arms.in(rows.get(0)))) {
      totals.add(rows.get(0));
    }
    return totals.isEmpty()
        ? rows
        : table.without(rows, totals::contains, "as totals or means of the other rows");
  }

  /** The column that tells one row from another with the same values: an id, or a test's user. */
  private Optional<Column> id(List<Column> used) {
    Stream<Column> ids =
        table.where(it -> it.heading.word().equals("id") || it.heading.namesAnId()).stream()
            .filter(it -> !it.repeats() && !it.heading.word().endsWith("name"));
    return Stream.concat(ids, roles.units.stream())
        .filter(it -> !used.contains(it) && it.filled == table.rows.size())
        .findFirst();
  }

  /** An arm may well be called N or SE. */
  private static boolean namesTotal(String name) {
    Heading heading = Heading.of(name);
    return heading.saysOnly(Vocabulary.STATISTIC, Vocabulary.MEAN) || heading.word().equals("all");
  }

  private boolean sumsUp(Line row, List<Line> others) {
    double[] values =
        others.stream()
            .filter(it -> !namesTotal(it.cell(0)))
            .mapToDouble(measure.value()::estimate)
            .toArray();
    return Margins.isMeanOrSum(measure.value().estimate(row), values);
  }
}
