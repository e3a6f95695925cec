package dev.soar.files.internal;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What the text above a column, or at the start of a row, says of it.
 *
 * @param word the text without its case, punctuation or unit
 * @param words the same, split at punctuation and changes of case
 * @param stem the word without an ending such as that of {@code userId} or {@code listener_no}
 */
record Heading(String word, List<String> words, String stem) {
  private static final int MAX_LENGTH = 1_000;
  private static final Pattern UNIT = Pattern.compile("\\(.*\\)|\\[.*]");
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})|(?<=\\p{L})(?=\\p{N})");
  private static final Pattern ID_ENDING =
      Pattern.compile("(?<=.)(id|name|no|nr|num|number|code|key|ref)$");
  private static final Vocabulary[] STATISTICS = {
    Vocabulary.STATISTIC,
    Vocabulary.MEAN,
    Vocabulary.VARIANCE,
    Vocabulary.DEVIATION,
    Vocabulary.STANDARD_ERROR,
    Vocabulary.COUNT
  };

  static Heading of(String text) {
    String bare =
        UNIT.matcher(text.substring(0, Math.min(text.length(), MAX_LENGTH))).replaceAll(" ");
    List<String> words =
        BETWEEN_WORDS
            .splitAsStream(bare)
            .filter(word -> !word.isEmpty())
            .map(word -> word.toLowerCase(Locale.ROOT))
            .toList();
    String word = String.join("", words);
    return new Heading(word, words, ID_ENDING.matcher(word).replaceFirst(""));
  }

  boolean namesAnId() {
    return endsInId() || (word.endsWith("id") && Vocabulary.anyHas(stem(), Vocabulary.values()));
  }

  /** Whether its last word, and not just its last letters, says that it is an id. */
  boolean endsInId() {
    return words.size() > 1
        && ID_ENDING
            .matcher("_" + words.get(words.size() - 1))
            .results()
            .anyMatch(it -> it.start() == 1);
  }

  /** Whether the whole heading is one of these words. */
  boolean is(Vocabulary... vocabularies) {
    return Vocabulary.anyHas(word, vocabularies) || Vocabulary.anyHas(stem(), vocabularies);
  }

  boolean mentions(Vocabulary... vocabularies) {
    return Vocabulary.anyHas(word, vocabularies)
        || words.stream().anyMatch(it -> Vocabulary.anyHas(it, vocabularies));
  }

  /** Whether it has one of these words and only filler: "Average score", and not "Mean Girls". */
  boolean saysOnly(Vocabulary... vocabularies) {
    return Vocabulary.anyHas(word, vocabularies)
        || (mentions(vocabularies)
            && words.stream()
                .allMatch(it -> Vocabulary.anyHas(it, vocabularies) || Vocabulary.FILLER.has(it)));
  }

  boolean isStatistic() {
    return saysOnly(STATISTICS);
  }

  /** Whether it names a number of readings, as "n", "visitors" and "Number of votes" do. */
  boolean isCount() {
    return mentions(Vocabulary.COUNT, Vocabulary.TRIALS)
        && saysOnly(
            Vocabulary.COUNT, Vocabulary.TRIALS, Vocabulary.ATTRIBUTE, Vocabulary.STATISTIC);
  }

  /** Whether it names what was measured. "Mean score" names a statistic of that instead. */
  boolean isOutcome() {
    return mentions(Vocabulary.OUTCOME, Vocabulary.MONEY, Vocabulary.SUCCESSES) && !isStatistic();
  }

  /**
   * How surely it names the arms: 3 for that word itself, 2 for a usual one, 1 for another, or 0.
   */
  int armRank() {
    return rank("arm", Vocabulary.ARM, Vocabulary.TREATMENT, Vocabulary.OTHER_ARM);
  }

  int sourceRank() {
    return rank("source", Vocabulary.SOURCE, Vocabulary.PERSON, Vocabulary.DEVICE, Vocabulary.UNIT);
  }

  int rewardRank() {
    return Math.max(rank("reward", Vocabulary.REWARD), isOutcome() ? 1 : 0);
  }

  private int rank(String own, Vocabulary usual, Vocabulary... others) {
    if (word.equals(own)) {
      return 3;
    }
    if (stem().equals(own) || is(usual)) {
      return 2;
    }
    // The last word is the noun, as in "landing page" and "data.arm".
    int end = words.size() - (namesAnId() ? 2 : 1);
    String noun = end > 0 && !isStatistic() ? words.get(end) : "";
    return is(others) || noun.equals(own) || usual.has(noun) || Vocabulary.anyHas(noun, others)
        ? 1
        : 0;
  }

  /** Whether a title names a quantile or a like statistic, if it stands beside a mean. */
  static boolean isQuantile(String title) {
    return title.matches(
        "(?i)\\d{1,2}([.,]\\d+)? ?%|(.*[ _])?(p[ _]?(0?[15]|10|25|50|75|9[059]|999)|q[13]|q\\d\\d|iqr|mad|skew(ness)?|kurt(osis)?)|.*(percentile|quartile|quantile).*");
  }
}
