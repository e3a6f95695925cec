package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.List;
import java.util.Optional;

/**
 * The times of a table's rows.
 *
 * @param series whether it is a time series. Other tables are put in order only by written dates,
 *     as the Unix times beside a panel's ratings seldom say how it is meant to be replayed
 */
record Timeline(Table table, List<Column> times, boolean series) {

  /** The row's time as it is written, joined from a date and a time of day if they stand apart. */
  String of(Line row) {
    if (times.isEmpty()) {
      return "";
    }
    String first = times.get(0).cell(row);
    String second = times.size() > 1 ? times.get(1).cell(row) : "";
    if (isTimeOfDay(second) && !first.contains(":")) {
      return first + " " + second;
    }
    return isTimeOfDay(first) && !second.isEmpty() ? second + " " + first : first;
  }

  List<Line> ordered(List<Line> rows) {
    if (times.isEmpty() || !(series || times.get(0).isDated())) {
      return rows;
    }
    Optional<List<Integer>> order = Times.order(rows.stream().map(this::of).toList());
    if (order.isEmpty()) {
      if (series) {
        table.note(
            "kept the rows in the file's order, as %s does not settle their order in time. Times such as 2024-10-31 13:00 would"
                .formatted(times.get(0)));
      }
      return rows;
    }
    List<Line> ordered = order.get().stream().map(rows::get).toList();
    if (!ordered.equals(rows)) {
      table.note("put the rows in time order, by " + times.get(0));
    }
    return ordered;
  }

  private static boolean isTimeOfDay(String cell) {
    int colon = cell.indexOf(':');
    return colon == 1 || colon == 2;
  }
}
