package dev.soar.serde.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Experiment;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON as people write it, without Avro's union wrappers, into a generated record.
 *
 * <p>An experiment takes no unknown key. Other records may carry a producer's own fields, which are
 * passed over unless one looks like a misspelling of a field that is absent.
 */
public final class JsonReader {
  private static final int MAX_DEPTH = 64;
  private static final ObjectMapper JSON =
      new ObjectMapper(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final boolean strict;

  private JsonReader(boolean strict) {
    this.strict = strict;
  }

  public static <T extends SpecificRecord> T read(Class<T> type, byte[] json) {
    return read(type, parse(json));
  }

  public static <T extends SpecificRecord> T read(Class<T> type, JsonNode json) {
    boolean experiment = type == Experiment.class;
    return type.cast(
        new JsonReader(experiment)
            .record(RecordModel.schemaOf(type), experiment ? liftCosts(json) : json, ""));
  }

  /** Reads a record that stands at {@code path} in a file, and takes no unknown key. */
  public static <T extends SpecificRecord> T readNested(Class<T> type, JsonNode json, String path) {
    return type.cast(new JsonReader(true).record(RecordModel.schemaOf(type), json, path));
  }

  public static @Nullable Object readScalar(Schema.Type type, JsonNode json, String path) {
    return new JsonReader(true).value(Schema.create(type), json, path);
  }

  /** Refuses a key that looks like a misspelling of one of the record's fields. */
  public static void checkSpelling(Class<? extends SpecificRecord> type, JsonNode json) {
    new JsonReader(false).checkUnknown(RecordModel.schemaOf(type), json, "");
  }

  /** Refuses anything but an object whose keys are all known. */
  public static void checkKeys(JsonNode json, String prefix, List<String> known) {
    require(json.isObject(), prefix.replaceFirst("\\.$", ""), "an object", json);
    for (Map.Entry<String, JsonNode> field : json.properties()) {
      if (!known.contains(field.getKey())) {
        throw unknownKey(prefix + field.getKey(), field.getKey(), known);
      }
    }
  }

  public static JsonNode parse(byte[] json) {
    try {
      JsonNode tree = JSON.readTree(json);
      if (tree.isMissingNode()) {
        throw new Refusal(Kind.MALFORMED, "the value is empty");
      }
      return tree;
    } catch (StreamConstraintsException excessive) {
      throw new Refusal(
          Kind.LIMIT,
          "the JSON nests deeper than " + MAX_DEPTH + " levels, or has an enormous key or number");
    } catch (JsonProcessingException broken) {
      JsonLocation at = broken.getLocation();
      throw new Refusal(
          Kind.MALFORMED,
          "the value is neither JSON nor Confluent-framed Avro: "
              + explain(broken)
              + (at == null
                  ? ""
                  : " (line " + at.getLineNr() + ", column " + at.getColumnNr() + ")"));
    } catch (IOException unreadable) {
      throw new Refusal(Kind.MALFORMED, "the value is not text: " + unreadable.getMessage());
    }
  }

  /** A source may be written as {@code {"id": "lab", "cost": 10}}. */
  private static JsonNode liftCosts(JsonNode experiment) {
    JsonNode sources = experiment.path("sources");
    if (!sources.isArray() || sources.valueStream().noneMatch(JsonNode::isObject)) {
      return experiment;
    }
    ObjectNode lifted = experiment.deepCopy();
    ArrayNode names = lifted.putArray("sources");
    for (JsonNode source : sources) {
      names.add(source.isObject() ? source.path("id") : source);
      if (source.isObject()) {
        checkKeys(source, "sources.", List.of("id", "cost"));
      }
      if (source.hasNonNull("cost")) {
        if (lifted.hasNonNull("costs") && !lifted.path("costs").isObject()) {
          throw expected("costs", "an object", lifted.path("costs"));
        }
        lifted.withObjectProperty("costs").set(source.path("id").asText(), source.path("cost"));
      }
    }
    return lifted;
  }

  private SpecificRecord record(Schema schema, JsonNode json, String path) {
    if (!json.isObject()) {
      throw expected(path.isEmpty() ? "a " + schema.getName() : path, "a JSON object", json);
    }
    String prefix = path.isEmpty() ? "" : path + ".";
    checkUnknown(schema, json, prefix);
    SpecificRecord record = RecordModel.create(schema.getFullName());
    for (Schema.Field field : schema.getFields()) {
      record.put(field.pos(), field(field, json.path(field.name()), prefix + field.name()));
    }
    return record;
  }

  private @Nullable Object field(Schema.Field field, JsonNode json, String path) {
    // An earlier release wrote the record without this field.
    if (json.isMissingNode() && field.hasDefaultValue() && !field.schema().isUnion()) {
      return GenericData.get().getDefaultValue(field);
    }
    if (RecordModel.mayBeOwn(field) && !json.isTextual() && !json.isIntegralNumber()) {
      return null;
    }
    if (!RecordModel.holdsJson(field) || json.isMissingNode() || json.isNull()) {
      return value(field.schema(), json, path);
    }
    if (field.schema().getTypes().get(1).getType() != Schema.Type.MAP) {
      return json.toString();
    }
    Map<String, String> texts = new LinkedHashMap<>();
    require(json.isObject(), path, "an object", json)
        .properties()
        .forEach(each -> texts.put(each.getKey(), each.getValue().toString()));
    return texts;
  }

  private void checkUnknown(Schema schema, JsonNode json, String prefix) {
    for (Map.Entry<String, JsonNode> given : json.properties()) {
      String key = given.getKey();
      if (schema.getField(key) == null) {
        List<String> known =
            schema.getFields().stream()
                .filter(field -> !RecordModel.mayBeOwn(field))
                .map(Schema.Field::name)
                .toList();
        if (strict || Spelling.nearest(key, known).filter(meant -> !json.has(meant)).isPresent()) {
          throw unknownKey(prefix + key, key, known);
        }
      }
    }
  }

  private @Nullable Object value(Schema schema, JsonNode json, String path) {
    boolean absent = json.isMissingNode() || json.isNull();
    if (schema.isUnion()) {
      return absent ? null : value(schema.getTypes().get(1), json, path);
    }
    if (absent) {
      throw new Refusal(Kind.INVALID, path + " is required");
    }
    return switch (schema.getType()) {
      case RECORD -> record(schema, json, path);
      case ARRAY -> list(schema.getElementType(), json, path);
      case MAP -> map(schema.getValueType(), json, path);
      case STRING ->
          require(json.isTextual() || json.isIntegralNumber(), path, "text in quotes", json)
              .asText();
      case BYTES -> ByteBuffer.wrap(Base64.getDecoder().decode(json.asText()));
      case BOOLEAN -> require(json.isBoolean(), path, "true or false", json).booleanValue();
      case DOUBLE -> require(json.isNumber(), path, "a number", json).doubleValue();
      case INT ->
          require(whole(json) && json.canConvertToInt(), path, "a whole number below 2^31", json)
              .intValue();
      case LONG -> {
        long number =
            require(whole(json) && json.canConvertToLong(), path, "a whole number below 2^63", json)
                .longValue();
        yield schema.getLogicalType() == null ? (Object) number : Instant.ofEpochMilli(number);
      }
      default -> throw new IllegalStateException("no record has a field of type " + schema);
    };
  }

  private List<@Nullable Object> list(Schema item, JsonNode json, String path) {
    List<@Nullable Object> items = new ArrayList<>(json.size());
    for (JsonNode each : require(json.isArray(), path, "a list", json)) {
      items.add(value(item, each, path + "[" + items.size() + "]"));
    }
    return items;
  }

  private Map<String, @Nullable Object> map(Schema item, JsonNode json, String path) {
    Map<String, @Nullable Object> items = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> each :
        require(json.isObject(), path, "an object", json).properties()) {
      items.put(
          each.getKey(),
          value(item, each.getValue(), path + "[" + Names.quote(each.getKey()) + "]"));
    }
    return items;
  }

