package dev.soar.files.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  @Test
  void shouldReadTheOneSheetOfRatingsInTheOrderOfItsDates() throws IOException {
    Path file =
        workbook(
            book -> {
              book.newWorksheet("About").value(0, 0, "Read by the gate");
              Worksheet log = book.newWorksheet("Log");
              log.value(0, 0, "when");
              log.value(0, 1, "depth");
              for (int row = 1; row <= 2; row++) {
                log.value(row, 0, LocalDateTime.of(2024, 10, 11 - row, 13, 0));
                log.style(row, 0).format("dd/mm/yyyy hh:mm").set();
                log.value(row, 1, row + 0.125);
              }
            });

    assertThat(read(file, Flags.NONE).rows())
        .extracting(Rating::reward)
        .containsExactly(2.125, 1.125);
    assertThat(notes).anyMatch(note -> note.contains("the sheet \"Log\""));
  }

  @Test
  void shouldFillDownMergedNamesAndScaleAPercentageOnce() throws IOException {
    Path file =
        workbook(
            book -> {
              Worksheet sheet = book.newWorksheet("S");
              sheet.value(0, 0, "variant");
              sheet.value(0, 1, "visitors");
              sheet.value(0, 2, "Conversion rate (%)");
              sheet.value(1, 0, "a");
              sheet.range(1, 0, 2, 0).merge();
              for (int row = 1; row <= 2; row++) {
                sheet.value(row, 1, 1_000);
                sheet.value(row, 2, 0.008 * row);
                sheet.style(row, 2).format("0.0%").set();
              }
            });

    assertThat(read(file, Flags.NONE).rows())
        .extracting(Rating::arm, Rating::reward)
        .containsExactly(tuple("a", 0.008), tuple("a", 0.016));
  }

  @Test
  void shouldAskWhichOfTwoSheetsIsMeant() throws IOException {
    Path file =
        workbook(
            book -> List.of("May", "June").forEach(name -> rating(book.newWorksheet(name), name)));

    assertThatThrownBy(() -> read(file, Flags.NONE))
        .hasMessageContainingAll("--sheet May", "--sheet June");
    assertThat(read(file, Flags.NONE.with(Flag.SHEET, "June")).rows())
        .extracting(Rating::arm)
        .containsExactly("June");
  }

  @Test
  void shouldRefuseAFormulaThatWasNeverWorkedOut() throws IOException {
    Path file = workbook(book -> rating(book.newWorksheet("S"), "a").formula(1, 1, "1+1"));

    assertThatThrownBy(() -> read(file, Flags.NONE)).hasMessageContaining("B2 has no saved value");
  }

  @Test
  void shouldRefuseASmallFileOfTooManyCells() throws IOException {
    Path file = folder.resolve("wide.jsonl");
    Files.write(file, IntStream.range(0, 8_000).mapToObj(key -> "{\"k" + key + "\":1}").toList());

    assertThatThrownBy(() -> read(file, Flags.NONE)).hasMessageContaining("50,000,000 cells");
  }

  @Test
  void shouldRefuseAWorkbookThatUnpacksPastTheLimit() throws IOException {
    Path file = folder.resolve("large.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.setLevel(Deflater.BEST_SPEED);
      zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      byte[] mebibyte = new byte[1 << 20];
      for (int written = 0; written <= 256; written++) {
        zip.write(mebibyte);
      }
    }

    assertThatThrownBy(() -> read(file, Flags.NONE)).hasMessageContaining("limit of 256 MiB");
  }

  private static Worksheet rating(Worksheet sheet, String arm) {
    sheet.value(0, 0, "arm");
    sheet.value(0, 1, "reward");
    sheet.value(1, 0, arm);
    sheet.value(1, 1, 5);
    return sheet;
  }

  private Path workbook(Consumer<org.dhatim.fastexcel.Workbook> content) throws IOException {
    Path file = folder.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(file);
        var book = new org.dhatim.fastexcel.Workbook(out, "test", "1.0")) {
      content.accept(book);
    }
    return file;
  }

  private Ratings read(Path file, Flags flags) {
    return RatingsFile.read(file, new ReadOptions(null, null, flags, notes::add));
  }
}
