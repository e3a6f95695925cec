package dev.soar.files.internal;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.soar.experiment.internal.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A table as lines of trimmed cells, without its blank lines.
 *
 * @param separator what stood between the cells, or one of the constants here
 */
record Sheet(Path file, char separator, List<Line> lines) {
  /** The header is within this many lines of the top. */
  static final int SAMPLE = 100;

  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?\\n");

  /** The cells were a workbook's. */
  static final char CELLS = 1;

  /** The cells were JSON's values, and the first line has their keys. */
  static final char KEYED = 2;

  /** Stands for MovieLens' {@code ::}. */
  static final char COLONS = 3;

  private static final int MAX_ROWS = 10_000_000;
  private static final long MAX_CELLS = 50_000_000;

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

    int filled() {
      return (int) cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    boolean isComment() {
      return cell(0).startsWith("# ");
    }

    Line uncommented() {
      return isComment()
          ? new Line(
              number,
              Stream.concat(Stream.of(cell(0).substring(2).strip()), cells.stream().skip(1))
                  .toList())
          : this;
    }

    /** Their numbers, for a note. */
    static String list(List<Line> lines) {
      List<String> numbers =
          lines.stream().map(line -> String.valueOf(line.number)).distinct().toList();
      return (numbers.size() == 1 ? "line " : "lines ") + Names.list(numbers);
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
    checkSize(file, text.chars().filter(c -> c == '\n').count(), 0);
    // On a tie the comma loses, since it may be the decimal mark of a file split by another.
    char separator =
        Stream.of('\t', ';', '|', COLONS, ',')
            .filter(candidate -> candidate != COLONS || text.contains("::"))
            .max(Comparator.comparingLong(candidate -> regularLines(file, text, candidate)))
            .orElseThrow();
    // Names have spaces too, so those separate cells only where nothing else comes near.
    if (regularLines(file, text, ' ') > 1.5 * regularLines(file, text, separator)
        && spacesSetNumbersApart(file, text)) {
      separator = ' ';
    }
    return new Sheet(file, separator, lines(file, text, separator, Long.MAX_VALUE));
  }

  /** A column's name, without its case, punctuation or unit. */
  static String word(String heading) {
    return Heading.of(heading).word();
  }

  Sheet withoutComments() {
    return separator == KEYED
        ? this
        : new Sheet(file, separator, lines.stream().filter(line -> !line.isComment()).toList());
  }

  /** A small file can unpack into more cells than there is memory for. */
  void checkSize(long rows, long cells) {
    checkSize(file, rows, cells);
  }

  private static void checkSize(Path file, long rows, long cells) {
    if (rows > MAX_ROWS || cells > MAX_CELLS) {
      throw new BadFile(
          file,
          "it is past the limit of %,d rows or %,d cells: split it".formatted(MAX_ROWS, MAX_CELLS));
    }
  }

  List<Line> top() {
    return lines.subList(0, Math.min(lines.size(), SAMPLE));
  }

  /** The lines under the header, less any copies of it that joining files left. */
  List<Line> below(Line header) {
    List<Line> body = new ArrayList<>();
    for (Line line : lines) {
      // Keys have no line of their own, and share their number with the first row.
      if ((separator == KEYED || line.number > header.number) && !line.cells.equals(header.cells)) {
        checkShape(line, header.end());
        body.add(line);
      }
    }
    return body;
  }

  void checkShape(Line line, int width) {
    boolean shifted =
        separator == ' ' && line.end() < width && line.cells.stream().anyMatch(Numbers::isNumber);
    if (line.end() > width || shifted) {
      String advice =
          shifted
              ? "write NA for a missing one"
              : separator < '\t'
                  ? "give each column a heading"
                  : "a cell that holds a '%s' needs quotes".formatted(separator);
      throw new BadFile(
          file,
          line.number,
          "it has %d cells, and the header has %d: %s".formatted(line.end(), width, advice));
    }
    if (line.cells.size() < width && line.cell(line.cells.size() - 1).contains("\n")) {
      throw new BadFile(file, line.number, "a quote opens here and is not closed");
    }
  }

  /** Whether most lines have a number between spaces, as titles and remarks seldom do. */
  private static boolean spacesSetNumbersApart(Path file, String text) {
    List<Line> top = lines(file, text, ' ', SAMPLE);
    return 2 * top.stream().filter(line -> line.cells.stream().anyMatch(Numbers::isNumber)).count()
        >= top.size();
  }

  /** How many of the first lines this separator splits into one same number of cells. */
  private static long regularLines(Path file, String text, char separator) {
    try {
      Map<Integer, Long> widths =
          lines(file, text, separator, SAMPLE).stream()
              .filter(line -> line.cells.size() > 1 && !(separator == ' ' && line.isComment()))
              .collect(Collectors.groupingBy(line -> line.cells.size(), Collectors.counting()));
      long mostAlike = widths.values().stream().mapToLong(count -> count).max().orElse(0);
      return mostAlike + widths.values().stream().mapToLong(count -> count).sum();
    } catch (BadFile notThisOne) {
      return 0;
    }
  }

  private static List<Line> lines(Path file, String text, char separator, long most) {
    List<Line> lines = new ArrayList<>();
    long cells = 0;
    int counted = 0;
    try {
      for (CsvRecord record :
          CsvReader.builder()
              .fieldSeparator(separator)
              .allowExtraFields(true)
              .allowMissingFields(true)
              .trimWhitespacesAroundQuotes(separator != '\t' && separator != ' ')
              .ofCsvRecord(separator == COLONS ? text.replace("::", "" + COLONS) : text)) {
        List<String> fields = record.getFields().stream().map(Sheet::trim).toList();
        Line line =
            new Line(record.getStartingLineNumber(), separator == ' ' ? words(fields) : fields);
        cells += fields.size();
        if (line.end() > 0) {
          lines.add(line);
          counted += line.isComment() ? 0 : 1;
        }
        if (counted >= most || cells > MAX_CELLS) {
          break;
        }
      }
    } catch (CsvParseException | IllegalArgumentException broken) {
      long line = lines.isEmpty() ? 1 : lines.get(lines.size() - 1).number + 1;
      Throwable cause = broken.getCause() == null ? broken : broken.getCause();
      throw new BadFile(file, line, "it cannot be split into cells: " + cause.getMessage());
    }
    checkSize(file, lines.size(), cells);
    return lines;
  }

  /** A run of spaces is one separator, and a comment's mark belongs to its first word. */
  private static List<String> words(List<String> fields) {
    List<String> words = new ArrayList<>(fields);
    words.removeIf(String::isEmpty);
    if (words.size() > 1 && words.get(0).equals("#")) {
      words.set(0, words.remove(0) + " " + words.get(0));
    }
    return words;
  }

  /** Also undoes {@code ="007"}, with which an export keeps Excel from changing a cell. */
  static String trim(String cell) {
    String text = cell.replace('\u00A0', ' ').replace('\u202F', ' ').replace("\u200B", "").strip();
    return text.length() > 2 && text.startsWith("=\"") && text.endsWith("\"")
        ? text.substring(2, text.length() - 1)
        : text;
  }
}
