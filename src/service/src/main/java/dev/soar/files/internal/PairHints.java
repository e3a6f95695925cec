package dev.soar.files.internal;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Tells the user where a table that is taken for ratings may hold comparisons. */
final class PairHints {
  /** Fewer names, such as yes and no, are shared by columns of any kind. */
  private static final int LEAST_NAMES = 3;

  /** Each pair of columns is tried, and a table of comparisons is not wide. */
  private static final int MOST_COLUMNS = 12;

  private PairHints() {}

  /** Reads the table as ratings, and adds any hint to the notes or to the refusal. */
  static Ratings around(Table table, Supplier<Ratings> reading) {
    Optional<String> hint = aboutColumns(table);
    try {
      Ratings ratings = reading.get();
      hint.or(() -> aboutNames(ratings)).ifPresent(table::note);
      return ratings;
    } catch (BadFile refusal) {
      if (hint.isEmpty()) {
        throw refusal;
      }
      String cause = String.valueOf(refusal.getMessage());
      String both = cause + (cause.endsWith("?") ? " " : ". ") + hint.get();
      throw refusal instanceof UnclearFile unclear
          ? new UnclearFile(both, unclear.answers())
          : new BadFile(both);
    }
  }

  /** For two columns that draw on the same names, and never agree in a row. */
  private static Optional<String> aboutColumns(Table table) {
    List<Column> texts =
        table.where(it -> it.isText() && it.distinct >= LEAST_NAMES && it.repeats());
    if (texts.size() > MOST_COLUMNS || table.flags.has(Flag.ARM_COLUMN)) {
      return Optional.empty();
    }
    for (Column one : texts) {
      for (Column other : texts) {
        if (one.index < other.index && arePaired(table, one, other)) {
          return Optional.of(
              "%s and %s hold the same names. If each row compares two arms, give %s %s, and %s for the winner or the first arm's share"
                  .formatted(
                      one,
                      other,
                      table.naming(Flag.ARM_COLUMN, one),
                      table.naming(Flag.AGAINST_COLUMN, other),
                      Flag.REWARD_COLUMN));
        }
      }
    }
    return Optional.empty();
  }

  /** For ratings whose arms are also their sources, as in a matrix of wins. */
  private static Optional<String> aboutNames(Ratings ratings) {
    Set<String> sources = ratings.rows().stream().map(Rating::source).collect(Collectors.toSet());
    return sources.size() >= LEAST_NAMES
            && sources.stream().noneMatch(Numbers::isNumber)
            && ratings.rows().stream().allMatch(row -> sources.contains(row.arm()))
        ? Optional.of(
            "its arms are also its sources, so each was taken to rate the others. A matrix of wins must be written with a row for each pair: winner, loser, count")
        : Optional.empty();
  }

  private static boolean arePaired(Table table, Column one, Column other) {
    if (table.rows.stream().anyMatch(row -> one.cell(row).equals(other.cell(row)))) {
      return false;
    }
    Set<String> names = table.rows.stream().map(one::cell).collect(Collectors.toSet());
    return 2 * table.rows.stream().map(other::cell).distinct().filter(names::contains).count()
        > other.distinct;
  }
}
