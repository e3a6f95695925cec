package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import java.util.Collection;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The rule for every name and id that users choose, and how messages show them. */
public final class Names {
  private static final int LISTED = 12;
  private static final int QUOTED_LENGTH = 80;

  private Names() {}

  /** Refuses a name that is blank, too long, or not printable text. */
  public static void check(String field, String name) {
    if (name.length() > Limits.NAME_LENGTH) {
      throw new Refusal(
          Kind.LIMIT,
          "%s %s has %d characters, counting an emoji as two, and the limit is %d"
              .formatted(field, quote(name), name.length(), Limits.NAME_LENGTH));
    }
    if (name.isBlank()) {
      throw new Refusal(Kind.INVALID, field + " must not be blank");
    }
    for (int i = 0; i < name.length(); i += Character.charCount(name.codePointAt(i))) {
      if (!printable(name.codePointAt(i))) {
        throw new Refusal(
            Kind.INVALID, field + " " + quote(name) + " has a control character or broken Unicode");
      }
    }
  }

  static void checkOptional(String field, @Nullable String name) {
    if (name != null) {
      check(field, name);
    }
  }

  /** Shows any text in a message: quoted, cut short, and with nothing that a terminal obeys. */
  public static String quote(String text) {
    int end =
        text.offsetByCodePoints(0, Math.min(QUOTED_LENGTH, text.codePointCount(0, text.length())));
    return "\"" + printed(text.substring(0, end)) + (end < text.length() ? "...\"" : "\"");
  }

  /** Lists the first few names, with nothing that a terminal obeys. */
  public static String list(Collection<String> names) {
    String first =
        names.stream().limit(LISTED).map(Names::printed).collect(Collectors.joining(", "));
    int more = names.size() - LISTED;
    return more <= 0 ? first : first + " and " + more + " more";
  }

  /** At least the bytes that a valid name takes in UTF-8 JSON. */
  public static int encodedSize(String name) {
    int size = 0;
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      size += c >= 0x80 ? 3 : c == '"' || c == '\\' ? 2 : 1;
    }
    return size;
  }

  /** The bytes that the JVM holds for a text's characters: two each, unless all are Latin-1. */
  static int heapSize(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xFF) {
        return 2 * text.length();
      }
    }
    return text.length();
  }

  private static String printed(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints().forEach(c -> shown.appendCodePoint(printable(c) ? c : '?'));
    return shown.toString();
  }

  private static boolean printable(int codePoint) {
    return !Character.isISOControl(codePoint)
        && Character.getType(codePoint) != Character.SURROGATE;
  }
}
