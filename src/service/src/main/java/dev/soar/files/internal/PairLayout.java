package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.model.internal.Readings;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table with a row for each comparison: two arms, a verdict, and perhaps a judge. The usual
 * ones are {@code worker, left, right, label} and {@code model_a, model_b, winner, judge}.
 */
final class PairLayout {
  /** The words that tell the first arm's heading from the second's, which is otherwise the same. */
  static final List<List<String>> SIDES =
      List.of(
          List.of("left", "right"),
          List.of("a", "b"),
          List.of("first", "second"),
          List.of("1", "2"),
          List.of("arm", "against"));

  /**
   * What may stand beside such a word in the heading of an arm, as in {@code model_a}. The
   * likeliest come first.
   */
  private static final List<String> NOUNS =
      List.of(
          "model",
          "arm",
          "system",
          "generator",
          "item",
          "variant",
          "candidate",
          "player",
          "team",
          "option",
          "",
          "prompt",
          "image",
          "stimulus",
          "condition");

  /** Headings that other tables have too, so the arms must be text to be believed. */
  private static final List<String> RESULTS =
      List.of("result", "outcome", "answer", "value", "reward", "score");

  /** Headings of a column that marks the rows in which the winner and the loser really tied. */
  private static final List<String> TIE_MARKS = List.of("tie", "tied", "istie", "draw", "isdraw");

  private static final Pattern TIE_WORD = Pattern.compile("(?i)tied?|drawn?");

  private static final List<String> WINNERS =
      List.of("winnermodel", "chosenmodel", "winner", "chosen");

  /** The rows that one side must win, with none lost, for that to be no accident. */
  private static final int LEAST_SORTED = 20;

  private final Table table;
  private final Column first;
  private final Column second;

  /** Null where the first column is the winner, and the order in which they were shown is lost. */
  private final @Nullable PairVerdicts verdicts;

  private PairLayout(Table table, Column first, Column second, @Nullable PairVerdicts verdicts) {
    this.table = table;
    this.first = first;
    this.second = second;
    this.verdicts = verdicts;
  }

  /** The layout, if the flags or the headings say that the table holds comparisons. */
  static Optional<PairLayout> of(Table table) {
    Optional<Column> against = table.one(Flag.AGAINST_COLUMN);
    if (against.isPresent()) {
      Column arm =
          table
              .one(Flag.ARM_COLUMN)
              .or(() -> headed(table, "arm"))
              .orElseThrow(
                  () ->
                      table.error(
                          Flag.AGAINST_COLUMN
                              + " needs "
                              + Flag.ARM_COLUMN
                              + " for the first arm"));
      if (!table.flags.has(Flag.REWARD_COLUMN)
          && isHeaded(arm, WINNERS)
          && isHeaded(against.get(), PairVerdicts.LOSERS)) {
        return Optional.of(new PairLayout(table, arm, against.get(), null));
      }
      return Optional.of(
          between(table, arm, against.get(), true)
              .orElseThrow(
                  () ->
                      table.error(
                          "no column says which arm was preferred: name it with "
                              + Flag.REWARD_COLUMN)));
    }
    if (table.flags.has(
        Flag.ARM_COLUMN, Flag.ARM, Flag.WIDE, Flag.COLUMNS_ARE, Flag.COLUMNS, Flag.SUM_COLUMN)) {
      return Optional.empty();
    }
    for (String noun : NOUNS) {
      for (List<String> sides : SIDES) {
        Optional<PairLayout> found =
            side(table, noun, sides.get(0))
                .flatMap(
                    one ->
                        side(table, noun, sides.get(1))
                            .flatMap(other -> between(table, one, other, false)));
        if (found.isPresent()) {
          return found;
        }
      }
    }
    return firstHeaded(table, WINNERS)
        .flatMap(
            won ->
                firstHeaded(table, PairVerdicts.LOSERS)
                    .filter(
                        lost ->
                            won.heading.stem().equals("winner") || (won.isText() && lost.isText()))
                    .map(lost -> new PairLayout(table, won, lost, null)));
  }

