package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Names each row's arm or source: from its cells, by its line, or with one name for all. */
final class RowNames {
  private final Table table;
  private final List<Column> columns;
  private final String role;
  private final @Nullable String constant;

  private RowNames(Table table, List<Column> columns, Flag flag, @Nullable String constant) {
    this.table = table;
    this.columns = columns;
    this.role = flag == Flag.ARM ? "the arm" : "the source";
    this.constant = constant;
  }

  /**
   * Joins the cells of these columns.
   *
   * @param flag {@link Flag#ARM} or {@link Flag#SOURCE}, which gives the name where there are none
   */
  static RowNames of(Table table, List<Column> columns, Flag flag) {
    if (columns.isEmpty()
        && flag == Flag.SOURCE
        && table.flags.is(Flag.SOURCE_COLUMN, Flags.EACH_ROW)) {
      return sourceForEachRow(table);
    }
    return new RowNames(
        table, columns, flag, columns.isEmpty() ? table.flags.getOr(flag, Ratings.UNNAMED) : null);
  }

  static RowNames sourceForEachRow(Table table) {
    return new RowNames(table, List.of(), Flag.SOURCE, null);
  }

  String in(Line row) {
    if (columns.isEmpty()) {
      return constant == null ? "row " + row.number() : constant;
    }
    return columns.size() == 1
        ? row.cell(columns.get(0).index)
        : columns.stream()
            .map(it -> row.cell(it.index))
            .filter(it -> !it.isEmpty())
            .collect(Collectors.joining(" / "));
  }

  String checked(Line row) {
    String name = in(row);
    if (name.isEmpty() && table.rows.get(0).number() != row.number()) {
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          role
              + " must not be blank. If it is the name above, as in a pivot table, fill that down");
    }
    return checked(table, row.number(), role, name);
  }

  static String checked(Table table, long line, String role, String name) {
    try {
      Names.check(role, name);
      return name;
    } catch (IllegalArgumentException bad) {
      throw new BadFile(table.sheet.file(), line, String.valueOf(bad.getMessage()));
    }
  }

  @Override
  public String toString() {
    if (columns.isEmpty()) {
      return constant == null ? "each row" : "always " + Names.quote(constant);
    }
    return columns.stream().map(Column::toString).collect(Collectors.joining(" with "));
  }
}
