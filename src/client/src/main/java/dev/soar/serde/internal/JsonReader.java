package dev.soar.serde.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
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
 * Reads JSON as people write it, or a tree from any other format, into a generated record.
 *
 * <p>Keys are matched by {@link FieldNames} and values by {@link Scalars}. An experiment in JSON
 * takes no unknown key. Other records may carry a producer's own fields, which are passed over.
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
              .build());

  private final boolean strict;

  private final boolean binary;

  private JsonReader(boolean strict, boolean binary) {
    this.strict = strict;
    this.binary = binary;
  }

  public static <T extends SpecificRecord> T read(Class<T> type, byte[] json) {
    return read(type, parse(json));
  }

  public static <T extends SpecificRecord> T read(Class<T> type, JsonNode json) {
    return read(type, json, false);
  }

  /** As {@link Content.Trees} has it, a binary format holds a payload as JSON text. */
  public static <T extends SpecificRecord> T read(Class<T> type, JsonNode json, boolean binary) {
    boolean experiment = type == Experiment.class;
    Schema schema = RecordModel.schemaOf(type);
    return type.cast(
        new JsonReader(experiment && !binary, binary)
            .record(
                schema,
                experiment ? MemberEntries.lift(FieldNames.respell(schema, json)) : json,
                ""));
  }

  /** Reads a record that stands at {@code path} in a file, and takes no unknown key. */
  public static <T extends SpecificRecord> T readNested(Class<T> type, JsonNode json, String path) {
    return type.cast(new JsonReader(true, false).record(RecordModel.schemaOf(type), json, path));
  }

  public static @Nullable Object readScalar(Schema.Type type, JsonNode json, String path) {
    return new JsonReader(true, false).value(Schema.create(type), json, path);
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
    List<JsonNode> values = parseAll(json);
    if (values.size() > 1) {
      throw new Refusal(
          Kind.MALFORMED, "the text must be one JSON value, but has more after its end");
    }
    return values.get(0);
  }

  /** One value, or several objects in a row, as in JSON Lines. */
  public static List<JsonNode> parseAll(byte[] json) {
    try (JsonParser parser = JSON.createParser(json)) {
      List<JsonNode> values = new ArrayList<>(1);
      while (parser.nextToken() != null) {
        values.add(JSON.readTree(parser));
        InputRecords.checkCount(values.size());
      }
      if (values.isEmpty()) {
        throw new Refusal(Kind.MALFORMED, "the value is empty");
      }
      if (values.size() > 1 && !values.stream().allMatch(JsonNode::isContainerNode)) {
        throw new Refusal(
            Kind.MALFORMED,
            "the value is neither JSON nor Confluent-framed Avro: it has more after its end");
      }
      return values;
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

  private SpecificRecord record(Schema schema, JsonNode given, String path) {
    if (!given.isObject()) {
      throw expected(path.isEmpty() ? "a " + schema.getName() : path, "a JSON object", given);
    }
    String prefix = path.isEmpty() ? "" : path + ".";
    JsonNode json = FieldNames.respell(schema, given);
    if (strict) {
      checkKeys(
          withoutMarks(json), prefix, schema.getFields().stream().map(Schema.Field::name).toList());
    }
    SpecificRecord record = RecordModel.create(schema.getFullName());
    for (Schema.Field field : schema.getFields()) {
      boolean stoodInFor =
          isValueOf(schema, field)
              && Scalars.isUnset(json.path(field.name()))
              && hasPreference(json);
      record.put(
          field.pos(),
          stoodInFor
              ? (Object) Double.NaN
              : field(field, json.path(field.name()), prefix + field.name()));
    }
    return record;
  }

  private static boolean isValueOf(Schema record, Schema.Field field) {
    return field.name().equals("value") && record.getField("preferred") != null;
  }

  /** A reward that names the preferred arm needs no value, and has NaN for it. */
  private static boolean hasPreference(JsonNode reward) {
    JsonNode preferred = Scalars.unwrap(reward.path("preferred"));
    return !Scalars.isUnset(preferred) && !preferred.isBoolean() && Scalars.text(preferred) != null;
  }

  /** Debezium's flattening adds keys that start with two underscores. */
  private static JsonNode withoutMarks(JsonNode json) {
    ObjectNode rest = JsonNodeFactory.instance.objectNode();
    json.propertyStream()
        .filter(given -> !given.getKey().startsWith("__"))
        .forEach(given -> rest.set(given.getKey(), given.getValue()));
    return rest;
  }

  private @Nullable Object field(Schema.Field field, JsonNode json, String path) {
    if (json.isMissingNode() && field.hasDefaultValue()) {
      // Where that is not null, an earlier release wrote the record without this field.
      return field.schema().isUnion() ? null : GenericData.get().getDefaultValue(field);
    }
    if (RecordModel.mayBeOwn(field) && field.schema().getTypes().get(1).getLogicalType() != null) {
      return ReadingTimes.read(json);
    }
    if (RecordModel.mayBeOwn(field) && RecordModel.holdsJson(field)) {
      // Text is taken for JSON text, which is how Avro and many producers hold an object.
      JsonNode text =
          json.size() == 1 && json.path("string").isTextual() ? json.path("string") : json;
      return Scalars.isUnset(text) ? null : text.isTextual() ? text.textValue() : json.toString();
    }
    if (RecordModel.mayBeOwn(field)
        && (Scalars.text(Scalars.unwrap(json)) == null || Scalars.unwrap(json).isBoolean())) {
      return null;
    }
    if (binary || !RecordModel.holdsJson(field) || json.isNull()) {
      boolean reading =
          field.schema().getType() == Schema.Type.DOUBLE && field.name().equals("value");
      return value(field.schema(), reading ? Scalars.reward(json) : json, path);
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

  private @Nullable Object value(Schema schema, JsonNode given, String path) {
    if (schema.isUnion()) {
      JsonNode inner = Scalars.unwrap(schema.getTypes().get(1), given);
      // Empty bytes are a value.
      boolean unset =
          schema.getTypes().get(1).getType() == Schema.Type.BYTES
              ? inner.isNull()
              : Scalars.isUnset(inner);
      return unset ? null : value(schema.getTypes().get(1), inner, path);
    }
    JsonNode json = schema.getType() == Schema.Type.MAP ? given : Scalars.unwrap(schema, given);
    if (json.isMissingNode() || json.isNull()) {
      throw new Refusal(Kind.INVALID, path + " is required");
    }
    return switch (schema.getType()) {
      case RECORD -> record(schema, json, path);
      case ARRAY -> list(schema.getElementType(), json, path);
      case MAP -> map(schema.getValueType(), json, path);
      case STRING ->
          Scalars.text(require(Scalars.text(json) != null, path, "text in quotes", json));
      case BYTES -> ByteBuffer.wrap(Base64.getDecoder().decode(json.asText()));
      case BOOLEAN ->
          require(Scalars.flag(json).isBoolean(), path, "true or false", Scalars.flag(json))
              .booleanValue();
      default -> number(schema, Scalars.number(json), path);
    };
  }

  private static Object number(Schema schema, JsonNode json, String path) {
    if (schema.getType() == Schema.Type.DOUBLE) {
      return require(json.isNumber(), path, "a number", json).doubleValue();
    }
    if (schema.getType() == Schema.Type.INT) {
      return require(whole(json) && json.canConvertToInt(), path, "a whole number below 2^31", json)
          .intValue();
    }
    long number =
        require(whole(json) && json.canConvertToLong(), path, "a whole number below 2^63", json)
            .longValue();
    return schema.getLogicalType() == null ? (Object) number : Instant.ofEpochMilli(number);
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

  static JsonNode require(boolean holds, String path, String kind, JsonNode json) {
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
          case BINARY -> "bytes";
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
