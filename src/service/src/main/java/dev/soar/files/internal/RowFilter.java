package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Keeps the rows that {@code --where} asks for. Values of one column are alternatives. */
final class RowFilter {
  private final Table table;
  private final Map<Integer, Set<String>> wanted = new HashMap<>();
  private final Map<Integer, Set<String>> unwanted = new HashMap<>();

  /** The function finds a column by its heading or number. */
  RowFilter(Table table, List<Line> rows, Function<String, Column> columns) {
    this.table = table;
    for (String condition : table.flags.all(Flag.WHERE)) {
      int equals = condition.indexOf('=');
      if (equals < 1) {
        throw new BadFile(
            table.sheet.file(),
            "%s must be COLUMN=VALUE or COLUMN!=VALUE, but is %s"
                .formatted(Flag.WHERE, Names.quote(condition)));
      }
      boolean negated = condition.charAt(equals - 1) == '!';
      Column column = columns.apply(condition.substring(0, negated ? equals - 1 : equals).strip());
      String value = condition.substring(equals + 1).strip();
      // A slip in a value would select nothing, or leave in what was to be left out.
      if (rows.stream().noneMatch(row -> key(row.cell(column.index)).equals(key(value)))) {
        throw table.error(
            "%s asks for %s under %s, which no row has (values: %s)"
                .formatted(
                    Flag.WHERE,
                    Names.quote(value),
                    column,
                    Names.list(
                        rows.stream()
                            .map(row -> Names.quote(row.cell(column.index)))
                            .distinct()
                            .toList())));
      }
      (negated ? unwanted : wanted)
          .computeIfAbsent(column.index, index -> new HashSet<>())
          .add(key(value));
    }
  }

  static Flags keeping(Table table, Column column, String value) {
    return condition(table, column, "=" + value);
  }

  static Flags dropping(Table table, Column column, String value) {
    return condition(table, column, "!=" + value);
  }

  List<Line> apply(List<Line> rows) {
    List<Line> kept =
        rows.stream()
            .filter(row -> wanted.entrySet().stream().allMatch(it -> has(row, it)))
            .filter(row -> unwanted.entrySet().stream().noneMatch(it -> has(row, it)))
            .toList();
    if (kept.isEmpty()) {
      throw table.error("no row meets every " + Flag.WHERE);
    }
    table.note("%s kept %,d of %,d rows".formatted(Flag.WHERE, kept.size(), rows.size()));
    return kept;
  }

  /** Whether the user listed the values that the column may have. */
  boolean selectsBy(Column column) {
    return wanted.containsKey(column.index);
  }

  private boolean has(Line row, Map.Entry<Integer, Set<String>> values) {
    return values.getValue().contains(key(row.cell(values.getKey())));
  }

  private String key(String value) {
    return table.flags.has(Flag.EXACT_NAMES) ? value : value.toLowerCase(Locale.ROOT);
  }

  private static Flags condition(Table table, Column column, String test) {
    String name = table.naming(Flag.WHERE, column).getOr(Flag.WHERE, "");
    return Flags.NONE.with(
        Flag.WHERE, (name.matches(".*[=!].*") ? String.valueOf(column.index + 1) : name) + test);
  }
}
