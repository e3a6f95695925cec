package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads which arm each row of comparisons prefers, as the first arm's share: 1, 0 or 0.5.
 *
 * @param columns one that names the winner, or else one of marks for each arm and perhaps for a tie
 * @param shares whether numbers there are known to be the first arm's share
 */
record PairVerdicts(
    Table table, Column first, Column second, List<Column> columns, boolean shares) {
  /** Headings of a verdict that names an arm or a side, the likeliest first. */
  static final List<String> HEADINGS =
      List.of(
          "winner",
          "preferred",
          "label",
          "preference",
          "choice",
          "chosen",
          "selected",
          "verdict",
          "vote",
          "better");

  /** Headings of a column that names the arm or the side that was not preferred. */
  static final List<String> LOSERS =
      List.of("losermodel", "rejectedmodel", "loser", "rejected", "worse");

  private static final Pattern TIE =
      Pattern.compile("tie.*|draw|equal|same|both.*|neither|nopreference");

  /** Verdicts as marks, under the likes of {@code winner_model_a} and {@code winner_tie}. */
  static Optional<PairVerdicts> marked(Table table, Column first, Column second) {
    List<Column> marks =
        Stream.of(first.heading.word(), second.heading.word(), "tie")
            .map(side -> PairLayout.headed(table, "winner" + side))
            .takeWhile(Optional::isPresent)
            .map(Optional::get)
            .toList();
    return marks.size() < 2
        ? Optional.empty()
        : Optional.of(new PairVerdicts(table, first, second, marks, false));
  }

  /**
   * A verdict's column with nothing in it, as in a sheet that is still to be judged.
   *
   * @param others further headings that may be a verdict's
   */
  static Optional<PairVerdicts> blank(
      Table table, Column first, Column second, List<String> others) {
    List<String> words =
        Stream.of(HEADINGS, others, List.of("winner" + first.heading.word()))
            .flatMap(List::stream)
            .toList();
    return table.blankColumns().stream()
        .filter(it -> PairLayout.isHeaded(it, words))
        .findFirst()
        .map(it -> new PairVerdicts(table, first, second, List.of(it), false));
  }

  static boolean mostlyNameASide(Table table, Column first, Column second, Column verdict) {
    PairVerdicts trial = new PairVerdicts(table, first, second, List.of(verdict), false);
    long read =
        table.rows.stream()
            .filter(row -> !Double.isNaN(trial.byName(row)) || !Double.isNaN(trial.bySide(row)))
            .count();
    return read > 0.8 * verdict.filled;
  }

  /** The rows that have a verdict. There must be one. */
  List<Line> judgedRows() {
    if (table.rows.stream().allMatch(this::isMissing)) {
      throw table.error(
          "no row has a verdict under %s. Fill in which of %s and %s was preferred, or name the column that says so with %s"
              .formatted(Column.list(columns), first, second, Flag.REWARD_COLUMN));
    }
    return table.without(table.rows, this::isMissing, "for want of a verdict");
  }

  /** A word such as "None" is missing, unless an arm is called that. */
  private boolean isMissing(Line row) {
    return columns.stream()
            .map(it -> row.cell(it.index))
            .allMatch(cell -> Numbers.isMissing(cell) || table.flags.is(Flag.MISSING, cell))
        && (cell(row).isEmpty() || Double.isNaN(byName(row)));
  }

  /** One way of reading must fit every row, since "A" or "1" could be an arm or a side. */
  ToDoubleFunction<Line> reader(List<Line> rows) {
    List<ToDoubleFunction<Line>> ways =
        columns.size() > 1
            ? List.of(this::byMarks)
            : shares
                ? List.of(this::byShare, this::byName, this::bySide, this::byPlace)
                : List.of(this::byName, this::bySide, this::byPlace);
    List<Line> unread = rows;
    for (ToDoubleFunction<Line> way : ways) {
      List<Line> failed =
          rows.stream().filter(row -> Double.isNaN(way.applyAsDouble(row))).toList();
      if (failed.isEmpty()) {
        if (!shares && columns.size() == 1) {
          checkNoOtherReading(rows, way, ways);
        } else if (table.flags.has(Flag.REWARD_COLUMN)
            && rows.stream().noneMatch(row -> Double.isNaN(byShare(row)))) {
          table.note(
              "took 1 under %s to mean that %s was preferred, and 0 that %s was"
                  .formatted(columns.get(0), first, second));
        }
        if (!PairLayout.isHeaded(columns.get(0), LOSERS) || columns.get(0).isNumeric()) {
          return way;
        }
        table.note("took %s to name the arm that lost".formatted(columns.get(0)));
        return row -> 1 - way.applyAsDouble(row);
      }
      unread = failed.size() < unread.size() ? failed : unread;
    }
    if (columns.size() == 1 && rows.stream().noneMatch(row -> Double.isNaN(byShare(row)))) {
      throw table.error(
          "the numbers under %s do not say which side won. If 1 means that %s was preferred and 0 that %s was, give %s. For the reverse, also exchange them with %s and %s"
              .formatted(
                  columns.get(0),
                  first,
                  second,
                  table.naming(Flag.REWARD_COLUMN, columns.get(0)),
                  Flag.ARM_COLUMN,
                  Flag.AGAINST_COLUMN));
    }
    Line row = unread.get(0);
    if (columns.size() == 1
        && rows.stream().filter(it -> columns.get(0).estimate(it) < 0).count() > rows.size() / 10) {
      // Leaving the negative ones out would drop one side's wins.
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          "the signs under %s do not say which side won. Write 1 where %s was preferred, 0 where %s was, and 0.5 for a tie"
              .formatted(columns.get(0), first, second));
    }
    throw new BadFile(
        table.sheet.file(),
        row.number(),
        columns.size() > 1
            ? "just one of %s must be 1".formatted(Column.list(columns))
            : "%s under %s is no verdict like the others. Name the arm that won (%s or %s) in every row, or else its side (%s or %s); a tie is \"tie\". To leave such rows out, name the word with %s"
                .formatted(
                    Names.quote(cell(row)),
                    columns.get(0),
                    Names.quote(row.cell(first.index)),
                    Names.quote(row.cell(second.index)),
                    first,
                    second,
                    Flag.MISSING));
  }

  /** With arms called 1 and 2, or A and B, every verdict is both a name and a side. */
  private void checkNoOtherReading(
      List<Line> rows, ToDoubleFunction<Line> way, List<ToDoubleFunction<Line>> ways) {
    for (ToDoubleFunction<Line> other : ways) {
      if (rows.stream().noneMatch(row -> Double.isNaN(other.applyAsDouble(row)))
          && rows.stream().anyMatch(row -> other.applyAsDouble(row) != way.applyAsDouble(row))) {
        throw table.error(
            "each verdict under %s could name the arm that won or the side that it was on. If it is the arm, give %s. If it is the side, write the verdicts as first and second"
                .formatted(columns.get(0), table.naming(Flag.REWARD_COLUMN, columns.get(0))));
      }
    }
  }

  private double byName(Line row) {
    String one = row.cell(first.index);
    String other = row.cell(second.index);
    if (cell(row).equals(one) || cell(row).equals(other)) {
      return cell(row).equals(one) ? 1 : 0;
    }
    String name = Spellings.folded(cell(row));
    return name.equals(Spellings.folded(one))
        ? 1
        : name.equals(Spellings.folded(other)) ? 0 : ifTie(row);
  }

  private double bySide(Line row) {
    String word = Heading.of(cell(row)).word();
    return names(word, first, 0) ? 1 : names(word, second, 1) ? 0 : ifTie(row);
  }

  /** 1 for the first and 2 for the second. Between them is a share, and 1.5 is a tie. */
  private double byPlace(Line row) {
    double place = columns.get(0).estimate(row);
    return place >= 1 && place <= 2 ? 2 - place : ifTie(row);
  }

  private double byShare(Line row) {
    double share = columns.get(0).estimate(row);
    return share >= 0 && share <= 1 ? share : ifTie(row);
  }

  private double byMarks(Line row) {
    List<Column> set = columns.stream().filter(it -> it.estimate(row) == 1).toList();
    return set.size() == 1 ? List.of(1.0, 0.0, 0.5).get(columns.indexOf(set.get(0))) : Double.NaN;
  }

  private static boolean names(String word, Column column, int side) {
    return !word.isEmpty()
        && !Character.isDigit(word.charAt(0))
        && (word.equals(column.heading.word())
            || word.equals(List.of("l", "r").get(side))
            || PairLayout.SIDES.stream().anyMatch(it -> it.get(side).equals(word)));
  }

  private double ifTie(Line row) {
    return cell(row).equals("=") || TIE.matcher(Heading.of(cell(row)).word()).matches()
        ? 0.5
        : Double.NaN;
  }

  private String cell(Line row) {
    return row.cell(columns.get(0).index);
  }
}
