package dev.soar.files.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import dev.soar.serde.internal.JsonReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** One object of a JSON or YAML file, which remembers the line of each key for its errors. */
final class Document {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int MAX_DEPTH = 16;

  /** Under these keys {@code 007}, {@code 1.10} and {@code no} are names, and stay as typed. */
  private static final Set<String> NAME_KEYS = Set.of("id", "name", "arms", "sources");

  /** The key that an error is about: the one it quotes, or its first word. */
  private static final Pattern SUBJECT =
      Pattern.compile("(?:unknown key \")?(?:\\w+(?:\\[\\d+])?\\.)*([\\w-]+)");

  private final Path file;
  private final Map<String, Integer> lines = new HashMap<>();
  private final int line;
  private final JsonNode tree;

  private Document(Path file, JsonParser parser) throws IOException {
    this.file = file;
    line = parser.currentTokenLocation().getLineNr();
    tree = node(parser, "", 0);
    if (!tree.isObject()) {
      throw new BadFile(file, line, "expected keys and their values, in JSON or YAML");
    }
  }

  /** Whether a file is JSON or YAML rather than a table, by its name or else by how it starts. */
  static boolean isDocument(Path file, String text) {
    String name = file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    return name.matches("(?s).*\\.(jsonl?|ya?ml)")
        || (!name.matches("(?s).*\\.[ct]sv")
            && Pattern.compile("(?m)\\A\\s*(\\{|---)|^(means|rounds):").matcher(text).find());
  }

  /** The file's objects: one, a list of them, or one after another. */
  static List<Document> parse(Path file, String text) {
    boolean yaml =
        file.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.ya?ml")
            || "{[/".indexOf(text.strip().charAt(0)) < 0;
    List<Document> documents = new ArrayList<>();
    try (JsonParser parser = factory(yaml).createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        boolean emptyYaml =
            token.isScalarValue() && (token == JsonToken.VALUE_NULL || parser.getText().isEmpty());
        if (token != JsonToken.START_ARRAY && token != JsonToken.END_ARRAY && !emptyYaml) {
          documents.add(new Document(file, parser));
        }
      }
    } catch (JsonProcessingException broken) {
      throw syntaxError(file, yaml, broken);
    } catch (IOException impossible) {
      throw new BadFile(file, String.valueOf(impossible.getMessage()));
    }
    if (documents.isEmpty()) {
      throw new BadFile(file, "it defines nothing");
    }
    return documents;
  }

  /** Applies a reader, and gives any complaint of its a line. */
  <T> T read(Function<JsonNode, T> reader) {
    try {
      return reader.apply(tree);
    } catch (IllegalArgumentException bad) {
      String message = String.valueOf(bad.getMessage());
      Matcher subject = SUBJECT.matcher(message);
      String key = subject.lookingAt() ? subject.group(1) : "";
      throw new BadFile(
          file, lines.getOrDefault(key, lines.getOrDefault(key + "s", line)), message);
    }
  }

  private JsonNode node(JsonParser parser, String key, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == null || depth > MAX_DEPTH) {
      throw new JsonParseException(
          parser, token == null ? "it ends too soon" : "it nests too deep");
    }
    if (parser instanceof YAMLParser yaml && yaml.isCurrentAlias()) {
      throw new JsonParseException(parser, "aliases are not supported: write the value out");
    }
    if (token == JsonToken.START_OBJECT) {
      ObjectNode object = NODES.objectNode();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        lines.putIfAbsent(name, parser.currentTokenLocation().getLineNr());
        parser.nextToken();
        object.set(name, node(parser, name, depth + 1));
      }
      return object;
    }
    if (token == JsonToken.START_ARRAY) {
      ArrayNode array = NODES.arrayNode();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        array.add(node(parser, key, depth + 1));
      }
      return array;
    }
    return scalar(parser, token, key);
  }

  private static JsonNode scalar(JsonParser parser, JsonToken token, String key)
      throws IOException {
    if (token == JsonToken.VALUE_NULL) {
      return NODES.nullNode();
    }
    String text = parser.getText();
    if (NAME_KEYS.contains(key) || !(token.isNumeric() || token.isBoolean())) {
      return NODES.textNode(text);
    }
    if (token.isBoolean()) {
      return NODES.booleanNode(token == JsonToken.VALUE_TRUE);
    }
    // YAML 1.1 would read a leading zero as octal.
    return text.matches("[-+]?\\d{1,18}")
        ? NODES.numberNode(Long.parseLong(text))
        : token == JsonToken.VALUE_NUMBER_INT
            ? NODES.numberNode(parser.getBigIntegerValue())
            : NODES.numberNode(parser.getDoubleValue());
  }

  private static JsonFactory factory(boolean yaml) {
    return yaml
        ? YAMLFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(YAMLParser.Feature.EMPTY_STRING_AS_NULL)
            .build()
        : JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(
                JsonReadFeature.ALLOW_JAVA_COMMENTS,
                JsonReadFeature.ALLOW_YAML_COMMENTS,
                JsonReadFeature.ALLOW_TRAILING_COMMA,
                JsonReadFeature.ALLOW_SINGLE_QUOTES,
                JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES)
            .build();
  }

  private static BadFile syntaxError(Path file, boolean yaml, JsonProcessingException broken) {
    JsonLocation at = broken.getLocation();
    int line = at == null ? 1 : Math.max(1, at.getLineNr());
    String cause = JsonReader.explain(broken);
    if (broken.getCause() instanceof MarkedYAMLException marked
        && marked.getProblemMark() != null) {
      line = marked.getProblemMark().getLine() + 1;
      cause = marked.getProblem();
    }
    return new BadFile(file, line, "not valid " + (yaml ? "YAML: " : "JSON: ") + cause);
  }
}
