package dev.soar.files.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Outcome;
import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.serde.internal.JsonReader;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads an export of outcomes: JSON Lines, or CSV as written or as a spreadsheet saved it again.
 */
public final class OutcomeFile {
  /** What an evaluation uses. A spreadsheet may do as it likes with the rest. */
  private static final List<String> COLUMNS =
      List.of(
          "experiment",
          "result",
          "arm",
          "value",
          "decisionId",
          "round",
          "probability",
          "reason",
          "choices",
          "eligibleArms",
          "unit");

  private static final int HEADER_LINES = 50;

  private final Path file;
  private final Selection selection;
  private final Consumer<Outcome> handler;
  private final Map<String, Integer> columns = new HashMap<>();
  private final Set<String> arms = new HashSet<>();
  private final Set<String> sources = new HashSet<>();
  private long rewards;

  private OutcomeFile(Path file, Selection selection, Consumer<Outcome> handler) {
    this.file = file;
    this.selection = selection;
    this.handler = handler;
  }

  /** Whether the file starts as an export does, and not as a table of the user's own. */
  public static boolean isOne(Path file, ReadOptions options) {
    byte[] bytes = TextFile.bytes(file);
    if (Workbook.isOne(bytes)) {
      return false;
    }
    String text = TextFile.text(file, bytes, options.quietlyWith(Flags.NONE));
    return text.lines()
        .limit(HEADER_LINES)
        .map(Sheet::word)
        .anyMatch(line -> Stream.of("experiment", "result", "decisionid").allMatch(line::contains));
  }

  /**
   * Hands over one experiment's outcomes, or all, and fails if there are none. From CSV, only the
   * fields that an evaluation uses are set.
   */
  public static void read(
      Path file, ReadOptions options, @Nullable String experiment, Consumer<Outcome> handler) {
    String text = TextFile.read(file, options);
    OutcomeFile reader = new OutcomeFile(file, new Selection(experiment), handler);
    if (text.stripLeading().startsWith("{")) {
      reader.readJsonLines(text);
    } else {
      reader.readSheet(Sheet.parse(file, text).withoutComments(), options);
    }
    reader.selection.requireAny(file.toString());
    options.note(
        file,
        "read %s from \"arm\"; %s from \"source\"; %s from \"value\""
            .formatted(
                Ratings.counted(reader.arms.size(), "arm"),
                Ratings.counted(reader.sources.size(), "source"),
                Ratings.counted(reader.rewards, "reward")));
  }

  private void readJsonLines(String text) {
    Iterator<String> lines = text.lines().iterator();
    for (long number = 1; lines.hasNext(); number++) {
      String line = lines.next();
      if (!line.isBlank()) {
        take(number, () -> JsonReader.read(Outcome.class, CellText.parse(line)));
      }
    }
  }

  private void readSheet(Sheet sheet, ReadOptions options) {
    Line header =
        sheet.top().stream()
            .min(Comparator.comparingInt(line -> missing(line).size()))
            .orElseThrow(() -> new BadFile(file, "it has no header"));
    if (!missing(header).isEmpty()) {
      throw new BadFile(
          file,
          header.number(),
          "the header lacks %s: give a file that `soar export` wrote"
              .formatted(Names.list(missing(header))));
    }
    List<String> words = header.cells().stream().map(Sheet::word).toList();
    for (String name : COLUMNS) {
      if (words.indexOf(Sheet.word(name)) != words.lastIndexOf(Sheet.word(name))) {
        throw new BadFile(file, header.number(), "two columns are named " + name);
      }
      columns.put(name, words.indexOf(Sheet.word(name)));
    }
    Stream.of("source", "context", "position", "against")
        .forEach(name -> columns.put(name, words.indexOf(name)));
    List<Line> body = sheet.below(header);
    List<Numbers.Cell> fractions =
        body.stream()
            .flatMap(line -> Stream.of(cell(line, "probability"), cell(line, "value")))
            .toList();
    Numbers numbers = Numbers.of(sheet, fractions, options.decimal());
    for (Line line : body) {
      take(line.number(), () -> outcome(line, numbers));
    }
  }

  private static List<String> missing(Line header) {
    List<String> words = header.cells().stream().map(Sheet::word).toList();
    return COLUMNS.stream().filter(name -> !words.contains(Sheet.word(name))).toList();
  }

  private void take(long line, Supplier<Outcome> reading) {
    try {
      Outcome outcome = reading.get();
      if (selection.takes(outcome.getExperiment())) {
        handler.accept(outcome);
        arms.add(outcome.getArm());
        sources.add(outcome.getSource());
        rewards += outcome.getValue() == null ? 0 : 1;
      }
    } catch (BadFile placed) {
      throw placed;
    } catch (IllegalArgumentException bad) {
      throw new BadFile(file, line, String.valueOf(bad.getMessage()));
    }
  }

  private Outcome outcome(Line line, Numbers numbers) {
    Outcome outcome = new Outcome();
    outcome.setExperiment(text(line, "experiment"));
    outcome.setResult(text(line, "result").toLowerCase(Locale.ROOT));
    outcome.setArm(text(line, "arm"));
    outcome.setSource(
        columns.getOrDefault("source", -1) < 0 ? Ratings.UNNAMED : text(line, "source"));
    outcome.setDecisionId(text(line, "decisionId"));
    outcome.setReason(text(line, "reason"));
    outcome.setUnit(text(line, "unit").isEmpty() ? null : text(line, "unit"));
    outcome.setValue(number(line, "value", numbers));
    outcome.setProbability(number(line, "probability", numbers));
    outcome.setRound(whole(line, "round", numbers));
    Long choices = whole(line, "choices", numbers);
    outcome.setChoices(choices == null ? null : (int) Math.min(choices, Integer.MAX_VALUE));
    outcome.setContext(optional(line, "context"));
    outcome.setAgainst(optional(line, "against"));
    outcome.setPosition(
        optional(line, "position") == null
            ? null
            : Math.toIntExact(Objects.requireNonNullElse(whole(line, "position", numbers), 1L)));
    outcome.setEligibleArms(armList(cell(line, "eligibleArms").text()));
    return outcome;
  }

  /** A cell of eligible arms, or null for an empty one. */
  static @Nullable List<String> armList(String cell) {
    if (Numbers.isMissing(cell)) {
      return null;
    }
    if (!cell.startsWith("[")) {
      throw new IllegalArgumentException("eligibleArms must be a JSON list, such as [\"a\",\"b\"]");
    }
    return CellText.parse(cell).valueStream().map(JsonNode::asText).toList();
  }

  private @Nullable String optional(Line line, String column) {
    return columns.getOrDefault(column, -1) < 0 || Numbers.isMissing(text(line, column))
        ? null
        : text(line, column);
  }

  private String text(Line line, String column) {
    return CellText.unguard(cell(line, column).text());
  }

  private @Nullable Double number(Line line, String column, Numbers numbers) {
    Numbers.Cell cell = cell(line, column);
    return Numbers.isMissing(cell.text()) ? null : numbers.read(cell);
  }

  private @Nullable Long whole(Line line, String column, Numbers numbers) {
    Double number = number(line, column, numbers);
    if (number != null && (number != Math.rint(number) || number < 1)) {
      throw new IllegalArgumentException(
          column + " must be a whole number from 1, but is " + number);
    }
    return number == null ? null : number.longValue();
  }

  private Numbers.Cell cell(Line line, String column) {
    return new Numbers.Cell(line.number(), line.cell(Objects.requireNonNull(columns.get(column))));
  }
}
