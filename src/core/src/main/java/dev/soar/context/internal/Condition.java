package dev.soar.context.internal;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A test of one field of a context.
 *
 * @param text the category or the tag; null for a test of a number
 * @param member whether the text is one of a list's tags or of a text's words
 * @param bound the greatest number that passes
 * @param negated whether the opposite is meant, which a missing field also passes
 */
record Condition(
    String field, @Nullable String text, boolean member, double bound, boolean negated) {
  private static final int LONGEST_TEXT = 40;

  Condition opposite() {
    return new Condition(field, text, member, bound, !negated);
  }

  boolean holds(List<Value> context) {
    for (Value value : context) {
      if (value.field().equals(field)
          && (text == null
              ? value.isNumber() && value.number() <= bound
              : value.member() == member && text.equals(value.text()))) {
        return !negated;
      }
    }
    return negated;
  }

  /** Those that all hold, in words, less any that another makes needless. */
  static String describe(List<Condition> all) {
    return all.stream()
        .filter(one -> all.stream().noneMatch(other -> !other.equals(one) && other.implies(one)))
        .map(Condition::inWords)
        .collect(Collectors.joining(" and "));
  }

  private boolean implies(Condition other) {
    if (!field.equals(other.field)
        || member
        || other.member
        || (text == null) != (other.text == null)) {
      return false;
    }
    return text != null
        ? (!negated && other.negated)
        : (negated == other.negated && (negated ? bound > other.bound : bound < other.bound));
  }

  private String inWords() {
    if (text == null) {
      return field
          + (negated ? " > " : " <= ")
          + BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
    }
    String shown =
        text.codePointCount(0, text.length()) > LONGEST_TEXT
            ? text.substring(0, text.offsetByCodePoints(0, LONGEST_TEXT)) + "..."
            : text;
    // Control characters would act on a terminal.
    shown = shown.replaceAll("\\p{Cntrl}", " ");
    return field
        + (member ? (negated ? " lacks " : " has ") : (negated ? " is not " : " is "))
        + shown;
  }
}
