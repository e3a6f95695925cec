package dev.soar.files.internal;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Names;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Knows one name in its several spellings: in any case and Unicode form, and 7 as 7.0. */
final class Spellings {
  private static final Pattern WHOLE_AS_FLOAT = Pattern.compile("^(-?\\d+)[.,]0+$");

  private Spellings() {}

  /** The ratings with each name as it was first spelt, and a note on any that were not. */
  static Ratings merged(Ratings ratings, ReadOptions options) {
    if (options.flags().has(Flag.EXACT_NAMES)) {
      return ratings;
    }
    Map<String, String> arms = merges(ratings, Rating::arm, "arm", options);
    Map<String, String> sources = merges(ratings, Rating::source, "source", options);
    return ratings.with(
        ratings.rows().stream()
            .map(
                it ->
                    it.named(
                        arm -> arms.getOrDefault(arm, arm),
                        sources.getOrDefault(it.source(), it.source())))
            .toList());
  }

  /**
   * The ratings with each name as the experiment spells it. A table that names no source, or no
   * arm, is taken to be about the experiment's only one.
   */
  static Ratings fitted(Ratings ratings, Definition definition) {
    Known arms = new Known(ratings.file(), definition, "arm", definition.arms());
    Known sources = new Known(ratings.file(), definition, "source", definition.sources());
    return ratings.with(
        ratings.rows().stream()
            .map(it -> it.named(arm -> arms.match(arm, it), sources.match(it.source(), it)))
            .toList());
  }

  private static Map<String, String> merges(
      Ratings ratings, Function<Rating, String> name, String noun, ReadOptions options) {
    Map<String, String> merges = new LinkedHashMap<>();
    List<String> names =
        ratings.rows().stream().flatMap(Rating::sides).map(name).distinct().toList();
    for (List<String> alike : byFoldedForm(names).values()) {
      String kept =
          alike.stream()
              .filter(it -> !WHOLE_AS_FLOAT.matcher(it).matches())
              .findFirst()
              .orElse(alike.get(0));
      alike.stream().filter(it -> !it.equals(kept)).forEach(it -> merges.put(it, kept));
    }
    if (!merges.isEmpty()) {
      List<String> pairs =
          merges.entrySet().stream()
              .map(it -> Names.quote(it.getKey()) + " into " + Names.quote(it.getValue()))
              .toList();
      options.note(
          ratings.file(),
          "merged the %s %s. To keep them apart, give %s"
              .formatted(noun, Names.list(pairs), Flag.EXACT_NAMES));
    }
    return merges;
  }

  private static Map<String, List<String>> byFoldedForm(List<String> names) {
    return names.stream()
        .collect(Collectors.groupingBy(Spellings::folded, LinkedHashMap::new, Collectors.toList()));
  }

  static String folded(String name) {
    return WHOLE_AS_FLOAT
        .matcher(Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT))
        .replaceFirst("$1");
  }

  /** An experiment's names, found in any spelling wherever only one of them could be meant. */
  private static final class Known {
    private final Path file;
    private final Definition definition;
    private final String noun;
    private final List<String> names;
    private final Map<String, List<String>> byFoldedForm;

    Known(Path file, Definition definition, String noun, List<String> names) {
      this.file = file;
      this.definition = definition;
      this.noun = noun;
      this.names = names;
      byFoldedForm = byFoldedForm(names);
    }

    String match(String name, Rating rating) {
      boolean unnamed = name.equals(Ratings.UNNAMED);
      List<String> alike =
          unnamed && names.size() == 1 ? names : byFoldedForm.getOrDefault(folded(name), List.of());
      if (alike.size() == 1 || alike.contains(name)) {
        return alike.size() == 1 ? alike.get(0) : name;
      }
      if (alike.isEmpty() && definition.fleet().discover() && (!unnamed || names.isEmpty())) {
        return name;
      }
      throw new BadFile(
          file,
          rating.line(),
          "%1$s %2$s is not in experiment %3$s (%1$ss: %4$s)"
                  .formatted(
                      noun, Names.quote(name), Names.quote(definition.id()), Names.list(names))
              + (unnamed ? ". Say which with --%1$s NAME or --%1$s-column".formatted(noun) : ""));
    }
  }
}
