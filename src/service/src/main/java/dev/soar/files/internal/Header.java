package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the line that heads a table, under any titles, remarks or a logger's preamble.
 *
 * @param line the headings, which are empty where the table has none
 * @param body the position in the sheet of the first line under it
 */
record Header(Line line, int body) {
  private static final List<Flag> NAMING =
      List.of(Flag.ARM_COLUMN, Flag.SOURCE_COLUMN, Flag.REWARD_COLUMN, Flag.SUM_COLUMN);

  /** A logger may put this many lines of units between its header and its first reading. */
  static final int MAX_SUBHEADINGS = 3;

  boolean exists() {
    return line.end() > 0;
  }

  static Header find(Sheet sheet, Flags flags) {
    if (sheet.separator() == Sheet.KEYED) {
      return new Header(sheet.lines().get(0), 1);
    }
    List<Line> top = sheet.withoutComments().top();
    if (top.isEmpty()) {
      throw new BadFile(sheet.file(), "it has no rows");
    }
    int widest = top.stream().mapToInt(Line::filled).max().orElse(0);
    int at =
        IntStream.range(0, top.size())
            .filter(it -> namesRoles(top.get(it), flags) || headsTimes(top, it))
            .findFirst()
            .orElseGet(() -> byShape(top, widest));
    Line line = top.get(at);
    int position = sheet.lines().indexOf(line);
    if (namesRoles(line, flags) || isWords(line)) {
      return new Header(line, position + 1);
    }
    for (int above = position - 1; above >= 0 && sheet.lines().get(above).isComment(); above--) {
      Line comment = sheet.lines().get(above).uncommented();
      if (isWords(comment) && comment.end() == widest && widest > 1) {
        return new Header(comment, above + 1);
      }
    }
    return isData(line, top.subList(at + 1, top.size()), flags)
        ? new Header(new Line(line.number(), List.of()), position)
        : new Header(line, position + 1);
  }

  /** Whether it has the columns that flags name, or else the usual words for arm and reward. */
  private static boolean namesRoles(Line line, Flags flags) {
    List<Heading> headings = line.cells().stream().map(Heading::of).toList();
    List<String> named =
        NAMING.stream()
            .flatMap(flag -> flags.all(flag).stream())
            .filter(name -> !name.matches("\\d+|" + Flags.NO_COLUMN + "|" + Flags.EACH_ROW))
            .toList();
    if (!named.isEmpty()) {
      return line.filled() > 1
          && named.stream()
              .map(name -> Heading.of(name).word())
              .allMatch(word -> headings.stream().anyMatch(it -> it.word().equals(word)));
    }
    return headings.stream().anyMatch(it -> it.armRank() > 1)
        && headings.stream().anyMatch(it -> it.rewardRank() > 1);
  }

  private static boolean headsTimes(List<Line> top, int at) {
    Line line = top.get(at);
    List<Line> below = top.subList(at + 1, Math.min(top.size(), at + 2 + MAX_SUBHEADINGS));
    return isWords(line)
        && line.filled() > 1
        && IntStream.range(0, line.end())
            .filter(column -> Heading.of(line.cell(column)).mentions(Vocabulary.TIME))
            .anyMatch(
                column ->
                    below.stream()
                        .anyMatch(
                            row ->
                                (Times.isTime(row.cell(column))
                                        || Times.isEpoch(Numbers.estimate(row.cell(column), ',')))
                                    && row.end() <= line.end()));
  }

  /** The fullest line of words before the rows of numbers start, or else the first wide line. */
  private static int byShape(List<Line> top, int widest) {
    int best = -1;
    for (int at = 0; at < top.size(); at++) {
      Line line = top.get(at);
      if (line.filled() < Math.min(widest, Math.max(2, widest - 1))) {
        continue;
      }
      if (best < 0
          || (isWords(line)
              && (!isWords(top.get(best)) || line.filled() > top.get(best).filled()))) {
        best = at;
      }
      boolean wordsFollow = at + 2 < top.size() && isWords(top.get(at + 1));
      boolean headed = isWords(top.get(best));
      if (!isWords(line)
          && (line.filled() == widest
              ? headed || !wordsFollow
              : headed && top.get(best).filled() == widest)) {
        break;
      }
    }
    return best;
  }

  /** Whether the line has no number, time or mark of a missing value. */
  static boolean isWords(Line line) {
    return line.cells().stream()
        .noneMatch(
            cell ->
                (Numbers.isNumber(cell) && !cell.equalsIgnoreCase("no"))
                    || Times.isTime(cell)
                    || (!cell.isEmpty() && Numbers.isMissing(cell)));
  }

  /**
   * Whether a first line with numbers in it is a row like the rest. It may instead head a grid
   * whose raters are numbered.
   */
  private static boolean isData(Line first, List<Line> rest, Flags flags) {
    List<Column> columns =
        IntStream.range(0, first.end())
            .mapToObj(at -> new Column(at, first.cell(at), rest, ','))
            .toList();
    List<Column> numeric = columns.stream().filter(it -> Numbers.isNumber(it.title)).toList();
    List<Column> worded = columns.stream().filter(it -> !numeric.contains(it)).toList();
    boolean recurs =
        worded.stream()
            .anyMatch(
                it -> it.isText() && rest.stream().anyMatch(row -> it.cell(row).equals(it.title)));
    if (recurs || columns.stream().anyMatch(it -> isTimeLikeItsCells(it))) {
      return true;
    }
    boolean namesSomething =
        worded.stream()
            .anyMatch(
                it ->
                    it.title.isEmpty()
                        || (it.isNumeric() && !Numbers.isMissing(it.title))
                        || it.heading.armRank() + it.heading.sourceRank() > 0);
    boolean numbered =
        numeric.size() > 1
            && List.of("0", "1").contains(numeric.get(0).title)
            && (!worded.isEmpty() || numeric.get(0).title.equals("0"))
            && IntStream.range(0, numeric.size())
                .allMatch(
                    at ->
                        numeric
                            .get(at)
                            .title
                            .equals("" + (Integer.parseInt(numeric.get(0).title) + at)));
    boolean stars =
        numeric.size() > 1
            && numeric.stream()
                .allMatch(it -> Histogram.namesStars(it.title) && !it.all(Histogram::namesStars));
    return !namesSomething
        && !stars
        && !numbered
        && (worded.isEmpty() || !flags.has(Flag.WIDE, Flag.COLUMNS_ARE));
  }

  private static boolean isTimeLikeItsCells(Column column) {
    return (column.isDated() && Times.isTime(column.title))
        || (Times.isEpoch(Numbers.estimate(column.title, ','))
            && (column.isEpoch() || column.filled == 0));
  }
}
