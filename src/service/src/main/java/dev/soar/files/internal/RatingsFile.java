package dev.soar.files.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Numbers.Cell;
import dev.soar.files.internal.Sheet.Line;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a panel or a log: a row for each rating, or a row for each arm and a column per rater. */
public final class RatingsFile {
  /** One rating, and the line that gave it. */
  public record Rating(long line, String arm, String source, double reward) {}

  /** A rating whose number has yet to be read. */
  record Entry(String arm, String source, Cell reward) {}

  private RatingsFile() {}

  public static List<Rating> read(Path file, ReadOptions options) {
    return parse(file, TextFile.read(file, options), options);
  }

  static List<Rating> parse(Path file, String text, ReadOptions options) {
    Sheet sheet = Sheet.parse(file, text);
    Optional<Line> header =
        sheet.top().stream()
            .filter(line -> !options.wide() && !Role.ARM.candidates(line, options).isEmpty())
            .filter(line -> !Role.REWARD.candidates(line, options).isEmpty())
            .findFirst();
    List<Entry> entries =
        header.isPresent()
            ? longLayout(sheet, header.get(), options)
            : WideLayout.entries(sheet, options);
    List<Entry> present =
        entries.stream().filter(it -> !Numbers.isMissing(it.reward.text())).toList();
    if (present.isEmpty()) {
      throw new BadFile(file, "it has a header, but no ratings");
    }
    Numbers numbers =
        Numbers.of(sheet, present.stream().map(Entry::reward).toList(), options.decimal());
    List<Rating> ratings = new ArrayList<>(present.size());
    for (Entry entry : present) {
      long line = entry.reward.line();
      ratings.add(
          new Rating(
              line,
              name(file, line, "the arm", entry.arm),
              name(file, line, "the source", entry.source),
              numbers.read(entry.reward)));
    }
    entries.stream()
        .filter(it -> Numbers.isMissing(it.reward.text()))
        .findFirst()
        .ifPresent(
            first ->
                options
                    .notes()
                    .accept(
                        "%s: passed over %d with no rating, the first on line %d"
                            .formatted(
                                file, entries.size() - present.size(), first.reward.line())));
    return ratings;
  }

  /**
   * The ratings, once each is known to name one of the experiment's arms and sources. A file with
   * no source column is taken to be from the experiment's only source.
   */
  static List<Rating> fitted(Path file, List<Rating> ratings, Definition definition) {
    Known arms = new Known(definition.arms());
    Known sources = new Known(definition.sources());
    List<Rating> fitted = new ArrayList<>(ratings.size());
    for (Rating rating : ratings) {
      boolean unnamed =
          definition.sources().size() == 1 && rating.source.equals(Definition.DEFAULT_SOURCE);
      String arm = arms.match(rating.arm);
      String source = unnamed ? definition.sources().get(0) : sources.match(rating.source);
      if (arm == null) {
        throw stranger(file, rating, "arm", rating.arm, definition.arms(), definition);
      }
      if (source == null) {
        throw stranger(file, rating, "source", rating.source, definition.sources(), definition);
      }
      fitted.add(new Rating(rating.line, arm, source, rating.reward));
    }
    return fitted;
  }

  /** Names, found in any case and Unicode form wherever only one of them could be meant. */
  private record Known(Map<String, List<String>> byFoldedForm) {
    Known(List<String> names) {
      this(names.stream().collect(Collectors.groupingBy(Known::folded)));
    }

    @Nullable String match(String name) {
      List<String> alike = byFoldedForm.getOrDefault(folded(name), List.of());
      return alike.size() == 1 ? alike.get(0) : alike.contains(name) ? name : null;
    }

    private static String folded(String name) {
      return Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
    }
  }

  private static BadFile stranger(
      Path file,
      Rating rating,
      String noun,
      String name,
      List<String> known,
      Definition definition) {
    return new BadFile(
        file,
        rating.line,
        "%s %s is not in experiment %s (%ss: %s)"
            .formatted(
                noun, Names.quote(name), Names.quote(definition.id()), noun, Names.list(known)));
  }

  private static List<Entry> longLayout(Sheet sheet, Line header, ReadOptions options) {
    int arm = Role.ARM.column(sheet, header, options);
    int reward = Role.REWARD.column(sheet, header, options);
    int source = Role.SOURCE.column(sheet, header, options);
    boolean oneSource =
        options.sourceColumn() == null
            ? header.filled() == 2
            : options.sourceColumn().equals(ReadOptions.NO_COLUMN);
    if (source < 0 && !oneSource) {
      throw new BadFile(
          sheet.file(),
          header.number(),
          "which column is the source (columns: %s)? Name it with %s, or give %s there for one source"
              .formatted(Names.list(header.cells()), Role.SOURCE.flag(), ReadOptions.NO_COLUMN));
    }
    if (arm == reward || arm == source || source == reward) {
      throw new BadFile(
          sheet.file(), header.number(), "the arm, source and reward need a column each");
    }
    // A rating names both its arm and its source, so a film called Total is still read.
    Predicate<Line> footer =
        line ->
            line.cells().stream().anyMatch(Sheet::headsSummary)
                && (line.cell(arm).isEmpty() || (source >= 0 && line.cell(source).isEmpty()));
    return sheet.withoutFooter(sheet.below(header), footer, options).stream()
        .map(
            line ->
                new Entry(
                    line.cell(arm),
                    source < 0 ? Definition.DEFAULT_SOURCE : line.cell(source),
                    new Cell(line.number(), line.cell(reward))))
        .toList();
  }

  private static String name(Path file, long line, String role, String name) {
    try {
      Names.check(role, name);
      return name;
    } catch (IllegalArgumentException bad) {
      throw new BadFile(file, line, String.valueOf(bad.getMessage()));
    }
  }
}
