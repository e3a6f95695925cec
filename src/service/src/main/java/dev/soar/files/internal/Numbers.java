package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.model.internal.Readings;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a file's numbers, with the one decimal mark that its cells bear out. */
record Numbers(Path file, char decimal) {
  private static final int MAX_LENGTH = 128;
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "#div/0!", "#n/a", "nan", "null", "none", "nil", "\\n", "-", "--",
          "\u2013", "\u2014", "?", ".");
  private static final Pattern DECORATION = Pattern.compile("[\\p{Sc}'\u2019]|^\\+| (?=\\d{3}\\b)");
  private static final Pattern WITH_POINT = pattern(",", "\\.");
  private static final Pattern WITH_COMMA = pattern("\\.", ",");

  private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}([.,]\\d{3})+");
  private static final Map<String, String> YES_OR_NO =
      Map.of("true", "1", "yes", "1", "false", "0", "no", "0");

  /** A point of a scale with its label: "5 - Excellent", "5 (best)", "4 stars" or "Good (4)". */
  private static final Pattern LABELLED =
      Pattern.compile(
          "(-?\\d{1,2}|100)(?: ?[-\u2013\u2014=:)] \\p{L}.*|\\. \\p{L}.*|[-=]\\p{L}{3}.*| \\(\\p{L}.*\\)| [sS]tars?)|\\p{L}[\\p{L} ]* \\((\\d{1,2})\\)");

  /** A cell that should hold a number. */
  record Cell(long line, String text) {}

  static Numbers of(Sheet sheet, List<Cell> cells, @Nullable Character given) {
    if (given != null) {
      return new Numbers(sheet.file(), given);
    }
    Cell unclear = null;
    for (Cell cell : cells) {
      String text = bare(cell.text);
      boolean point = WITH_POINT.matcher(text).matches();
      if (point != WITH_COMMA.matcher(text).matches()) {
        return new Numbers(sheet.file(), point ? '.' : ',');
      }
      // Semicolons come from countries that write a thousand as 1.000.
      if (point
          && unclear == null
          && (text.contains(",") || (text.contains(".") && sheet.separator() == ';'))) {
        unclear = cell;
      }
    }
    if (unclear != null) {
      throw new BadFile(
          sheet.file(),
          unclear.line,
          Names.quote(unclear.text)
              + " may have a decimal mark or a thousands mark: say which with --decimal");
    }
    return new Numbers(sheet.file(), '.');
  }

  static boolean isMissing(String text) {
    return MISSING.contains(text.toLowerCase(Locale.ROOT));
  }

  static boolean isNumber(String text) {
    return WITH_POINT.matcher(bare(text)).matches() || WITH_COMMA.matcher(bare(text)).matches();
  }

  static boolean isYesOrNo(String text) {
    return YES_OR_NO.containsKey(text.toLowerCase(Locale.ROOT));
  }

  /** The likelier value of a cell, whatever the file's decimal mark is, or NaN. */
  static double estimate(String cell, char separator) {
    String text = bare(cell);
    boolean point = WITH_POINT.matcher(text).matches();
    boolean comma = (!point || separator == ';') && WITH_COMMA.matcher(text).matches();
    return point || comma ? parse(text, comma ? ',' : '.') : Double.NaN;
  }

  /** The same for a count, in which a mark before three digits is no decimal mark. */
  static double whole(String cell) {
    String text = bare(cell);
    return estimate(GROUPED.matcher(text).matches() ? text.replaceAll("[.,]", "") : text, ',');
  }

  double read(Cell cell) {
    String text = bare(cell.text);
    if (!(decimal == '.' ? WITH_POINT : WITH_COMMA).matcher(text).matches()) {
      throw new BadFile(
          file,
          cell.line,
          Names.quote(cell.text)
              + (isNumber(cell.text)
                  ? " does not use the file's decimal mark, '" + decimal + "'"
                  : " is not a number"));
    }
    double value = parse(text, decimal);
    if (Math.abs(value) > Readings.MAX_MAGNITUDE) {
      throw new BadFile(file, cell.line, Names.quote(cell.text) + " is past the limit of 1e50");
    }
    return value;
  }

  private static double parse(String text, char decimal) {
    String digits = text.replace(decimal == '.' ? "," : ".", "").replace(',', '.');
    return digits.endsWith("%")
        ? new BigDecimal(digits.replace("%", "").strip()).movePointLeft(2).doubleValue()
        : Double.parseDouble(digits);
  }

  /** The cell without a label, currency signs, spaces between thousands or brackets for a minus. */
  private static String bare(String cell) {
    if (cell.length() > MAX_LENGTH) {
      return "";
    }
    if (isYesOrNo(cell)) {
      return YES_OR_NO.getOrDefault(cell.toLowerCase(Locale.ROOT), "");
    }
    Matcher labelled = LABELLED.matcher(cell);
    if (labelled.matches()) {
      return Objects.requireNonNullElse(labelled.group(1), labelled.group(2));
    }
    String text =
        DECORATION.matcher(ordinaryWidth(cell).replace('\u2212', '-')).replaceAll("").strip();
    return text.startsWith("(") && text.endsWith(")")
        ? "-" + text.substring(1, text.length() - 1).strip()
        : text;
  }

  /** East Asian keyboards type digits and signs in a full-width form. */
  private static String ordinaryWidth(String cell) {
    return cell.chars().anyMatch(c -> c >= '\uFF01' && c <= '\uFF5E')
        ? Normalizer.normalize(cell, Normalizer.Form.NFKC)
        : cell;
  }

  private static Pattern pattern(String thousands, String mark) {
    return Pattern.compile(
        "-?((\\d+|[1-9]\\d{0,2}(%1$s\\d{3})+)(%2$s\\d*)?|%2$s\\d+)([eE][-+]?\\d{1,3})?( ?%%)?"
            .formatted(thousands, mark));
  }
}
