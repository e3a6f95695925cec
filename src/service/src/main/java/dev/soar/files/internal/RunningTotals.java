package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads summaries in which each row includes the rows before it, by taking only the latest. */
final class RunningTotals {
  /** Counts that rise on this many dates in a row, for every arm, may be running totals. */
  private static final int TELLING_ROWS = 3;

  private final Table table;
  private final Roles roles;
  private final Measure measure;
  private final Timeline timeline;

  RunningTotals(Table table, Roles roles, Measure measure, Timeline timeline) {
    this.table = table;
    this.roles = roles;
    this.measure = measure;
    this.timeline = timeline;
  }

  /** The counts that are running totals just if the sum is one, or all if there are none such. */
  static List<Column> alike(List<Column> counts, Column sum) {
    List<Column> alike = counts.stream().filter(it -> isHeadedSo(it) == isHeadedSo(sum)).toList();
    return alike.isEmpty() ? counts : alike;
  }

  /** The latest row of each arm and source, or nothing if the rows are not running totals. */
  Optional<List<Line>> latest(List<Line> rows, List<Column> names) {
    Column count = measure.count();
    boolean told = table.flags.is(Flag.RUNNING_TOTALS, Flags.YES);
    if (table.flags.is(Flag.RUNNING_TOTALS, Flags.NO)) {
      return Optional.empty();
    }
    if (count == null) {
      if (told || isHeadedSo(measure.value())) {
        throw table.error(
            "%s is a running total, so it needs %s and %s, to say of how many readings. To read each row as it stands, give %s %s"
                .formatted(
                    measure.value(),
                    Flag.SUM_COLUMN,
                    Flag.COUNT_COLUMN,
                    Flag.RUNNING_TOTALS,
                    Flags.NO));
      }
      return Optional.empty();
    }
    boolean headed = isHeadedSo(count) || isHeadedSo(measure.value());
    if (!told && !headed && roles.times.isEmpty()) {
      return Optional.empty();
    }
    Collection<List<Line>> series = series(rows, names);
    if (!told && !(isHeadedSo(count) && (isHeadedSo(measure.value()) || !measure.isSum()))) {
      if (headed || series.stream().allMatch(it -> keepsRising(it, count))) {
        throw table.question(
            "%s may be a running total, in which each row includes those before it"
                .formatted(isHeadedSo(measure.value()) ? measure.value() : count),
            Stream.of(Flags.YES, Flags.NO)
                .map(it -> Flags.NONE.with(Flag.RUNNING_TOTALS, it))
                .toList());
      }
      return Optional.empty();
    }
    table.note(
        "took only the latest row of each running total (see %s)".formatted(Flag.RUNNING_TOTALS));
    return Optional.of(series.stream().map(it -> last(it, count)).toList());
  }

  private static boolean isHeadedSo(Column column) {
    return Heading.of(column.title.replaceAll("[()\\[\\]]", " ")).mentions(Vocabulary.CUMULATIVE)
        || column.title.matches(
            "(?is).*(running[ _]?(total|sum|count)|to[ _-]date|so[ _]far).*|running[ _].*");
  }

  /** Other labels split the rows too, as far as is needed to leave one row for each time. */
  private Collection<List<Line>> series(List<Line> rows, List<Column> names) {
    List<Column> keys = new ArrayList<>(names);
    long moments = moments(rows, keys);
    for (Column label : table.where(it -> it.isText() && !roles.times.contains(it))) {
      if (moments < rows.size() && !roles.times.isEmpty()) {
        keys.add(label);
        long split = moments(rows, keys);
        if (split == moments) {
          keys.remove(keys.size() - 1);
        }
        moments = split;
      }
    }
    return rows.stream()
        .collect(
            Collectors.groupingBy(row -> cells(row, keys), LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  private long moments(List<Line> rows, List<Column> keys) {
    return rows.stream().map(row -> List.of(cells(row, keys), timeline.of(row))).distinct().count();
  }

  private static List<String> cells(Line row, List<Column> keys) {
    return keys.stream().map(it -> it.cell(row)).toList();
  }

  private boolean keepsRising(List<Line> series, Column count) {
    Column value = measure.value();
    return series.size() >= TELLING_ROWS
        && series.stream().map(timeline::of).distinct().count() == series.size()
        && IntStream.range(1, series.size())
            .allMatch(
                at ->
                    rise(series, at, count) > 0
                        && (!measure.isSum()
                            || value.estimate(series.get(at))
                                >= value.estimate(series.get(at - 1))));
  }

  /** Rows that have no date to sort by may have the newest first. */
  private Line last(List<Line> series, Column count) {
    List<Line> filled = series.stream().filter(row -> !Numbers.isMissing(count.cell(row))).toList();
    int[] falls =
        IntStream.range(1, filled.size()).filter(at -> rise(filled, at, count) < 0).toArray();
    if (falls.length == 0) {
      return filled.isEmpty() ? series.get(0) : filled.get(filled.size() - 1);
    }
    if (roles.times.stream().noneMatch(Column::isDated)
        && IntStream.range(1, filled.size()).allMatch(at -> rise(filled, at, count) <= 0)) {
      return filled.get(0);
    }
    throw new BadFile(
        table.sheet.file(),
        filled.get(falls[0]).number(),
        "%s falls, which a running total cannot. Select one total with %s, or give %s %s"
            .formatted(count, Flag.WHERE, Flag.RUNNING_TOTALS, Flags.NO));
  }

  private static double rise(List<Line> series, int at, Column count) {
    return Numbers.whole(count.cell(series.get(at)))
        - Numbers.whole(count.cell(series.get(at - 1)));
  }
}
