package dev.soar.files.internal;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A delimited file as lines of trimmed cells, without its blank lines and comments. */
record Sheet(Path file, char separator, List<Line> lines) {
  /** The header is within this many lines of the top. */
  static final int SAMPLE = 100;

  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?\\n");
  private static final Pattern NOT_A_WORD = Pattern.compile("\\(.*\\)|\\[.*]|[^\\p{L}\\p{N}]");

  /** Headings of rows and columns that a spreadsheet adds, and that are nobody's ratings. */
  private static final Set<String> SUMMARIES =
      Set.of(
          "total",
          "grandtotal",
          "sum",
          "mean",
          "average",
          "avg",
          "median",
          "sd",
          "std",
          "stdev",
          "stddev",
          "variance",
          "count",
          "mos",
          "id",
          "index",
          "timestamp",
          "date",
          "year");

  /** One line, numbered as an editor would show it. */
  record Line(long number, List<String> cells) {
    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }

    /** The column after its last cell that is not empty. */
    int end() {
      int end = cells.size();
      while (end > 0 && cells.get(end - 1).isEmpty()) {
        end--;
      }
      return end;
    }

    long filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }
  }

  static Sheet parse(Path file, String text) {
    Matcher declared = DECLARED.matcher(text);
    if (declared.lookingAt() && declared.group(1).charAt(0) != '"') {
      char separator = declared.group(1).charAt(0);
      return new Sheet(
          file,
          separator,
          lines(file, text.substring(declared.end() - 1), separator, Long.MAX_VALUE));
    }
    // On a tie the comma loses, since it may be the decimal mark of a file split by another.
    char separator =
        List.of('\t', ';', '|', ',').stream()
            .max(Comparator.comparingLong(candidate -> regularLines(file, text, candidate)))
            .orElseThrow();
    return new Sheet(file, separator, lines(file, text, separator, Long.MAX_VALUE));
  }

  /** A column's name, without its case, punctuation or unit. */
  static String word(String heading) {
    return NOT_A_WORD.matcher(heading).replaceAll("").toLowerCase(Locale.ROOT);
  }

  static boolean headsSummary(String heading) {
    return SUMMARIES.contains(word(heading));
  }

  /** The body less the totals and remarks at its end, each of which gets a note. */
  List<Line> withoutFooter(List<Line> body, Predicate<Line> footer, ReadOptions options) {
    int end = body.size();
    while (end > 1 && footer.test(body.get(end - 1))) {
      end--;
      options
          .notes()
          .accept(
              "%s: passed over line %d, which holds no ratings of its own"
                  .formatted(file, body.get(end).number));
    }
    return body.subList(0, end);
  }

  List<Line> top() {
    return lines.subList(0, Math.min(lines.size(), SAMPLE));
  }

  /** The lines under the header, less any copies of it that joining files left. */
  List<Line> below(Line header) {
    List<Line> body = new ArrayList<>();
    for (Line line : lines) {
      if (line.number > header.number && !line.cells.equals(header.cells)) {
        checkShape(line, header);
        body.add(line);
      }
    }
    return body;
  }

  private void checkShape(Line line, Line header) {
    if (line.end() > header.end()) {
      throw new BadFile(
          file,
          line.number,
          "it has %d cells, and the header has %d: a cell that holds a '%s' needs quotes"
              .formatted(line.end(), header.end(), separator));
    }
    if (line.cells.size() < header.end() && line.cell(line.cells.size() - 1).contains("\n")) {
      throw new BadFile(file, line.number, "a quote opens here and is not closed");
    }
  }

  /** How many of the first lines this separator splits into one same number of cells. */
  private static long regularLines(Path file, String text, char separator) {
    try {
      Map<Integer, Long> widths =
          lines(file, text, separator, SAMPLE).stream()
              .filter(line -> line.cells.size() > 1)
              .collect(Collectors.groupingBy(line -> line.cells.size(), Collectors.counting()));
      long mostAlike = widths.values().stream().mapToLong(count -> count).max().orElse(0);
      return mostAlike + widths.values().stream().mapToLong(count -> count).sum();
    } catch (BadFile notThisOne) {
      return 0;
    }
  }

  private static List<Line> lines(Path file, String text, char separator, long most) {
    List<Line> lines = new ArrayList<>();
    try {
      for (CsvRecord record :
          CsvReader.builder()
              .fieldSeparator(separator)
              .allowExtraFields(true)
              .allowMissingFields(true)
              .trimWhitespacesAroundQuotes(separator != '\t')
              .ofCsvRecord(text)) {
        Line line =
            new Line(
                record.getStartingLineNumber(),
                record.getFields().stream().map(Sheet::trim).toList());
        if (line.end() > 0 && !line.cell(0).startsWith("# ")) {
          lines.add(line);
        }
        if (lines.size() >= most) {
          break;
        }
      }
    } catch (CsvParseException | IllegalArgumentException broken) {
      long line = lines.isEmpty() ? 1 : lines.get(lines.size() - 1).number + 1;
      Throwable cause = broken.getCause() == null ? broken : broken.getCause();
      throw new BadFile(file, line, "it cannot be split into cells: " + cause.getMessage());
    }
    return lines;
  }

  /** Also undoes {@code ="007"}, with which an export keeps Excel from changing a cell. */
  private static String trim(String cell) {
    String text = cell.replace('\u00A0', ' ').replace('\u202F', ' ').replace("\u200B", "").strip();
    return text.length() > 2 && text.startsWith("=\"") && text.endsWith("\"")
        ? text.substring(2, text.length() - 1)
        : text;
  }
}
