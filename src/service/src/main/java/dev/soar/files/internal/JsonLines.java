package dev.soar.files.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.serde.internal.JsonReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads JSON objects, one to a line or in a list, as a sheet. A nested key is a column "a.b". */
final class JsonLines {
  private static final int MAX_DEPTH = 64;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_YAML_COMMENTS,
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES)
          .build();
  private static final ObjectMapper TREES = new ObjectMapper();
  private static final Pattern START = Pattern.compile("\\s*+(\\[\\s*+)?\\{");
  private static final Pattern SCENARIO_KEY = Pattern.compile("\\b(means|arms)[\"']?\\s*:");
  private static final Pattern NEXT_OBJECT = Pattern.compile("}\\s*+\\{");

  private final Map<String, Integer> columns = new LinkedHashMap<>();

  private final Set<Integer> quoted = new HashSet<>();
  private final boolean keepsLists;

  /** A sheet, and those of its columns in which some number was written as a string. */
  record Typed(Sheet sheet, Set<Integer> quoted) {}

  private JsonLines(boolean keepsLists) {
    this.keepsLists = keepsLists;
  }

  /** Whether the text is rows, and not one scenario or definition. */
  static boolean isTable(Path file, String text) {
    if (SCENARIO_KEY.matcher(text).region(0, Math.min(text.length(), 1 << 16)).find()) {
      return false;
    }
    Matcher start = START.matcher(text);
    return file.toString().matches("(?is).*\\.(jsonl|ndjson)(\\.gz)?")
        || (start.lookingAt() && (start.group(1) != null || NEXT_OBJECT.matcher(text).find()));
  }

  /** Lists have no place in a row of ratings, and are passed over. */
  static Sheet parse(Path file, String text) {
    return parse(file, text, new JsonLines(false));
  }

  /** The same, with each list as a cell of JSON text. */
  static Typed withLists(Path file, String text) {
    JsonLines reader = new JsonLines(true);
    return new Typed(parse(file, text, reader), reader.quoted);
  }

  private static Sheet parse(Path file, String text, JsonLines reader) {
    List<Line> lines = new ArrayList<>();
    Sheet sheet = new Sheet(file, Sheet.KEYED, lines);
    try (JsonParser parser = JSON.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        long number = parser.currentTokenLocation().getLineNr();
        if (token == JsonToken.START_OBJECT) {
          List<String> cells = new ArrayList<>();
          reader.flatten(parser, "", cells);
          lines.add(new Line(number, cells));
          sheet.checkSize(lines.size(), (long) lines.size() * reader.columns.size());
        } else if (token.isScalarValue()) {
          throw new BadFile(
              file, number, "expected an object, such as {\"arm\": \"A\", \"reward\": 1}");
        }
      }
    } catch (JsonProcessingException broken) {
      long line =
          broken.getLocation() == null ? lines.size() + 1 : broken.getLocation().getLineNr();
      throw new BadFile(file, line, "not valid JSON: " + JsonReader.explain(broken));
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    lines.removeIf(line -> line.end() == 0);
    if (lines.isEmpty()) {
      throw new BadFile(file, "it has no rows");
    }
    lines.add(0, new Line(1, List.copyOf(reader.columns.keySet())));
    return sheet;
  }

  private void flatten(JsonParser parser, String prefix, List<String> cells) throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT) {
        flatten(parser, prefix + key + ".", cells);
      } else if (token == JsonToken.START_ARRAY && !keepsLists) {
        parser.skipChildren();
      } else if (token != JsonToken.VALUE_NULL) {
        int column = columns.computeIfAbsent(prefix + key, name -> columns.size());
        if (keepsLists && token == JsonToken.VALUE_STRING && Numbers.isNumber(parser.getText())) {
          quoted.add(column);
        }
        cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), ""));
        cells.set(
            column,
            token.isStructStart()
                ? TREES.readTree(parser).toString()
                : Sheet.trim(parser.getText()));
      }
    }
  }
}
