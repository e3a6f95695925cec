package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/**
 * Gives each row the name that a workbook shows beside it in a merged cell. The file has it in the
 * top row only, and the library that reads the cells does not tell which are merged.
 */
final class MergedCells {
  private MergedCells() {}

  /** Changes the sheet's lines, and returns how many cells it filled. */
  static long fillDown(Sheet sheet, byte[] workbook, String sheetId)
      throws IOException, XMLStreamException {
    List<Line> lines = sheet.lines();
    if (lines.stream().allMatch(line -> line.filled() == lines.get(0).cells().size())) {
      return 0;
    }
    NavigableMap<Long, Integer> positions = new TreeMap<>();
    IntStream.range(0, lines.size()).forEach(at -> positions.put(lines.get(at).number(), at));
    long filled = 0;
    long visited = 0;
    for (CellRangeAddress range : ranges(workbook, sheetId)) {
      Integer top = positions.get(range.getFirstRow() + 1L);
      int column = range.getFirstColumn();
      String name = top == null ? "" : lines.get(top).cell(column);
      // A merged count or rating would be counted once for each row.
      if (name.isEmpty() || (column > 0 && Numbers.isNumber(name))) {
        continue;
      }
      for (int at :
          positions
              .subMap(range.getFirstRow() + 1L, false, range.getLastRow() + 1L, true)
              .values()) {
        Line line = lines.get(at);
        visited += Math.max(column + 1, line.cells().size());
        sheet.checkSize(0, visited);
        // A row with no number is the rest of a header.
        if (line.cell(column).isEmpty() && line.cells().stream().anyMatch(Numbers::isNumber)) {
          List<String> cells = new ArrayList<>(line.cells());
          cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), ""));
          cells.set(column, name);
          lines.set(at, new Line(line.number(), cells));
          filled++;
        }
      }
    }
    return filled;
  }

  private static List<CellRangeAddress> ranges(byte[] workbook, String sheetId)
      throws IOException, XMLStreamException {
    List<CellRangeAddress> ranges = new ArrayList<>();
    try (ZipFile zip = ZipFile.builder().setByteArray(workbook).get()) {
      List<String> parts = new ArrayList<>();
      forEach(
          zip,
          "xl/_rels/workbook.xml.rels",
          "Relationship",
          link -> {
            if (sheetId.equals(link.getAttributeValue(null, "Id"))) {
              parts.add(link.getAttributeValue(null, "Target"));
            }
          });
      for (String part : parts.stream().limit(1).toList()) {
        forEach(
            zip,
            part.startsWith("/") ? part.substring(1) : "xl/" + part,
            "mergeCell",
            merge -> ranges.add(CellRangeAddress.valueOf(merge.getAttributeValue(null, "ref"))));
      }
    }
    return ranges;
  }

  private static void forEach(
      ZipFile zip, String part, String element, Consumer<XMLStreamReader> action)
      throws IOException, XMLStreamException {
    ZipArchiveEntry entry = zip.getEntry(part);
    if (entry == null) {
      return;
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try (InputStream in = zip.getInputStream(entry)) {
      XMLStreamReader xml = factory.createXMLStreamReader(in);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamReader.START_ELEMENT && xml.getLocalName().equals(element)) {
          action.accept(xml);
        }
      }
    }
  }
}
