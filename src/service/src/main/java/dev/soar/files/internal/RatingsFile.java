package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads a panel or a log from delimited text, JSON Lines or a workbook. */
public final class RatingsFile {
  /** How many answers to a second question are tried, as each is a reading of the whole file. */
  private static final int FURTHER_ANSWERS = 3;

  private RatingsFile() {}

  /** The ratings, with one spelling for each name. */
  public static Ratings read(Path file, ReadOptions options) {
    return Spellings.merged(asWritten(file, TextFile.bytes(file), options), options);
  }

  /** The ratings with their names as the file has them, for an experiment to match. */
  static Ratings asWritten(Path file, byte[] bytes, ReadOptions options) {
    try {
      return Workbook.isOne(bytes)
          ? fromWorkbook(file, bytes, options)
          : fromText(file, TextFile.text(file, bytes, options), options);
    } catch (OutOfMemoryError full) {
      throw new BadFile(file, "it does not fit in memory: split it, or raise -Xmx in JAVA_OPTS");
    }
  }

  private static Ratings fromText(Path file, String text, ReadOptions options) {
    boolean json = JsonLines.isTable(file, text);
    if (!json && Document.isDocument(file, text)) {
      throw new BadFile(file, "it is a scenario or a definition, and not a table of ratings");
    }
    return fromSheet(json ? JsonLines.parse(file, text) : Sheet.parse(file, text), options);
  }

  /** Of several sheets, the one that holds ratings is read, and otherwise the user is asked. */
  private static Ratings fromWorkbook(Path file, byte[] bytes, ReadOptions options) {
    Map<String, Sheet> sheets = Workbook.sheets(file, bytes, options);
    if (sheets.size() == 1) {
      return fromSheet(sheets.values().iterator().next(), options);
    }
    Map<Flags, String> readable = new LinkedHashMap<>();
    sheets.forEach(
        (name, sheet) -> {
          Flags flag = Flags.NONE.with(Flag.SHEET, name);
          try {
            readable.put(flag, lay(sheet, options.quietlyWith(flag)).describe());
          } catch (UnclearFile unclear) {
            readable.put(flag, "a table that needs more flags");
          } catch (BadFile noTable) {
            if (sheet.lines().stream()
                .flatMap(line -> line.cells().stream())
                .anyMatch(Numbers::isNumber)) {
              readable.put(flag, "a sheet with a fault");
            }
          }
        });
    if (readable.size() > 1) {
      throw question(file + ": more than one sheet could hold the ratings", readable);
    }
    String first = sheets.keySet().iterator().next();
    String name =
        readable.keySet().stream().findFirst().orElse(Flags.NONE).getOr(Flag.SHEET, first);
    options.note(
        file,
        "read the sheet %s, and passed over the others (see %s)"
            .formatted(Names.quote(name), Flag.SHEET));
    return fromSheet(Objects.requireNonNull(sheets.get(name)), options);
  }

  /** A question offers only flags that were tried, each with what it gave. */
  private static Ratings fromSheet(Sheet sheet, ReadOptions options) {
    try {
      return lay(sheet, options);
    } catch (UnclearFile unclear) {
      Map<Flags, String> working = new LinkedHashMap<>();
      List<BadFile> faults = new ArrayList<>();
      List<Flags> further = new ArrayList<>();
      for (Flags answer : unclear.answers()) {
        List<Flags> next = attempt(sheet, options, answer, working, faults);
        if (answer.has(Flag.WHERE)) {
          next.forEach(it -> attempt(sheet, options, it, working, faults));
        } else {
          further.addAll(next);
        }
      }
      if (working.isEmpty()) {
        further.forEach(it -> attempt(sheet, options, it, working, faults));
      }
      if (working.isEmpty()) {
        throw faults.stream()
            .findFirst()
            .orElseGet(
                () ->
                    new BadFile(
                        "%s. Name the columns with %s, %s and %s"
                            .formatted(
                                sentence(unclear),
                                Flag.ARM_COLUMN,
                                Flag.SOURCE_COLUMN,
                                Flag.REWARD_COLUMN)
                            .replace("?.", "?")));
      }
      throw question(sentence(unclear), working);
    }
  }

  /**
   * Records what an answer gives. If that is another question, returns the first answers to both.
   */
  private static List<Flags> attempt(
      Sheet sheet,
      ReadOptions options,
      Flags answer,
      Map<Flags, String> working,
      List<BadFile> faults) {
    try {
      String gives = lay(sheet, options.quietlyWith(answer)).describe();
      if (!working.containsValue(gives)) {
        working.put(answer, gives);
      }
    } catch (UnclearFile again) {
      return again.answers().stream().limit(FURTHER_ANSWERS).map(answer::and).toList();
    } catch (BadFile fault) {
      faults.add(fault);
    }
    return List.of();
  }

  private static Ratings lay(Sheet sheet, ReadOptions options) {
    return Layouts.read(new Table(Reports.plain(sheet), options))
        .where(options.flags().all(Flag.WHERE));
  }

  private static String sentence(UnclearFile unclear) {
    return String.valueOf(unclear.getMessage());
  }

  private static UnclearFile question(String doubt, Map<Flags, String> answers) {
    StringBuilder text = new StringBuilder(doubt.replaceAll("\\p{Cc}+", " "));
    text.append(doubt.endsWith("?") ? "" : ".").append(" Add the flags for what is meant:");
    answers.forEach(
        (flags, gives) ->
            text.append("\n  ")
                .append(flags.toString().replaceAll("\\p{Cc}", "?"))
                .append("\n      ")
                .append(gives));
    return new UnclearFile(text.toString(), List.copyOf(answers.keySet()));
  }
}
