package dev.soar.files.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells the columns of a grid or a time series that hold readings from those that do not. */
record GridColumns(Table table, Roles roles) {
  /** A form's grid question, such as "Rate each [Soup]". */
  private static final Pattern ITEM = Pattern.compile("(?s)(.*?) ?\\[([^\\[]+)]");

  private static final Pattern UNIT = Pattern.compile("[(\\[]([^,()\\[\\]]{1,12})[)\\]]$");

  /** The top of the usual rating scales. */
  private static final double SMALL_SCALE = 10;

  /** The column that names the rows: one with a role, else the first of text, else an id. */
  Optional<Column> label() {
    return Stream.of(roles.arms, roles.sources, roles.units, roles.texts)
        .flatMap(List::stream)
        .filter(it -> it.filled > table.rows.size() / 2)
        .findFirst()
        .or(
            () ->
                roles.numbers.stream()
                    .limit(1)
                    .filter(
                        it -> it.index == table.columns.get(0).index && roles.describesItsRow(it))
                    .findFirst());
  }

  /** Whether its headings are a form's questions, so that each row is one person's answers. */
  boolean isSurvey() {
    boolean small =
        roles.numbers.stream()
            .anyMatch(it -> it.isWhole() && it.numbers().allMatch(value -> value <= SMALL_SCALE));
    boolean byPeople = roles.sources.stream().anyMatch(it -> it.heading.is(Vocabulary.PERSON));
    return (!questions(roles.numbers).isEmpty()
            && (byPeople
                || (small
                    && roles.times.stream()
                        .allMatch(it -> it.title.equalsIgnoreCase("Timestamp")))))
        || (!roles.times.isEmpty()
            && roles.measures.size() > 1
            && roles.measures.stream().allMatch(it -> it.title.endsWith("?")));
  }

  /** The columns of each grid question that has several. */
  List<List<Column>> questions(List<Column> columns) {
    Map<String, List<Column>> byQuestion = new LinkedHashMap<>();
    for (Column column : columns) {
      Matcher item = ITEM.matcher(column.title);
      boolean asked =
          item.matches()
              && (!roles.times.isEmpty()
                  || item.group(1).matches("(?s).*[ ?:].*")
                  || column.heading.isOutcome()
                  || roles.sources.stream().anyMatch(it -> it.heading.is(Vocabulary.PERSON)));
      if (asked) {
        byQuestion.computeIfAbsent(item.group(1), question -> new ArrayList<>()).add(column);
      }
    }
    return byQuestion.values().stream().filter(group -> group.size() > 1).toList();
  }

  /** The columns' names, without the question if they are all items of one. */
  List<String> names(List<Column> columns) {
    boolean items =
        questions(roles.numbers).stream().anyMatch(group -> group.containsAll(columns))
            || questions(columns).equals(List.of(columns));
    return columns.stream()
        .map(it -> items ? ITEM.matcher(it.title).replaceFirst("$2") : it.title)
        .toList();
  }

  List<Column> ofTimeSeries() {
    if (table.flags.has(Flag.COLUMNS)) {
      return table.named(Flag.COLUMNS);
    }
    List<Column> all =
        roles.numbers.stream().filter(it -> !roles.describesItsRow(it) && !it.isYesOrNo()).toList();
    return unlessAll(
        all, it -> it.heading.mentions(Vocabulary.HOUSEKEEPING) || it.heading.isStatistic());
  }

  /**
   * The columns of ratings.
   *
   * @param told whether a flag chose the layout, in which case a column headed "wine" or "critic"
   *     can be one
   */
  List<Column> ofGrid(List<Column> label, boolean columnsAreArms, boolean told) {
    if (table.flags.has(Flag.COLUMNS)) {
      return table.named(Flag.COLUMNS);
    }
    List<Column> numbers =
        table.where(
            it ->
                !label.contains(it)
                    && (roles.numbers.contains(it)
                        || (told && it.isNumeric() && !it.isTime() && !it.heading.namesAnId())));
    boolean lettered = numbers.stream().anyMatch(it -> it.title.equalsIgnoreCase("M"));
    List<Column> rated =
        numbers.stream()
            .filter(
                it ->
                    (lettered && it.title.length() == 1)
                        || !(roles.describesItsRow(it)
                            || it.heading.isStatistic()
                            || it.heading.isCount()))
            .toList();
    rated = unlessAll(rated, Column::isYesOrNo);
    rated = unlessAll(rated, it -> it.heading.rewardRank() > 1);
    List<List<Column>> questions = columnsAreArms ? questions(rated) : List.of();
    if (questions.size() > 1) {
      throw table.question(
          "it has more than one grid of questions",
          questions.stream().map(it -> table.naming(Flag.COLUMNS, it)).toList());
    }
    if (questions.size() == 1) {
      return questions.get(0);
    }
    boolean besideStatistics = numbers.stream().anyMatch(it -> it.heading.isStatistic());
    return Margins.withoutDerivedColumns(table.rows, rated, besideStatistics);
  }

  /**
   * The smaller side of any gulf between the columns' scales. Arms do differ, so between those it
   * takes a wider gulf, and two others to compare with.
   */
  static List<Column> offScale(List<Column> columns, boolean columnsAreArms) {
    List<Column> sorted =
        columns.stream()
            .filter(Column::isNumeric)
            .sorted(Comparator.comparingDouble(GridColumns::typical))
            .toList();
    double largest = 0;
    for (int at = 1; at < sorted.size(); at++) {
      largest = Math.max(largest, sorted.get(at - 1).numbers().map(Math::abs).max().orElse(0));
      double factor = !columnsAreArms || largest <= SMALL_SCALE ? 3 : 10;
      Column next = sorted.get(at);
      if (typical(next) > Math.max(SMALL_SCALE, factor * largest)
          && next.filled > 1
          && (!columnsAreArms || sorted.size() > 2)) {
        return 2 * at >= sorted.size() ? sorted.subList(at, sorted.size()) : sorted.subList(0, at);
      }
    }
    return List.of();
  }

  static boolean differInUnit(List<Column> columns) {
    return columns.stream()
                .map(it -> UNIT.matcher(it.title))
                .filter(Matcher::find)
                .map(it -> it.group(1))
                .distinct()
                .count()
            > 1
        || !offScale(columns, false).isEmpty();
  }

  /** The columns that fail the test, or all of them if none does. */
  private static List<Column> unlessAll(List<Column> columns, Predicate<Column> unwanted) {
    return columns.stream().allMatch(unwanted)
        ? columns
        : columns.stream().filter(unwanted.negate()).toList();
  }

  /** The lower median of the magnitudes. */
  private static double typical(Column column) {
    double[] sorted = column.numbers().map(Math::abs).sorted().toArray();
    return sorted[(sorted.length - 1) / 2];
  }
}
