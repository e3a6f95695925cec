package dev.soar.files.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.soar.serde.internal.JsonReader;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps users' text from being run or rewritten by a spreadsheet, and gets it back. */
final class CellText {
  /** A formula, a comment, or the guard itself. */
  private static final Pattern ACTIVE = Pattern.compile("[-=+@#'\uFF1D\uFF0B\uFF0D\uFF20]");

  /** What would come back changed, as 007 does as 7. A plain short integer survives. */
  private static final Pattern CONVERTED =
      Pattern.compile("(?i)(?!(0|[1-9]\\d{0,10})$)([\\d.(\\p{Sc}][-+\\d.,:/e%() ]*|true|false)");

  /** What reading a sheet would trim or replace. */
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Z}\u200B\uFEFF&&[^ ]]");

  private CellText() {}

  /** Puts an apostrophe before such text, and before JSON's quotes where spaces need those. */
  static String guard(String text) {
    if (!text.equals(text.strip()) || INVISIBLE.matcher(text).find()) {
      return "'" + json(TextNode.valueOf(text));
    }
    return ACTIVE.matcher(text).lookingAt() || CONVERTED.matcher(text).matches()
        ? "'" + text
        : text;
  }

  static String unguard(String cell) {
    if (cell.startsWith("'\"")) {
      return parse(cell.substring(1)).asText();
    }
    return cell.startsWith("'") ? cell.substring(1) : cell;
  }

  static String json(JsonNode value) {
    return INVISIBLE
        .matcher(value.toString())
        .replaceAll(
            odd -> Matcher.quoteReplacement("\\u%04x".formatted((int) odd.group().charAt(0))));
  }

  static JsonNode parse(String json) {
    return JsonReader.parse(json.getBytes(StandardCharsets.UTF_8));
  }
}
