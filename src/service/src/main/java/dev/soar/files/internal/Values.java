package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Reads the cells that hold rewards, and leaves out those that say there was none. */
final class Values {
  /** What loggers and statistics packages write for a missing value. */
  private static final Pattern CODE =
      Pattern.compile("-?(99+(\\.(0|9+))?|(32767|32768|65535|6999|7999)\\.0)|-127\\.0");

  /** A code is believed to be one where it is this many times as large as every other value. */
  private static final double APART = 5;

  private final Table table;
  private final Map<String, Double> known = new HashMap<>();
  private final Set<Double> codes = new TreeSet<>();
  private final List<Line> coded = new ArrayList<>();
  private long missing;
  private long firstMissing;

  Values(Table table, List<Line> rows, List<Column> columns) {
    this(table, rows, columns, false);
  }

  /** Totals are no readings, so none is a code. One of successes is whole, with no decimal mark. */
  Values(Table table, List<Line> rows, List<Column> columns, boolean totals) {
    this.table = table;
    Map<String, Numbers.Cell> cells = new LinkedHashMap<>();
    for (Line row : rows) {
      for (Column column : columns) {
        if (!isMissing(row.cell(column.index))) {
          cells.computeIfAbsent(column.cell(row), text -> new Numbers.Cell(row.number(), text));
        }
      }
    }
    if (totals
        && columns.stream().allMatch(it -> it.isWhole() && !it.heading.mentions(Vocabulary.MONEY))
        && cells.keySet().stream().allMatch(Numbers::isNumber)
        && table.options.decimal() == null) {
      cells.keySet().forEach(text -> known.put(text, Numbers.whole(text)));
    } else {
      Numbers numbers =
          Numbers.of(table.sheet, List.copyOf(cells.values()), table.options.decimal());
      cells.forEach((text, cell) -> known.put(text, numbers.read(cell)));
    }
    List<Column> shares = columns.stream().filter(it -> it.inPercent).toList();
    if (!shares.isEmpty()) {
      table.note("read %s in percent, so that 5 is 0.05".formatted(Column.list(shares)));
    }
    table.flags.all(Flag.MISSING).stream()
        .map(it -> Numbers.estimate(it, ','))
        .filter(Double::isFinite)
        .forEach(codes::add);
    if (!totals
        && !table.flags.has(Flag.MISSING)
        && columns.stream()
            .noneMatch(it -> it.heading.mentions(Vocabulary.MONEY, Vocabulary.SUCCESSES))) {
      findCodes();
    }
  }

  Optional<Double> read(Line row, Column column) {
    Double value = known.get(column.cell(row));
    if (value == null) {
      firstMissing = missing++ == 0 ? row.number() : firstMissing;
      return Optional.empty();
    }
    if (codes.contains(value)) {
      coded.add(row);
      return Optional.empty();
    }
    return Optional.of(value);
  }

  /** Says what was left out, and refuses a table of which nothing is left. */
  void finish(List<Rating> ratings) {
    if (ratings.isEmpty()) {
      throw table.noRatings();
    }
    if (missing > 0) {
      table.note(
          "passed over %d with no rating, the first on line %d".formatted(missing, firstMissing));
    }
    if (!coded.isEmpty()) {
      table.note(
          "left out %s on %s, as a code for a missing value. To keep it, give %s %s"
              .formatted(
                  Names.list(codes.stream().map(Values::plain).toList()),
                  Line.list(coded),
                  Flag.MISSING,
                  Flags.NO_COLUMN));
    }
  }

  private boolean isMissing(String cell) {
    return Numbers.isMissing(cell) || table.flags.is(Flag.MISSING, cell);
  }

  /** A positive 99 or 999 may be a real price, so it is kept, and only pointed out. */
  private void findCodes() {
    Set<Double> suspects = new TreeSet<>();
    DoubleSummaryStatistics others = new DoubleSummaryStatistics();
    for (double value : known.values()) {
      if (Math.abs(value) >= 99 && CODE.matcher(String.valueOf(value)).matches()) {
        suspects.add(value);
      } else {
        others.accept(value);
      }
    }
    double largest = Math.max(Math.abs(others.getMin()), Math.abs(others.getMax()));
    for (double suspect : others.getCount() == 0 ? Set.<Double>of() : suspects) {
      boolean apart = Math.abs(suspect) > APART * largest;
      if (suspect < 0
          ? (apart || others.getMin() >= 0 || suspect < APART * Math.min(-100, others.getMin()))
          : (apart && suspect > 1_000)) {
        codes.add(suspect);
      } else if (apart) {
        table.note(
            "kept the value %1$s. If it is a code for a missing one, give %2$s %1$s"
                .formatted(plain(suspect), Flag.MISSING));
      }
    }
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
