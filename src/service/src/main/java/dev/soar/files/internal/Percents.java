package dev.soar.files.internal;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds the columns whose headings say that their numbers are shares in percent. Over plain
 * readings, as in "Humidity (%)", the sign is a unit like any other, and they are read as they
 * stand.
 */
final class Percents {
  /** A sign after a number is part of a name, as in "25%" and "95% CI". */
  private static final Pattern MARK =
      Pattern.compile("(?i)(?<!\\d)(?<!\\d )%|per ?cent(?!ile)|(?<![a-z])pct");

  private static final Pattern PLAIN = Pattern.compile("[-+]?[\\d.,]*\\d([eE][-+]?\\d+)?");
  private static final Pattern MISSING_CODE = Pattern.compile("-99+([.,]\\d+)?");

  /** Whether the rows are summaries with no spread, so that a percentage is a share of readings. */
  private final boolean counted;

  Percents(List<String> titles, Flags flags) {
    List<Heading> headings = titles.stream().map(Heading::of).toList();
    counted =
        !flags.is(Flag.COUNT_COLUMN, Flags.NO_COLUMN)
            && (flags.has(Flag.COUNT_COLUMN) || headings.stream().anyMatch(Heading::isCount))
            && headings.stream()
                .noneMatch(it -> it.mentions(Vocabulary.DEVIATION, Vocabulary.VARIANCE));
  }

  boolean isShare(int column, String title) {
    if (!MARK.matcher(title).find()) {
      return false;
    }
    Heading rest = Heading.of(title.replaceAll("(?i)per ?cent(age)?|pct", " "));
    return rest.mentions(Vocabulary.RATE, Vocabulary.SUCCESSES)
        || rest.words().stream().anyMatch(it -> it.matches("conv(ersion)?|click|retention"))
        || (counted
            && column > 0
            && !rest.mentions(Vocabulary.REWARD)
            && !rest.is(Vocabulary.HOUSEKEEPING));
  }

  /** The cell with the sign that its heading implies. */
  static String signed(String cell) {
    return PLAIN.matcher(cell).matches() && !MISSING_CODE.matcher(cell).matches()
        ? cell + "%"
        : cell;
  }
}
