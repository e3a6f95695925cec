package dev.soar.context.internal;

import dev.soar.model.internal.Features;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One fact of a context: a number, or else a category.
 *
 * @param field its path, with a dot between nested keys
 * @param text null for a number
 * @param member whether it is one of any number that its field may have: a tag, or a word of a text
 */
record Value(String field, @Nullable String text, double number, boolean member) {
  /** A text with more words is known by its first ones. */
  private static final int MOST_WORDS = 32;

  private static final Pattern DECIMAL = Pattern.compile("-?\\d{1,18}\\.\\d{1,20}");

  /** Such a text may be a quantity or a code, so it counts as both. A longer one is an id. */
  private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,5}");

  private static final int MOST_WHOLE_PLACES = 16;
  private static final Pattern MOMENT =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)[T ](\\d\\d):\\d\\d");
  private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\p{L}\\p{N}]+");

  /** All the facts of an object, in order of key. */
  static List<Value> allOf(Features features) {
    List<Value> values = new ArrayList<>();
    features.toMap().forEach((key, member) -> add(key, member, false, values));
    return values;
  }

  boolean isNumber() {
    return text == null;
  }

  private static void add(
      String field, @Nullable Object value, boolean member, List<Value> values) {
    if (value instanceof Map<?, ?> object) {
      object.forEach((key, inner) -> add(field + "." + key, inner, member, values));
    } else if (value instanceof List<?> items) {
      // Fractions are a vector, such as an embedding. A few whole numbers may be that or ids, so
      // they count as both.
      boolean numbers = !member && items.stream().allMatch(Number.class::isInstance);
      boolean fractions = numbers && items.stream().anyMatch(Double.class::isInstance);
      for (int at = 0; at < items.size(); at++) {
        if (fractions || (numbers && items.size() <= MOST_WHOLE_PLACES)) {
          add(field + "[" + at + "]", items.get(at), false, values);
        }
        if (!fractions) {
          add(field, items.get(at), true, values);
        }
      }
    } else if (value instanceof Number number && !member) {
      values.add(number(field, number.doubleValue()));
    } else if (value != null) {
      addText(field, value.toString(), member, values);
    }
  }

  private static void addText(String field, String text, boolean member, List<Value> values) {
    if (!member && text.indexOf('.') > 0 && DECIMAL.matcher(text).matches()) {
      values.add(number(field, Double.parseDouble(text)));
    } else if (!text.isEmpty()
        && (member || text.indexOf('-') != 4 || !addMoment(field, text, values))) {
      // Spreadsheets and Python write booleans with capitals.
      boolean flag = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
      values.add(new Value(field, flag ? text.toLowerCase(Locale.ROOT) : text, 0, member));
      if (!member && text.charAt(0) <= '9' && WHOLE.matcher(text).matches()) {
        values.add(number(field, Integer.parseInt(text)));
      } else if (!member && text.indexOf(' ') > 0) {
        BETWEEN_WORDS
            .splitAsStream(text.toLowerCase(Locale.ROOT))
            .filter(word -> !word.isEmpty())
            .distinct()
            .limit(MOST_WORDS)
            .forEach(word -> values.add(new Value(field, word, 0, true)));
      }
    }
  }

  /**
   * A moment never comes again, but its hour and its weekday do. Returns whether the text is one.
   */
  private static boolean addMoment(String field, String text, List<Value> values) {
    Matcher moment = MOMENT.matcher(text);
    if (!moment.lookingAt()) {
      return false;
    }
    try {
      values.add(
          new Value(
              field + ".weekday",
              LocalDate.parse(moment.group(1)).getDayOfWeek().name().toLowerCase(Locale.ROOT),
              0,
              false));
    } catch (DateTimeParseException noSuchDay) {
      return false;
    }
    values.add(number(field + ".hour", Integer.parseInt(moment.group(2))));
    return true;
  }

  /** The bound keeps squares finite, and adding zero turns -0.0 into 0.0. */
  private static Value number(String field, double number) {
    return new Value(field, null, Math.max(-1e100, Math.min(1e100, number)) + 0.0, false);
  }

  /** The field, or for a place in a vector, that of the whole vector. */
  String whole() {
    int bracket = field.endsWith("]") ? field.lastIndexOf('[') : -1;
    return bracket > 0 ? field.substring(0, bracket) : field;
  }
}
