package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One column of a table, with the evidence of its cells on what it holds. */
final class Column {
  /** Its type is judged by this many of its filled cells. */
  private static final int SAMPLE = 1_000;

  /** Up to this many rows of totals and means at the end are no evidence of it. */
  private static final int MAX_TOTALS = 10;

  final int index;

  /** What stands above it, or nothing. */
  final String title;

  final Heading heading;
  final int filled;
  final int distinct;

  /** Whether its heading says that its numbers are in percent, so that they need no sign. */
  final boolean inPercent;

  private final char separator;
  private final List<String> sample;
  private final double[] numbers;
  private final boolean dated;

  /** Whether it is a reward written Y and N, or T and F. Under another heading those are names. */
  private final boolean lettered;

  Column(int index, String title, List<Line> rows, char separator) {
    this(index, title, rows, separator, false);
  }

  Column(int index, String title, List<Line> rows, char separator, boolean inPercent) {
    this.inPercent = inPercent;
    this.index = index;
    this.title = title;
    this.separator = separator;
    heading = Heading.of(title);
    lettered =
        heading.rewardRank() > 0
            && rows.stream()
                .allMatch(
                    row ->
                        row.cell(index).matches("[YNTFyntf]")
                            || Numbers.isMissing(row.cell(index)));
    List<String> cells =
        rows.stream().map(this::cell).filter(cell -> !Numbers.isMissing(cell)).toList();
    filled = cells.size();
    distinct = new HashSet<>(cells).size();
    int end = rows.size();
    while (end > 1
        && rows.size() - end < MAX_TOTALS
        && Heading.of(rows.get(end - 1).cell(0)).isStatistic()) {
      end--;
    }
    sample =
        rows.subList(0, end).stream()
            .map(this::cell)
            .filter(cell -> !Numbers.isMissing(cell))
            .limit(SAMPLE)
            .toList();
    numbers =
        sample.stream()
            .mapToDouble(cell -> Numbers.estimate(cell, separator))
            .filter(number -> !Double.isNaN(number))
            .toArray();
    dated = !isNumeric() && sample.stream().filter(Times::isTime).count() > 0.6 * sample.size();
  }

  String cell(Line row) {
    String cell = row.cell(index);
    if (inPercent) {
      return Percents.signed(cell);
    }
    return lettered && !Numbers.isMissing(cell) ? String.valueOf("YTyt".contains(cell)) : cell;
  }

  /** The row's number for use as evidence, or NaN. {@link Values} reads rewards with more care. */
  double estimate(Line row) {
    return Numbers.estimate(cell(row), separator);
  }

  DoubleStream numbers() {
    return DoubleStream.of(numbers);
  }

  /** Whether most of its cells are numbers. The others are then errors, and not its type. */
  boolean isNumeric() {
    return numbers.length > 0 && 2 * numbers.length >= sample.size();
  }

  boolean isText() {
    return filled > 0 && !isNumeric() && !dated;
  }

  boolean isWhole() {
    return isNumeric() && numbers().allMatch(number -> number == Math.rint(number) && number >= 0);
  }

  boolean isYesOrNo() {
    return all(Numbers::isYesOrNo);
  }

  boolean all(Predicate<String> cell) {
    return !sample.isEmpty() && sample.stream().allMatch(cell);
  }

  /** Whether it could hold names. */
  boolean isLabel() {
    return isText() || (isWhole() && !isEpoch() && !isYesOrNo());
  }

  boolean repeats() {
    return distinct < filled;
  }

  /** Whether it counts the rows, from 0 or 1. */
  boolean isSerial() {
    return isConsecutive() && numbers[0] <= 1;
  }

  boolean isConsecutive() {
    return isWhole()
        && IntStream.range(0, numbers.length).allMatch(at -> numbers[at] == numbers[0] + at);
  }

  boolean isDated() {
    return dated;
  }

  boolean isEpoch() {
    return isNumeric() && numbers().allMatch(Times::isEpoch);
  }

  /** Whether it says when. A column of numbers headed "time" may instead say how long. */
  boolean isTime() {
    boolean named = heading.mentions(Vocabulary.TIME);
    boolean rises =
        IntStream.range(1, numbers.length).allMatch(at -> numbers[at - 1] <= numbers[at]);
    return dated
        || (isEpoch() && (named || heading.rewardRank() == 0) && !heading.namesAnId())
        || (index == 0 && named && heading.saysOnly(Vocabulary.TIME) && (rises || isText()));
  }

  /** As a flag would name it: by its title where that is safe to print and type, else by number. */
  String reference(List<Column> columns) {
    boolean plain =
        title.matches("[^-\\p{C}]\\P{C}{0,59}")
            && !List.of(Flags.NO_COLUMN, Flags.EACH_ROW).contains(title)
            && columns.stream().filter(other -> other.title.equalsIgnoreCase(title)).count() == 1;
    return plain ? title : String.valueOf(index + 1);
  }

  @Override
  public String toString() {
    return title.isEmpty() ? "column " + (index + 1) : Names.quote(title);
  }

  static String list(List<Column> columns) {
    return Names.list(columns.stream().map(Column::toString).toList());
  }
}