  private static boolean whole(JsonNode json) {
    return json.isNumber() && json.canConvertToExactIntegral();
  }

  private static JsonNode require(boolean holds, String path, String kind, JsonNode json) {
    if (!holds) {
      throw expected(path, kind, json);
    }
    return json;
  }

  private static Refusal expected(String path, String kind, JsonNode found) {
    String shown =
        switch (found.getNodeType()) {
          case STRING -> "the text " + Names.quote(found.asText());
          case ARRAY -> "a list";
          case OBJECT -> "an object";
          default -> found.asText();
        };
    return new Refusal(Kind.INVALID, path + " must be " + kind + ", but is " + shown);
  }

  private static Refusal unknownKey(String path, String key, List<String> known) {
    Optional<String> meant = Spelling.nearest(key, known);
    return new Refusal(
        Kind.INVALID,
        "unknown key "
            + Names.quote(path)
            + meant
                .map(name -> ": did you mean \"" + name + "\"?")
                .orElseGet(() -> " (keys: " + String.join(", ", known) + ")"));
  }

  /** Jackson's message, less its advice to programmers. */
  public static String explain(JsonProcessingException broken) {
    return broken
        .getOriginalMessage()
        .replaceFirst("(?s)( \\((start marker|for root|bound as)|: enable `).*", "");
  }
}