  Ratings read() {
    Optional<Column> judge = judge();
    String counts =
        "count|n|votes|comparisons|times|freq|frequency" + (verdicts == null ? "|wins" : "");
    Optional<Column> count =
        table.flags.has(Flag.COUNT_COLUMN)
            ? table.one(Flag.COUNT_COLUMN)
            : table.where(it -> it.heading.word().matches(counts) && it.isNumeric()).stream()
                .findFirst();
    List<Column> used = new ArrayList<>(List.of(first, second));
    used.addAll(verdicts == null ? List.of() : verdicts.columns());
    Optional<Column> tie =
        verdicts == null ? firstHeaded(table, TIE_MARKS).or(this::namingTies) : Optional.empty();
    tie.ifPresent(used::add);
    judge.ifPresent(used::add);
    count.ifPresent(used::add);
    if (Set.copyOf(used).size() < used.size()) {
      throw table.error("the two arms, the judge and the verdict need a column each");
    }
    List<Column> unused = table.where(it -> !used.contains(it));
    table.noteUnused(
        unused,
        "as not an arm, the judge or the verdict"
            + (count.isEmpty() && unused.stream().anyMatch(Column::isWhole)
                ? ". If a row stands for several comparisons, pass " + Flag.COUNT_COLUMN
                : ""));
    RowNames firsts = RowNames.of(table, List.of(first), Flag.ARM);
    RowNames seconds = RowNames.of(table, List.of(second), Flag.ARM);
    RowNames judges = RowNames.of(table, judge.stream().toList(), Flag.SOURCE);
    List<Line> rows = verdicts == null ? table.rows : verdicts.judgedRows();
    rows =
        table.without(rows, this::comparesAnArmWithItself, "where an arm is compared with itself");
    ToDoubleFunction<Line> share =
        verdicts == null
            ? row -> tie.filter(column -> isMarked(row, column)).isPresent() ? 0.5 : 1
            : verdicts.reader(rows);
    boolean orderLost = verdicts == null || isSortedByVerdict(rows, share);
    Timeline timeline =
        new Timeline(table, table.where(it -> it.isTime() && !used.contains(it)), false);
    List<Rating> ratings = new ArrayList<>();
    for (Line row : rows) {
      long times = count.map(column -> countIn(row, column)).orElse(1L);
      // Where the order is lost, each half of a row's comparisons is given one of the two.
      long half = orderLost ? times / 2 : 0;
      for (long part : new long[] {times - half, half}) {
        if (part > 0) {
          ratings.add(
              new Rating(
                  row.number(),
                  firsts.checked(row),
                  judges.checked(row),
                  answers(part, share.applyAsDouble(row)),
                  timeline.of(row),
                  "",
                  seconds.checked(row)));
        }
      }
    }
    if (ratings.isEmpty()) {
      throw table.noRatings();
    }
    return new Ratings(
        table.sheet.file(),
        new Ratings.Origin(
            first + " against " + second,
            judges.toString(),
            Column.list(verdicts == null ? List.of(first) : verdicts.columns()),
            false,
            false),
        orderLost ? inBothOrders(ratings) : ratings);
  }

  /** Whether one column always holds the winner. If so, it leaves a note. */
  private boolean isSortedByVerdict(List<Line> rows, ToDoubleFunction<Line> share) {
    DoubleSummaryStatistics wins =
        rows.stream().mapToDouble(share).filter(it -> it != 0.5).summaryStatistics();
    boolean sorted = wins.getCount() >= LEAST_SORTED && (wins.getMin() == 1 || wins.getMax() == 0);
    if (sorted) {
      table.note(
          "%s never loses, so took the columns for winner and loser, and not for the order shown. No lean is learned. If it is the order shown, the verdicts say nothing of the arms"
              .formatted(wins.getMin() == 1 ? first : second));
    }
    return sorted;
  }

  private static Optional<PairLayout> between(
      Table table, Column one, Column other, boolean named) {
    Optional<Column> told = table.one(Flag.REWARD_COLUMN);
    Optional<Column> verdict = told.or(() -> firstHeaded(table, PairVerdicts.HEADINGS));
    Optional<Column> result = verdict.or(() -> firstHeaded(table, RESULTS));
    // Under A and B, or left and right, numbers may well be scores or readings.
    boolean believed =
        named
            || (one.isText() && other.isText())
            || verdict
                .filter(
                    it ->
                        PairVerdicts.mostlyNameASide(table, one, other, it)
                            || isChoiceBetweenIds(one, other, it))
                .isPresent();
    if (believed && verdict.isEmpty() && PairVerdicts.marked(table, one, other).isEmpty()) {
      askIfAnotherNamesTheWinner(table, one, other, result);
    }
    return result
        .filter(it -> believed)
        .map(
            it ->
                new PairVerdicts(
                    table, one, other, List.of(it), told.isPresent() || isOurs(other, it)))
        .or(() -> PairVerdicts.marked(table, one, other))
        .or(() -> PairVerdicts.blank(table, one, other, believed ? RESULTS : List.of()))
        .map(found -> new PairLayout(table, one, other, found));
  }

  /** Only beside our own heading does a number surely stand for the first arm's share. */
  private static boolean isOurs(Column second, Column verdict) {
    return second.heading.word().equals("against")
        && verdict.heading.word().matches("value|reward|score");
  }

