package dev.soar.files.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Names;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a table was read as. */
public record Ratings(Path file, Origin origin, List<Rating> rows) {
  /** The name of the arm or the source of a table that names none. */
  static final String UNNAMED = Definition.DEFAULT_SOURCE;

  /**
   * Where in the table the arm, the source and the reward were found, in words.
   *
   * @param timeSeries whether the order of the rows matters
   * @param spreadAssumed whether its summaries' variances are a guess
   */
  public record Origin(
      String arm, String source, String reward, boolean timeSeries, boolean spreadAssumed) {}

  /** The number and the mean of one arm's or one source's readings. */
  public record Tally(String id, long count, double mean) {}

  /** In the order in which the table first names them. */
  public List<Tally> arms() {
    return tallies(rows.stream().flatMap(Rating::sides), Rating::arm);
  }

  public List<Tally> sources() {
    return tallies(rows.stream(), Rating::source);
  }

  /** Whether each row compares two arms. An arm's mean is then its share of wins. */
  public boolean areComparisons() {
    return !rows.isEmpty() && rows.get(0).isComparison();
  }

  public long readings() {
    return rows.stream().mapToLong(row -> row.readings().count()).sum();
  }

  /** One line on what was taken as the arm, the source and the reward, and how many of each. */
  public String describe() {
    return "%s from %s; %s from %s; %s from %s"
        .formatted(
            counted(arms().size(), "arm"),
            origin.arm,
            counted(sources().size(), "source"),
            origin.source,
            counted(readings(), areComparisons() ? "comparison" : "reward"),
            origin.reward)
        .replace(" from always ", ", named ");
  }

  /** Tells the user what was read. */
  Ratings announced(ReadOptions options) {
    options.note(file, "read " + describe());
    return this;
  }

  /** Adds to the description the conditions that chose the rows. */
  Ratings where(List<String> conditions) {
    if (conditions.isEmpty()) {
      return this;
    }
    String reward =
        origin.reward + " where " + Names.list(conditions.stream().map(Names::quote).toList());
    return new Ratings(
        file,
        new Origin(origin.arm, origin.source, reward, origin.timeSeries, origin.spreadAssumed),
        rows);
  }

  Ratings with(List<Rating> others) {
    return new Ratings(file, origin, others);
  }

  static String counted(long count, String noun) {
    return "%,d %s%s".formatted(count, noun, count == 1 ? "" : "s");
  }

  private static List<Tally> tallies(Stream<Rating> rows, Function<Rating, String> name) {
    Map<String, Sums> sums = new LinkedHashMap<>();
    rows.forEach(row -> sums.merge(name.apply(row), Sums.of(row.readings()), Sums::plus));
    return sums.entrySet().stream()
        .map(it -> new Tally(it.getKey(), it.getValue().count(), it.getValue().mean()))
        .toList();
  }
}
