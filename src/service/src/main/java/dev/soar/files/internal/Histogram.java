package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.model.internal.Readings;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads a table with a column for each point of a scale, whose cells count that point's ratings.
 */
record Histogram(Table table, Roles roles) {
  private static final Pattern STARS =
      Pattern.compile(
          "(?i)(\\d{1,2}(?:\\.5)?)[ _-]?(?:stars?|[*\u2605\u2B50])|stars?[ _]?(\\d{1,2})");
  private static final Pattern NUMBERED =
      Pattern.compile("(?i)(?:ratings?|scores?|votes|count|n)[ _]?(\\d{1,2})");

  /** From 0 to 10. */
  private static final int MAX_POINTS = 11;

  /** Whether a heading can only be a point of a scale, and not a rater's number. */
  static boolean namesStars(String title) {
    return STARS.matcher(title).matches();
  }

  /** Numbered raters have the same headings, so the cells must look unlike ratings. */
  void askIfPlausible() {
    List<Column> points = points();
    double[] scale = points.stream().mapToDouble(it -> valueOf(it.title)).sorted().toArray();
    if (scale.length < 2
        || scale.length > MAX_POINTS
        || Math.abs(scale[0]) > 3
        || scale[scale.length - 1] > 10
        || !points.stream().allMatch(Column::isWhole)
        || !table.where(it -> it.heading.rewardRank() > 1).isEmpty()
        || (roles.isTimeSeries() && table.flags.has(Flag.ARM, Flag.SOURCE))) {
      return;
    }
    double top = scale.length < 4 ? 10 : Math.max(5, scale[scale.length - 1]);
    boolean labelled =
        points.stream()
            .anyMatch(
                it -> !it.title.matches("[-+\\d.,]+") && !NUMBERED.matcher(it.title).matches());
    boolean sameTotals =
        table.rows.size() > 2
            && table.rows.stream().map(row -> total(row, points)).distinct().count() == 1;
    boolean unlikeRatings =
        points.stream().flatMapToDouble(Column::numbers).anyMatch(it -> it > top)
            || (points.stream().flatMapToDouble(Column::numbers).anyMatch(it -> it == 0)
                && points.stream().flatMapToDouble(Column::numbers).anyMatch(it -> it > 1));
    // A scale of two points is 0 and 1, so the columns 1 and 2 are raters.
    if (labelled || ((scale.length > 2 || scale[0] == 0) && (unlikeRatings || sameTotals))) {
      throw table.question(
          "the columns %s may count how often each rating was given, or hold ratings"
              .formatted(Column.list(points)),
          Stream.of(Flags.COUNTS, Flags.SOURCES, Flags.ARMS)
              .filter(it -> !it.equals(Flags.ARMS) || roles.arms.isEmpty())
              .map(it -> Flags.NONE.with(Flag.COLUMNS_ARE, it))
              .toList());
    }
    if (scale.length > 3) {
      table.note(
          "took the numbered columns to hold ratings. If they count each rating, give %s %s"
              .formatted(Flag.COLUMNS_ARE, Flags.COUNTS));
    }
  }

  Ratings read() {
    List<Column> points = points();
    if (points.isEmpty() || points.stream().anyMatch(it -> Double.isNaN(valueOf(it.title)))) {
      throw table.error(
          "%s %s needs columns that are headed by the values they count, such as 1 or \"5 stars\""
              .formatted(Flag.COLUMNS_ARE, Flags.COUNTS));
    }
    List<Column> arm = roles.arms;
    if (!table.flags.has(Flag.ARM, Flag.ARM_COLUMN)) {
      arm = Stream.concat(arm.stream(), roles.texts.stream()).limit(1).toList();
      if (arm.isEmpty() && roles.times.isEmpty() && roles.sources.isEmpty()) {
        arm = table.where(it -> it.index == 0 && !points.contains(it));
      }
    }
    List<Column> source = roles.sources.stream().limit(1).toList();
    List<Column> used = Stream.of(arm, source, points, roles.times).flatMap(List::stream).toList();
    table.noteUnused(table.where(it -> !used.contains(it)), "as counting no value");
    RowNames arms = RowNames.of(table, arm, Flag.ARM);
    RowNames sources = RowNames.of(table, source, Flag.SOURCE);
    Timeline timeline = new Timeline(table, roles.times, false);
    List<Line> rows =
        new Subtotals(table, roles, arm, row -> total(row, points), true)
            .removedFrom(timeline.ordered(table.rows));
    List<Rating> ratings = new ArrayList<>();
    for (Line row : rows) {
      for (Column point : points) {
        long count = count(row, point);
        if (count > 0) {
          Readings readings = new Readings(count, valueOf(point.title), 0);
          ratings.add(
              new Rating(
                  row.number(),
                  arms.checked(row),
                  sources.checked(row),
                  readings,
                  timeline.of(row),
                  ""));
        }
      }
    }
    if (ratings.isEmpty()) {
      throw table.noRatings();
    }
    String counts = "the counts under " + Column.list(points);
    return new Ratings(
        table.sheet.file(),
        new Ratings.Origin(arms.toString(), sources.toString(), counts, false, false),
        ratings);
  }

  private List<Column> points() {
    return table.flags.has(Flag.COLUMNS)
        ? table.named(Flag.COLUMNS).stream()
            .filter(it -> table.flags.has(Flag.COLUMNS_ARE) || !Double.isNaN(valueOf(it.title)))
            .toList()
        : table.where(it -> !Double.isNaN(valueOf(it.title)));
  }

  private static double total(Line row, List<Column> points) {
    return points.stream()
        .mapToDouble(it -> Numbers.whole(it.cell(row)))
        .filter(Double::isFinite)
        .sum();
  }

  private long count(Line row, Column point) {
    String cell = point.cell(row);
    double count = Numbers.isMissing(cell) ? 0 : Numbers.whole(cell);
    if (cell.endsWith("%")
        || !(count >= 0 && count <= Readings.MAX_COUNT && count == Math.rint(count))) {
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          "%s must count ratings, from 0 to %,d, but is %s"
              .formatted(point, Readings.MAX_COUNT, Names.quote(cell)));
    }
    return (long) count;
  }

  /** The point of the scale that a heading names, or NaN. */
  private static double valueOf(String title) {
    Matcher stars = STARS.matcher(title);
    Matcher numbered = NUMBERED.matcher(title);
    if (stars.matches()) {
      return Double.parseDouble(Objects.requireNonNullElse(stars.group(1), stars.group(2)));
    }
    if (numbered.matches()) {
      return Double.parseDouble(numbered.group(1));
    }
    double value = title.endsWith("%") ? Double.NaN : Numbers.estimate(title, ',');
    return Math.abs(value) <= Readings.MAX_MAGNITUDE ? value : Double.NaN;
  }
}
