package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * Reads an .xlsx file's sheets. A formula gives the value that was saved with it, and is not run.
 */
final class Workbook {
  private static final int MAX_CELL_LENGTH = 32_767;

  /** What a number format shows as it stands: quoted text, colours, conditions and escapes. */
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.|(?i)general");

  private final Path file;
  private final char decimal;
  private long cells;

  private Workbook(Path file, char decimal) {
    this.file = file;
    this.decimal = decimal;
  }

  static boolean isOne(byte[] bytes) {
    return TextFile.startsWith(bytes, 'P', 'K', 3, 4);
  }

  /** The sheet that the user named, or else each visible one that is not empty, by name. */
  static Map<String, Sheet> sheets(Path file, byte[] bytes, ReadOptions options) {
    Workbook reader = new Workbook(file, Objects.requireNonNullElse(options.decimal(), '.'));
    try {
      reader.checkUnpackedSize(bytes);
      try (ReadableWorkbook book =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, false))) {
        return reader.read(book, bytes, options);
      }
    } catch (BadFile explained) {
      throw explained;
    } catch (IOException | XMLStreamException | RuntimeException broken) {
      throw new BadFile(
          file,
          "it is not an .xlsx workbook that can be read: save the sheet as .xlsx or CSV ("
              + Names.quote(String.valueOf(broken.getMessage()))
              + ")");
    }
  }

  /** The sizes that an archive declares may be false, so its bytes are counted. */
  private void checkUnpackedSize(byte[] bytes) throws IOException {
    long left = TextFile.MAX_BYTES;
    byte[] buffer = new byte[1 << 16];
    try (ZipFile zip = ZipFile.builder().setByteArray(bytes).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        try (InputStream part = zip.getInputStream(entry)) {
          for (int read = part.read(buffer); read >= 0; read = part.read(buffer)) {
            left -= read;
            if (left < 0 || entry.getSize() > TextFile.MAX_BYTES) {
              throw new BadFile(file, "unpacked, it is larger than the limit of 256 MiB: split it");
            }
          }
        }
      }
    }
  }

  private Map<String, Sheet> read(ReadableWorkbook book, byte[] bytes, ReadOptions options)
      throws IOException, XMLStreamException {
    String wanted = options.flags().getOr(Flag.SHEET, "");
    Map<String, Sheet> sheets = new LinkedHashMap<>();
    for (var sheet : book.getSheets().toList()) {
      if (wanted.isEmpty()
          ? sheet.getVisibility() == SheetVisibility.VISIBLE
          : sheet.getName().equalsIgnoreCase(wanted)) {
        try (Stream<Row> rows = sheet.openStream()) {
          Sheet read = read(rows.iterator());
          if (!read.lines().isEmpty()) {
            sheets.put(sheet.getName(), read);
            if (MergedCells.fillDown(read, bytes, sheet.getId()) > 0) {
              options.note(
                  file,
                  "filled down the merged cells of the sheet " + Names.quote(sheet.getName()));
            }
          }
        }
      }
    }
    if (sheets.isEmpty()) {
      String names = Names.list(book.getSheets().map(it -> Names.quote(it.getName())).toList());
      throw new BadFile(
          file,
          "it has no sheet %swith any rows (sheets: %s)"
              .formatted(wanted.isEmpty() ? "" : Names.quote(wanted) + " ", names));
    }
    return sheets;
  }

  private Sheet read(Iterator<Row> rows) {
    List<Line> lines = new ArrayList<>();
    Sheet sheet = new Sheet(file, Sheet.CELLS, lines);
    while (rows.hasNext()) {
      Row row = rows.next();
      cells += row.getCellCount();
      sheet.checkSize(lines.size(), cells);
      Line line =
          new Line(
              row.getRowNum(), row.stream().map(cell -> cell == null ? "" : text(cell)).toList());
      if (line.end() > 0) {
        lines.add(line);
      }
    }
    return sheet;
  }

  private String text(Cell cell) {
    Object value = cell.getValue();
    long line = cell.getAddress().getRow() + 1L;
    if (value == null && cell.getFormula() != null && cell.getRawValue() == null) {
      throw new BadFile(
          file,
          line,
          "the formula in %s has no saved value: open the workbook and save it again"
              .formatted(cell.getAddress()));
    }
    if (value instanceof BigDecimal number) {
      if (isDate(cell)) {
        LocalDateTime time = cell.asDate();
        return number.doubleValue() < 1 ? time.toLocalTime().toString() : time.toString();
      }
      // A spreadsheet shows 15 digits, and stores 0.1 + 0.2 with 17.
      BigDecimal shown =
          number.scale() > 0 ? number.round(new MathContext(15)).stripTrailingZeros() : number;
      // With its sign, a percentage is not scaled again under a heading that says percent.
      boolean percent = isPercent(cell) && Math.abs(shown.scale()) < 20;
      shown = percent ? shown.movePointRight(2) : shown;
      return (Math.abs(shown.scale()) < 20 ? shown.toPlainString() : shown.toString())
              .replace('.', decimal)
          + (percent ? "%" : "");
    }
    String text = value == null ? "" : value.toString();
    if (text.length() > MAX_CELL_LENGTH) {
      throw new BadFile(file, line, "a cell is past the limit of 32,767 characters");
    }
    return Sheet.trim(text);
  }

  /**
   * A date is a number with one of the built-in formats 14 to 22 and 45 to 47, or one like them.
   */
  private static boolean isDate(Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    return (id >= 14 && id <= 22)
        || (id >= 45 && id <= 47)
        || LITERAL.matcher(format).replaceAll("").matches("(?is).*[ydh].*");
  }

  /** The built-in formats 9 and 10 are percentages. */
  private static boolean isPercent(Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    return id == 9 || id == 10 || LITERAL.matcher(format).replaceAll("").contains("%");
  }
}
