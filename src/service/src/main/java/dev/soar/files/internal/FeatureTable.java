package dev.soar.files.internal;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.model.internal.Features;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table with a header, whose rows are contexts apart from a few named columns. A column holds
 * numbers if nearly all its cells do, unless they are ids or quoted in JSON, and otherwise text. A
 * cell may also hold a JSON list or object.
 */
final class FeatureTable {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * The share of a column's cells that may be something else, and count as missing, if the rest are
   * numbers.
   */
  private static final double STRAY_SHARE = 0.02;

  /** A code such as 007, or a yes or a no, is text even though it could be read as a number. */
  private static final Pattern CODE = Pattern.compile("0\\d+|\\D*");

  private static final Pattern WHEN =
      Pattern.compile(
          "(event|request|decision)?(time|timestamp|date)|(created|decided|logged|served|shown)?at");

  final Path file;
  final List<Line> rows;
  private final Sheet sheet;
  private final Set<Integer> quoted;
  private final Line header;
  private final ReadOptions options;

  /**
   * Takes the header to be the first line of which the test holds, or else the first line of all.
   */
  FeatureTable(Path file, ReadOptions options, Predicate<List<String>> isHeader) {
    this.file = file;
    this.options = options;
    JsonLines.Typed read = sheetOf(file, options);
    sheet = read.sheet();
    quoted = read.quoted();
    header =
        sheet.top().stream()
            .map(Line::uncommented)
            .filter(line -> isHeader.test(line.cells()))
            .findFirst()
            .orElse(sheet.lines().get(0));
    rows = sheet.withoutComments().below(header);
  }

  List<String> titles() {
    return header.cells().subList(0, header.end());
  }

  /**
   * The column with this title, or else with one that differs only in case and punctuation; or -1.
   */
  static int find(List<String> titles, String name) {
    return titles.contains(name) || Sheet.word(name).isEmpty()
        ? titles.indexOf(name)
        : titles.stream().map(Sheet::word).toList().indexOf(Sheet.word(name));
  }

  /** The same, or a refusal that says what named it. */
  int column(String name, String namedBy) {
    int found = find(titles(), name);
    if (found < 0) {
      throw error(
          "%s is %s, which is no column (columns: %s)"
              .formatted(namedBy, Names.quote(name), Names.list(titles())));
    }
    if (titles().lastIndexOf(titles().get(found)) != found) {
      throw error("more than one column is headed " + Names.quote(name));
    }
    return found;
  }

  BadFile error(String cause) {
    return new BadFile(file, header.number(), cause);
  }

  /** A column of names, in which no cell may be empty. */
  List<String> names(int column) {
    return rows.stream()
        .map(
            row -> {
              try {
                String name = CellText.unguard(row.cell(column));
                Names.check(titles().get(column), name);
                return name.intern();
              } catch (IllegalArgumentException bad) {
                throw new BadFile(file, row.number(), String.valueOf(bad.getMessage()));
              }
            })
        .toList();
  }

  /** A column of numbers, with NaN for those that are missing. */
  double[] numbers(int column) {
    List<Numbers.Cell> cells = cells(column);
    Numbers numbers = Numbers.of(sheet, cells, options.decimal());
    return cells.stream()
        .mapToDouble(cell -> Numbers.isMissing(cell.text()) ? Double.NaN : numbers.read(cell))
        .toArray();
  }

  List<Integer> asWritten() {
    return IntStream.range(0, rows.size()).boxed().toList();
  }

  /** The rows' numbers, in an order that is random but the same however the file was sorted. */
  List<Integer> shuffled() {
    List<String> texts = rows.stream().map(row -> String.join("\t", row.cells())).toList();
    List<Integer> order = new ArrayList<>(asWritten());
    order.sort(Comparator.comparing(texts::get));
    Collections.shuffle(order, new Random(order.size()));
    return order;
  }

  /**
   * The rows' numbers by the first column of dates whose heading says only when, if there is one.
   * Rows of one time are shuffled. Under another heading, a date may be a birthday or a last order.
   */
  Optional<List<Integer>> inOrderOfTime(Set<Integer> except) {
    return IntStream.range(0, titles().size())
        .filter(column -> !except.contains(column) && saysWhen(titles().get(column)))
        .mapToObj(column -> rows.stream().map(row -> row.cell(column)).toList())
        .flatMap(cells -> Times.millis(cells).stream())
        .findFirst()
        .map(
            times ->
                shuffled().stream().sorted(Comparator.comparingLong(row -> times[row])).toList());
  }

