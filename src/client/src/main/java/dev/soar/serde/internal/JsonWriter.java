package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Experiment;
import dev.soar.avro.PaperParameters;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Refusal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Writes a generated record as plain JSON: times in epoch milliseconds, bytes in base64. */
public final class JsonWriter {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private JsonWriter() {}

  public static byte[] toBytes(SpecificRecord record) {
    return toTree(record).toString().getBytes(StandardCharsets.UTF_8);
  }

  /** Every field is present, null or not, except in a definition, which people read and edit. */
  public static ObjectNode toTree(SpecificRecord record) {
    boolean omitNulls =
        record instanceof Experiment
            || record instanceof PaperParameters
            || record instanceof dev.soar.avro.Metric;
    ObjectNode object = NODES.objectNode();
    for (Schema.Field field : record.getSchema().getFields()) {
      Object value = record.get(field.pos());
      if (record instanceof Reward reward
          && reward.getPreferred() != null
          && Double.valueOf(Double.NaN).equals(value)) {
        continue;
      }
      if (value != null && RecordModel.mayBeOwn(field) && RecordModel.holdsJson(field)) {
        object.set(field.name(), embeddedIfJson(value));
      } else if (value != null || !(omitNulls || RecordModel.mayBeOwn(field))) {
        object.set(
            field.name(),
            value != null && RecordModel.holdsJson(field) ? embedded(value) : node(value));
      }
    }
    return object;
  }

  public static JsonNode toTree(List<? extends SpecificRecord> records) {
    return node(records);
  }

  private static JsonNode embeddedIfJson(Object text) {
    try {
      return embedded(text);
    } catch (Refusal notJson) {
      return node(text);
    }
  }

  private static JsonNode embedded(Object value) {
    if (value instanceof Map<?, ?> texts) {
      ObjectNode object = NODES.objectNode();
      texts.forEach((key, text) -> object.set(String.valueOf(key), embedded(text)));
      return object;
    }
    return JsonReader.parse(value.toString().getBytes(StandardCharsets.UTF_8));
  }

  private static JsonNode node(@Nullable Object value) {
    if (value == null) {
      return NODES.nullNode();
    } else if (value instanceof CharSequence text) {
      return NODES.textNode(text.toString());
    } else if (value instanceof Double number) {
      return NODES.numberNode(number);
    } else if (value instanceof Number number) {
      return NODES.numberNode(number.longValue());
    } else if (value instanceof Boolean flag) {
      return NODES.booleanNode(flag);
    } else if (value instanceof Instant time) {
      return NODES.numberNode(time.toEpochMilli());
    } else if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.duplicate().get(bytes);
      return NODES.binaryNode(bytes);
    } else if (value instanceof List<?> items) {
      ArrayNode array = NODES.arrayNode(items.size());
      items.forEach(item -> array.add(node(item)));
      return array;
    } else if (value instanceof Map<?, ?> entries) {
      ObjectNode object = NODES.objectNode();
      entries.forEach((key, item) -> object.set(String.valueOf(key), node(item)));
      return object;
    }
    return toTree((SpecificRecord) value);
  }
}
