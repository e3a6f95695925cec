package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A sheet as headed columns and rows, with what the user said about it. */
final class Table {
  final Sheet sheet;
  final ReadOptions options;
  final Flags flags;
  final boolean headed;
  final List<Line> rows;

  /** The columns that may be chosen without being named. */
  final List<Column> columns;

  private final Line header;
  private final RowFilter filter;

  /** Made again from the rows that the filter keeps. */
  private List<Column> all;

  Table(Sheet sheet, ReadOptions options) {
    this.sheet = sheet;
    this.options = options;
    flags = options.flags();
    Header found = Header.find(sheet, flags);
    Body body = new Body(sheet, found, options);
    Exports exports = new Exports(body);
    headed = found.exists();
    header = body.header();
    List<Line> real =
        without(body.rows(), exports::isVoid, "as rejected or not real").stream()
            .map(exports::unguarded)
            .toList();
    if (real.isEmpty()) {
      throw noRatings();
    }
    int width = headed ? header.end() : header.cells().size();
    sheet.checkSize(real.size(), (long) real.size() * width);
    List<String> titles = IntStream.range(0, width).mapToObj(exports::title).toList();
    all = columnsOf(titles, real);
    filter = new RowFilter(this, real, name -> column(Flag.WHERE, name));
    rows = flags.has(Flag.WHERE) ? filter.apply(real) : real;
    if (rows.size() < real.size()) {
      all = columnsOf(titles, rows);
    }
    Set<Column> dropped = Set.copyOf(named(Flag.DROP_COLUMNS));
    List<Column> bookkeeping = all.stream().filter(it -> exports.isBookkeeping(it.index)).toList();
    noteUnused(bookkeeping, "as the platform's own records");
    columns =
        all.stream()
            .filter(it -> !dropped.contains(it) && !exports.isBookkeeping(it.index))
            .filter(
                it -> it.filled > 0 || it.heading.rewardRank() > 1 || it.heading.sourceRank() > 2)
            .filter(it -> !onlyLabelsTheTable(it))
            .toList();
  }

  private List<Column> columnsOf(List<String> titles, List<Line> lines) {
    Percents percents = new Percents(titles, flags);
    return IntStream.range(0, titles.size())
        .mapToObj(
            at ->
                new Column(
                    at,
                    titles.get(at),
                    lines,
                    sheet.separator(),
                    percents.isShare(at, titles.get(at))))
        .toList();
  }

  /** The one quantity, unit or selected value of all the rows is no arm and no source. */
  private boolean onlyLabelsTheTable(Column column) {
    boolean hasRole = column.heading.armRank() + column.heading.sourceRank() > 0;
    return column.distinct == 1
        && column.isText()
        && (Quantities.isHeadedAsOne(column)
            || Quantities.holdsUnits(column)
            || (flags.has(Flag.WHERE) && column.heading.word().matches("units?"))
            || (isSelectedBy(column) && !hasRole));
  }

  boolean isSelectedBy(Column column) {
    return filter.selectsBy(column);
  }

  /** The columns with nothing in them, unless they were dropped. */
  List<Column> blankColumns() {
    List<Column> dropped = named(Flag.DROP_COLUMNS);
    return all.stream().filter(it -> it.filled == 0 && !dropped.contains(it)).toList();
  }

  List<Column> where(Predicate<Column> test) {
    return columns.stream().filter(test).toList();
  }

  /** The columns that a flag names, by heading or else by number. Commas may separate several. */
  List<Column> named(Flag flag) {
    List<Column> found = new ArrayList<>();
    for (String name : flags.all(flag)) {
      if (name.equals(Flags.NO_COLUMN) || (name.equals(Flags.EACH_ROW) && titled(name).isEmpty())) {
        continue;
      }
      List<String> parts = titled(name).isEmpty() ? List.of(name.split(",", -1)) : List.of(name);
      parts.forEach(part -> found.add(column(flag, part.strip())));
    }
    return found;
  }

  /** The one column that a flag names, if it names any. */
  Optional<Column> one(Flag flag) {
    List<Column> found = named(flag);
    if (found.size() > 1) {
      throw error(flag + " takes one column, and not " + Column.list(found));
    }
    return found.stream().findFirst();
  }

  /** The flag that names these columns. */
  Flags naming(Flag flag, List<Column> named) {
    return Flags.NONE.with(flag, named.stream().map(column -> column.reference(all)).toList());
  }

  Flags naming(Flag flag, Column column) {
    return naming(flag, List.of(column));
  }

  /** The rows less those that pass a test, which get a note. */
  List<Line> without(List<Line> lines, Predicate<Line> unwanted, String why) {
    List<Line> kept = new ArrayList<>();
    List<Line> left = new ArrayList<>();
    lines.forEach(line -> (unwanted.test(line) ? left : kept).add(line));
    if (!left.isEmpty()) {
      note("passed over " + Line.list(left) + ", " + why);
    }
    return kept;
  }

  void noteUnused(List<Column> unused, String why) {
    if (!unused.isEmpty()) {
      note(
          "passed over %s%s, %s"
              .formatted(
                  unused.get(0).title.isEmpty()
                      ? ""
                      : unused.size() == 1 ? "the column " : "the columns ",
                  Column.list(unused),
                  why));
    }
  }

  void note(String note) {
    options.note(sheet.file(), note);
  }

  BadFile error(String cause) {
    return new BadFile(sheet.file(), header.number(), cause);
  }

  BadFile noRatings() {
    return new BadFile(sheet.file(), "it has a header, but no ratings");
  }

  UnclearFile question(String doubt, List<Flags> answers) {
    return new UnclearFile(String.valueOf(error(doubt).getMessage()), answers);
  }

  private Column column(Flag flag, String name) {
    List<Column> found = titled(name);
    if (found.size() > 1) {
      throw error(
          "more than one column is headed %s: give %s its number"
              .formatted(Names.quote(name), flag));
    }
    if (found.size() == 1) {
      return found.get(0);
    }
    int number = name.matches("\\d{1,6}") ? Integer.parseInt(name) : 0;
    if (number < 1 || number > all.size()) {
      throw error(
          "%s names %s, which is no column. Give a heading, or a number from 1 to %d (columns: %s)"
              .formatted(flag, Names.quote(name), all.size(), Column.list(all)));
    }
    return all.get(number - 1);
  }

  /** The columns with this title, or else with one like it, or with it as their grid's item. */
  private List<Column> titled(String name) {
    String word = Sheet.word(name);
    Stream<Predicate<Column>> tests =
        Stream.of(
            it -> it.title.equals(name),
            it -> it.title.equalsIgnoreCase(name) || header.cell(it.index).equalsIgnoreCase(name),
            it -> !word.isEmpty() && !name.matches("[\\d,]+") && it.heading.word().equals(word),
            it -> it.title.endsWith("[" + name + "]"));
    return tests
        .map(test -> all.stream().filter(it -> !it.title.isEmpty()).filter(test).toList())
        .filter(found -> !found.isEmpty())
        .findFirst()
        .orElse(List.of());
  }
}
