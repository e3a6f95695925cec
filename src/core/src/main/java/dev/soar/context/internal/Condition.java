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
 * @param bound the greatest number that passes, which is infinite to test that there is one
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

  /** That the field has a number. */
  static Condition given(String field) {
    return new Condition(field, null, false, Double.POSITIVE_INFINITY, false);
  }

  /**
   * Those that all hold, in words, less any that another makes needless.
   *
   * @param passing the contexts that meet them
   */
  static String describe(List<Condition> all, List<List<Value>> passing) {
    return all.stream()
        .filter(one -> all.stream().noneMatch(other -> !other.equals(one) && other.implies(one)))
        .map(one -> one.text == null ? one.numberInWords(passing) : one.textInWords(one.text))
        .collect(Collectors.joining(" and "));
  }

  private boolean implies(Condition other) {
    if (!field.equals(other.field)
        || member
        || other.member
        || (text == null) != (other.text == null)) {
      return false;
    }
    if (text != null) {
      return !negated && other.negated;
    }
    // A bound is shown as a test of a number, unless it says that the number may be missing.
    return other.equals(given(field))
        || (negated == other.negated && (negated ? bound > other.bound : bound < other.bound));
  }

  private String numberInWords(List<List<Value>> passing) {
    if (Double.isInfinite(bound)) {
      return field + (negated ? " has no number" : " has a number");
    }
    String test =
        field
            + (negated ? " > " : " <= ")
            + BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
    return passing.stream().allMatch(given(field)::holds) ? test : "(" + test + " or no number)";
  }

  private String textInWords(String text) {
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
