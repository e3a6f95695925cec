package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What a file has that an earlier copy of it did not, in whatever order its rows now are.
 *
 * @param rows at most one for each of the later file's rows, in that file's order
 * @param movedOn whether rows have dropped out, so that the file is no longer all that was imported
 */
record NewRatings(List<Rating> rows, boolean movedOn) {
  static NewRatings since(Ratings earlier, Ratings later, ReadOptions options) {
    RowMarks before = new RowMarks(earlier.rows());
    RowMarks after = new RowMarks(later.rows());
    // A row whose id has left the file is not the row that now has its values.
    Map<Boolean, List<Rating>> left =
        earlier.rows().stream()
            .collect(Collectors.partitioningBy(it -> before.hasIds() && after.lacksIdOf(it)));
    Ratings staying = earlier.with(left.getOrDefault(false, List.of()));
    Difference difference = Difference.of(staying, later, true);
    if (!difference.gone.isEmpty()
        && ((before.hasUniqueIds() && after.hasUniqueIds())
            || (!isOneEnd(difference.gone, staying.rows()) && after.mayRewriteTimesOf(before)))) {
      Difference untimed = Difference.of(staying, later, false);
      difference = untimed.gone.isEmpty() ? untimed : difference;
    }
    boolean counted = later.readings() > later.rows().size();
    List<Rating> gone = new ArrayList<>(difference.gone);
    List<Rating> added = counted ? growth(later.file(), gone, difference.added) : difference.added;
    gone.addAll(0, left.getOrDefault(true, List.of()));
    if (gone.size() == earlier.rows().size()) {
      if (counted && mayBeLaterTotals(earlier, later)) {
        throw new BadFile(
            later.file(),
            "it shares no row with %s, and every count is larger. If they include the earlier ones, give %s %s, and otherwise leave out --since"
                .formatted(earlier.file(), Flag.RUNNING_TOTALS, Flags.YES));
      }
      if (!staying.rows().isEmpty() && !after.hasOtherTimesThan(before)) {
        throw new BadFile(
            later.file(),
            "it shares no row with %s. If all its rows are new, leave out --since"
                .formatted(earlier.file()));
      }
    }
    if (!gone.isEmpty()) {
      options.note(
          later.file(),
          "it lacks %s of %s, the first on line %d there. What was learned from those stays learned"
              .formatted(
                  Ratings.counted(gone.size(), "rating"), earlier.file(), gone.get(0).line()));
    }
    return new NewRatings(added, !gone.isEmpty());
  }

  /** Whether the file may be the same report, made on a later date. */
  private static boolean mayBeLaterTotals(Ratings earlier, Ratings later) {
    Map<String, Long> counts =
        earlier.arms().stream().collect(Collectors.toMap(Ratings.Tally::id, Ratings.Tally::count));
    return later.rows().stream().map(Rating::time).distinct().count() == 1
        && !later.rows().get(0).time().isEmpty()
        && later.arms().stream().allMatch(it -> it.count() > counts.getOrDefault(it.id(), 0L));
  }

  /**
   * Whether the part is the start or the end of the rows, as when old ones drop out of an export.
   */
  private static boolean isOneEnd(List<Rating> part, List<Rating> rows) {
    return part.size() < rows.size()
        && (part.equals(rows.subList(0, part.size()))
            || part.equals(rows.subList(rows.size() - part.size(), rows.size())));
  }

  /**
   * A running total changes its row in place, so what is new is the difference. The earlier rows
   * that this accounts for are taken out of {@code gone}.
   */
  private static List<Rating> growth(Path file, List<Rating> gone, List<Rating> added) {
    Map<List<String>, Sums> before = sums(gone);
    Map<List<String>, Sums> after = sums(added);
    gone.removeIf(row -> after.containsKey(place(row)));
    List<Rating> grown = new ArrayList<>();
    for (Rating row : added) {
      Sums old = before.get(place(row));
      Sums now = old == null ? null : after.remove(place(row));
      if (old == null) {
        grown.add(row);
      } else if (now != null && now.count() > old.count()) {
        grown.add(row.with(now.minus(old).readings()));
      } else if (now != null) {
        throw new BadFile(
            file,
            row.line(),
            "the summary of arm %s has changed without counting more readings, so what is new in it cannot be told"
                .formatted(Names.quote(row.arm())));
      }
    }
    return grown;
  }

  private static Map<List<String>, Sums> sums(List<Rating> rows) {
    return rows.stream()
        .collect(Collectors.toMap(NewRatings::place, row -> Sums.of(row.readings()), Sums::plus));
  }

  private static List<String> place(Rating row) {
    return List.of(row.arm(), row.against(), row.source(), RowMarks.time(row));
  }

  /** The rows that only the earlier file has, and those that only the later has. */
  private record Difference(List<Rating> gone, List<Rating> added) {
    static Difference of(Ratings earlier, Ratings later, boolean byTime) {
      return new Difference(without(earlier, later, byTime), without(later, earlier, byTime));
    }

    private static List<Rating> without(Ratings all, Ratings others, boolean byTime) {
      Function<Rating, Rating> key =
          it ->
              new Rating(
                  0,
                  it.arm(),
                  it.source(),
                  it.readings(),
                  byTime ? RowMarks.time(it) : "",
                  "",
                  it.against());
      Map<Rating, Integer> copies = new HashMap<>();
      others.rows().forEach(row -> copies.merge(key.apply(row), 1, Integer::sum));
      List<Rating> left = new ArrayList<>();
      for (Rating row : all.rows()) {
        if (copies.merge(key.apply(row), -1, Integer::sum) < 0) {
          left.add(row);
        }
      }
      return left;
    }
  }
}