  private static boolean saysWhen(String title) {
    Heading heading = Heading.of(title);
    return heading.saysOnly(Vocabulary.TIME) || WHEN.matcher(heading.word()).matches();
  }

  /** Each row's context, from all the columns that have a title but these. */
  List<Features> contexts(Set<Integer> except) {
    if (rows.isEmpty()) {
      throw new BadFile(file, "it has a header, but no rows");
    }
    Map<String, IntFunction<@Nullable Object>> fields = new LinkedHashMap<>();
    for (int column = 0; column < titles().size(); column++) {
      String title = titles().get(column);
      if (!except.contains(column)
          && !title.isEmpty()
          && fields.put(title, valuesOf(column)) != null) {
        throw error("more than one column is headed " + Names.quote(title));
      }
    }
    options.note(
        file,
        "read %s, with %s as the context"
            .formatted(
                Ratings.counted(rows.size(), "row"),
                fields.isEmpty() ? "nothing" : Names.list(fields.keySet())));
    return IntStream.range(0, rows.size()).mapToObj(row -> context(fields, row)).toList();
  }

  private Features context(Map<String, IntFunction<@Nullable Object>> fields, int row) {
    Map<String, Object> context = new HashMap<>();
    fields.forEach(
        (name, values) ->
            Optional.ofNullable(values.apply(row)).ifPresent(value -> context.put(name, value)));
    try {
      return Features.of(context);
    } catch (Features.TooLarge limit) {
      throw new BadFile(file, rows.get(row).number(), "its context " + limit.getMessage());
    }
  }

  private IntFunction<@Nullable Object> valuesOf(int column) {
    List<Numbers.Cell> cells = cells(column);
    List<Numbers.Cell> filled =
        cells.stream().filter(cell -> !Numbers.isMissing(cell.text())).toList();
    List<Numbers.Cell> strays = filled.stream().filter(cell -> !isNumber(cell.text())).toList();
    // A request would have these as text, and what is learned here must apply to it.
    boolean named =
        quoted.contains(column)
            || (sheet.separator() != Sheet.KEYED && Heading.of(titles().get(column)).endsInId());
    if (named || filled.isEmpty() || strays.size() > STRAY_SHARE * filled.size()) {
      return row -> text(cells.get(row).text());
    }
    if (!strays.isEmpty()) {
      options.note(
          file,
          "took %s of the numbers in %s as missing, the first on line %d"
              .formatted(strays.size(), Names.quote(titles().get(column)), strays.get(0).line()));
    }
    Numbers numbers = Numbers.of(sheet, filled, options.decimal());
    return row -> isNumber(cells.get(row).text()) ? numbers.read(cells.get(row)) : null;
  }

  private static boolean isNumber(String cell) {
    return !CODE.matcher(cell).matches() && Numbers.isNumber(cell);
  }

  private static @Nullable Object text(String cell) {
    try {
      return cell.startsWith("[") || cell.startsWith("{")
          ? JSON.readValue(cell, Object.class)
          : cell.isEmpty() ? null : cell;
    } catch (IOException notJson) {
      return cell;
    }
  }

  private List<Numbers.Cell> cells(int column) {
    return rows.stream().map(row -> new Numbers.Cell(row.number(), row.cell(column))).toList();
  }

  private static JsonLines.Typed sheetOf(Path file, ReadOptions options) {
    byte[] bytes = TextFile.bytes(file);
    if (Workbook.isOne(bytes)) {
      Map<String, Sheet> sheets = Workbook.sheets(file, bytes, options);
      if (sheets.size() != 1) {
        throw new BadFile(
            file, "it has %d sheets: save the one with the table as CSV".formatted(sheets.size()));
      }
      return new JsonLines.Typed(sheets.values().iterator().next(), Set.of());
    }
    String text = TextFile.text(file, bytes, options);
    JsonLines.Typed read =
        text.stripLeading().matches("(?s)(\\[\\s*)?\\{.*")
            ? JsonLines.withLists(file, text)
            : new JsonLines.Typed(Sheet.parse(file, text), Set.of());
    if (read.sheet().lines().isEmpty()) {
      throw new BadFile(file, "it is empty");
    }
    return read;
  }
}
