package dev.soar.files.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import de.siegmar.fastcsv.reader.CsvReader;
import dev.soar.avro.Outcome;
import dev.soar.files.internal.OutcomeWriter.Format;
import dev.soar.simulation.internal.OutcomeLog;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class OutcomeFileTest {
  private static final String HEADER =
      "experiment,result,arm,value,decisionId,round,probability,reason,choices,eligibleArms,unit\n";
  private static final List<String> NAMES =
      List.of(
          "=1+1",
          "+x",
          "-x",
          "@x",
          "'x",
          "'\"x",
          "\"x\"",
          "# x",
          "007",
          "3-4",
          "1e5",
          "TRUE",
          " =x",
          "x ",
          "a\u00A0b",
          "a,b;c",
          "né",
          "42",
          "null");

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void shouldReadBackAnyNameThatItWrote(Format format) throws IOException {
    List<Outcome> read = read(export(format), null);

    assertThat(read)
        .extracting(
            Outcome::getExperiment, Outcome::getArm, Outcome::getUnit, Outcome::getEligibleArms)
        .containsExactlyElementsOf(NAMES.stream().map(it -> tuple(it, it, it, NAMES)).toList());
    assertThat(read)
        .extracting(Outcome::getValue, Outcome::getProbability)
        .containsOnly(tuple(-1.5, 1e-5 / 3));
  }

  @Test
  void shouldWriteNoTextThatASpreadsheetWouldRunOrRewrite() throws IOException {
    List<String> cells = new ArrayList<>();
    CsvReader.builder()
        .ofCsvRecord(Files.readString(export(Format.CSV)))
        .forEach(row -> cells.addAll(row.getFields()));

    assertThat(cells)
        .contains("'=1+1", "'007", "'3-4", "'TRUE", "42", "né", "1970-01-01T00:00:00.001Z")
        .filteredOn(cell -> cell.matches("\\s*[-=+@].*"))
        .containsOnly("-1.5");
  }

  @Test
  void shouldReadWhatAEuropeanSpreadsheetSaved() throws IOException {
    String text =
        "Outcomes\r\n\r\n"
            + HEADER.replace(',', ';').replace("decisionId", "Decision ID")
            + "e;rewarded;né;-1,5;1a-1;1.200;2,50E-01;explore;2;;\r\n;;;;;;;;;;\r\n";
    Path file = Files.writeString(folder.resolve("saved.csv"), text, StandardCharsets.UTF_16);

    assertThat(read(file, "e"))
        .extracting(Outcome::getArm, Outcome::getValue, Outcome::getRound, Outcome::getProbability)
        .containsExactly(tuple("né", -1.5, 1_200L, 0.25));
  }

  @Test
  void shouldNameTheLineAndTheCause() {
    assertRefused("arm,source,reward\na,b,1\n", "line 1: the header lacks experiment");
    assertRefused(HEADER + "e,rewarded,a,x,,1,0.5,,2,,\n", "line 2: \"x\" is not a number");
    assertRefused(HEADER + "e,rewarded,a,1,,1,50,,2,,\n", "line 2: probability must be");
    assertRefused(HEADER + "e,rewarded,a,,,1,0.5,,2,,\n", "line 2: a rewarded outcome needs");
    assertRefused(HEADER + "f,rewarded,a,1,,1,0.5,,2,,\n", "of experiment \"e\" (experiments: f)");
    assertRefused("\n{\"experiment\":\"e\"}\n", "line 2: result");
  }

  private void assertRefused(String text, String why) {
    assertThatThrownBy(
            () ->
                OutcomeFile.read(
                    Files.writeString(folder.resolve("bad.csv"), text),
                    ReadOptions.guessing(note -> {}),
                    "e",
                    new OutcomeLog()::add))
        .hasMessageContaining(why);
  }

  private Path export(Format format) throws IOException {
    Path file = folder.resolve("export");
    try (OutcomeWriter writer = new OutcomeWriter(Files.newBufferedWriter(file), format)) {
      for (String name : NAMES) {
        writer.write(
            Outcome.newBuilder()
                .setExperiment(name)
                .setResult("rewarded")
                .setArm(name)
                .setSource(name)
                .setValue(-1.5)
                .setCount(1)
                .setSettledAt(Instant.ofEpochMilli(1))
                .setProbability(1e-5 / 3)
                .setEligibleArms(NAMES)
                .setRequestId(name)
                .setUnit(name)
                .build());
      }
    }
    return file;
  }

  private static List<Outcome> read(Path file, String experiment) {
    List<Outcome> outcomes = new ArrayList<>();
    OutcomeFile.read(file, ReadOptions.guessing(note -> {}), experiment, outcomes::add);
    return outcomes;
  }
}
