package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a column of ratings can hold, and the headings that say so. */
enum Role {
  ARM("movie", "film", "item", "variant", "option", "video", "stimulus", "product"),
  SOURCE(
      "user", "rater", "sensor", "annotator", "worker", "judge", "viewer", "reviewer", "channel"),
  REWARD("rating", "score", "value", "reading");

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<String> synonyms;

  Role(String... synonyms) {
    this.synonyms = Set.of(synonyms);
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  String flag() {
    return "--" + word() + "-column";
  }

  /** The columns that may have this role: the named one, else its own word, else a synonym. */
  List<Integer> candidates(Line header, ReadOptions options) {
    String named = named(options);
    if (named != null) {
      List<Integer> exact = columns(header, named::equalsIgnoreCase);
      return exact.isEmpty()
          ? columns(header, it -> Sheet.word(it).equals(Sheet.word(named)))
          : exact;
    }
    List<Integer> own = columns(header, it -> Sheet.word(it).equals(word()));
    return own.isEmpty() ? columns(header, it -> !claimed(it, options) && suggestedBy(it)) : own;
  }

  /** The one column with this role, or -1. */
  int column(Sheet sheet, Line header, ReadOptions options) {
    List<Integer> found = candidates(header, options);
    if (found.size() > 1) {
      throw new BadFile(
          sheet.file(),
          header.number(),
          "more than one column could be the %s (%s): name one with %s"
              .formatted(word(), Names.list(found.stream().map(header::cell).toList()), flag()));
    }
    return found.isEmpty() ? -1 : found.get(0);
  }

  @Nullable String named(ReadOptions options) {
    return switch (this) {
      case ARM -> options.armColumn();
      case SOURCE -> options.sourceColumn();
      case REWARD -> options.rewardColumn();
    };
  }

  private boolean suggestedBy(String heading) {
    String stem = Sheet.word(heading).replaceFirst("(id|name)$", "");
    return stem.equals(word()) || synonyms.contains(stem);
  }

  private static boolean claimed(String heading, ReadOptions options) {
    return List.of(values()).stream()
        .anyMatch(role -> heading.equalsIgnoreCase(role.named(options)));
  }

  private static List<Integer> columns(Line header, Predicate<String> heading) {
    return IntStream.range(0, header.end())
        .filter(column -> !header.cell(column).isEmpty() && heading.test(header.cell(column)))
        .boxed()
        .toList();
  }
}
