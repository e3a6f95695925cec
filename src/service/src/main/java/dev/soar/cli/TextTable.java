package dev.soar.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Columns for a terminal. A heading that starts with {@code >} is aligned to the right. */
final class TextTable {
  private final List<String> headings;
  private final List<List<String>> rows = new ArrayList<>();

  TextTable(String... headings) {
    this.headings = List.of(headings);
    rows.add(this.headings.stream().map(heading -> heading.replaceFirst("^>", "")).toList());
  }

  void add(String... cells) {
    rows.add(List.of(cells).stream().map(cell -> cell.replaceAll("\\p{Cc}", "?")).toList());
  }

  /** Four significant digits, whatever the unit. */
  static String number(@Nullable Double value) {
    if (value == null) {
      return "-";
    }
    double size = Math.abs(value);
    if (size != 0 && (size < 1e-4 || size >= 1e9)) {
      return "%.3e".formatted(value);
    }
    return size >= 1_000
        ? "%,.0f".formatted(value)
        : new BigDecimal(value).round(new MathContext(4)).toPlainString();
  }

  /** Enough decimals to tell apart values that are {@code resolution} apart. */
  static String number(@Nullable Double value, double resolution) {
    int decimals = 1 - (int) Math.floor(Math.log10(resolution));
    return value == null || !(resolution > 0) || decimals > 9 || Math.abs(value) >= 1e12
        ? number(value)
        : ("%,." + Math.max(0, decimals) + "f").formatted(value);
  }

  static String count(long value) {
    return "%,d".formatted(value);
  }

  static String percent(double share) {
    return "%.1f%%".formatted(100 * share);
  }

  @Override
  public String toString() {
    int[] widths = new int[headings.size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String padding = " ".repeat(widths[column] - row.get(column).length());
        boolean right = headings.get(column).startsWith(">");
        line.append(right ? padding + row.get(column) : row.get(column) + padding).append("  ");
      }
      text.append(line.toString().stripTrailing()).append(System.lineSeparator());
    }
    return text.toString();
  }
}