  /** A column under any heading may be the verdict, if it names an arm or a side in each row. */
  private static void askIfAnotherNamesTheWinner(
      Table table, Column one, Column other, Optional<Column> result) {
    List<Column> naming =
        table.where(
            it ->
                it.index != one.index
                    && it.index != other.index
                    && it.isText()
                    && PairVerdicts.mostlyNameASide(table, one, other, it));
    if (!naming.isEmpty() && result.filter(naming::contains).isEmpty()) {
      throw table.question(
          "which column says whether %s or %s was preferred?".formatted(one, other),
          Stream.concat(naming.stream(), result.stream())
              .map(it -> table.naming(Flag.REWARD_COLUMN, it))
              .toList());
    }
  }

  /** A column that has a word for a tie in some rows, and another word or none in the rest. */
  private Optional<Column> namingTies() {
    return table
        .where(
            it ->
                it.index != first.index
                    && it.index != second.index
                    && table.rows.stream().anyMatch(row -> isTieWord(it.cell(row))))
        .stream()
        .findFirst();
  }

  private static boolean isTieWord(String cell) {
    return TIE_WORD.matcher(cell).matches();
  }

  /** Whole numbers beside a verdict of 0, 1 or 2 are ids, whichever side each of those means. */
  private static boolean isChoiceBetweenIds(Column one, Column other, Column verdict) {
    return one.isWhole()
        && other.isWhole()
        && verdict.isWhole()
        && verdict.numbers().allMatch(number -> number <= 2);
  }

  private Optional<Column> judge() {
    if (table.flags.has(Flag.SOURCE_COLUMN, Flag.SOURCE)) {
      return table.one(Flag.SOURCE_COLUMN);
    }
    List<Column> others =
        table.where(
            it ->
                it.index != first.index
                    && it.index != second.index
                    && (verdicts == null || !verdicts.columns().contains(it)));
    int best = others.stream().mapToInt(PairLayout::judgeRank).max().orElse(0);
    List<Column> found = others.stream().filter(it -> best > 0 && judgeRank(it) == best).toList();
    if (found.size() > 1) {
      throw table.question(
          "more than one column could be the judge (" + Column.list(found) + ")",
          found.stream().map(it -> table.naming(Flag.SOURCE_COLUMN, it)).toList());
    }
    return found.stream().findFirst();
  }

  private static int judgeRank(Column column) {
    return column.heading.stem().matches("(judge|worker|performer|annotator|rater)(model)?")
        ? 4
        : column.heading.sourceRank();
  }

  private boolean comparesAnArmWithItself(Line row) {
    String one = row.cell(first.index);
    String other = row.cell(second.index);
    return table.flags.has(Flag.EXACT_NAMES)
        ? one.equals(other)
        : Spellings.folded(one).equals(Spellings.folded(other));
  }

  private boolean isMarked(Line row, Column column) {
    String cell = row.cell(column.index);
    if (!isHeaded(column, TIE_MARKS)) {
      return isTieWord(cell);
    }
    double mark = Numbers.isMissing(cell) ? 0 : column.estimate(row);
    if (mark != 0 && mark != 1) {
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          "%s under %s must be 1 or true for a tie, and else 0, false or empty"
              .formatted(Names.quote(cell), column));
    }
    return mark == 1;
  }

  private long countIn(Line row, Column column) {
    double count = Numbers.whole(row.cell(column.index));
    if (!(count >= 0 && count <= Readings.MAX_COUNT && count == Math.rint(count))) {
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          "%s under %s is no count of comparisons"
              .formatted(Names.quote(row.cell(column.index)), column));
    }
    return (long) count;
  }

  /** Several answers with a share between 0 and 1 are taken as wins and losses. */
  private static Readings answers(long count, double share) {
    return new Readings(
        count, share, count == 1 ? 0 : share * (1 - share) * (double) count / (double) (count - 1));
  }

  /** With the winner always first, every judge would seem to lean. So like rows take turns. */
  private static List<Rating> inBothOrders(List<Rating> ratings) {
    Map<List<String>, Integer> turns = new HashMap<>();
    List<Rating> turned = new ArrayList<>();
    for (Rating rating : ratings) {
      List<String> key = List.of(rating.arm(), rating.against(), rating.source());
      int start =
          UUID.nameUUIDFromBytes(key.toString().getBytes(StandardCharsets.UTF_8)).hashCode();
      turned.add(rating.sides().toList().get((start + turns.merge(key, 1, Integer::sum)) & 1));
    }
    return turned;
  }

  private static Optional<Column> side(Table table, String noun, String side) {
    return firstHeaded(table, List.of(noun + side, side + noun));
  }

  private static Optional<Column> firstHeaded(Table table, List<String> words) {
    return words.stream().flatMap(word -> headed(table, word).stream()).findFirst();
  }

  static boolean isHeaded(Column column, List<String> words) {
    return words.contains(column.heading.word()) || words.contains(column.heading.stem());
  }

  static Optional<Column> headed(Table table, String word) {
    return table.where(it -> isHeaded(it, List.of(word))).stream().findFirst();
  }
}
