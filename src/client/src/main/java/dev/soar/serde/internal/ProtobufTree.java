package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.soar.experiment.internal.Refusal;
import java.math.BigInteger;
import java.util.List;

/**
 * A Protobuf message as a tree, under the names in its file. A field that cannot be unset has its
 * default, since a 0 is not sent. An empty list is null. Wrappers, times, structs and decimals
 * become plain values.
 */
final class ProtobufTree {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  /** Defaults take no bytes, so the body's size alone does not bound the tree. */
  private long fieldsLeft;

  ProtobufTree(int bytes) {
    fieldsLeft = 100_000 + 4L * bytes;
  }

  JsonNode of(Message message) {
    ObjectNode object = NODES.objectNode();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (--fieldsLeft < 0) {
        throw new Refusal(Refusal.Kind.LIMIT, "the Protobuf body has too many fields for its size");
      }
      if (field.isRepeated()) {
        object.set(field.getName(), repeated(field, (List<?>) message.getField(field)));
      } else if (!field.hasPresence() || field.hasDefaultValue() || message.hasField(field)) {
        object.set(field.getName(), value(field, message.getField(field)));
      }
    }
    return plain(message.getDescriptorForType().getFullName(), object);
  }

  private static JsonNode plain(String type, ObjectNode fields) {
    return switch (type) {
      case "google.protobuf.Timestamp", "google.protobuf.Duration" ->
          NODES.numberNode(
              1_000 * fields.path("seconds").asLong() + fields.path("nanos").asLong() / 1_000_000);
      case "google.protobuf.Value" ->
          fields.isEmpty() || fields.has("null_value")
              ? NODES.nullNode()
              : fields.elements().next();
      case "google.protobuf.Struct" -> fields.path("fields");
      case "google.protobuf.ListValue" -> fields.path("values");
      case "confluent.type.Decimal" ->
          fields.path("value") instanceof BinaryNode digits
              ? Scalars.decimal(digits.binaryValue(), fields.path("scale").asInt())
              : fields;
      default ->
          type.startsWith("google.protobuf.") && type.endsWith("Value")
              ? fields.path("value")
              : fields;
    };
  }

  private JsonNode repeated(FieldDescriptor field, List<?> items) {
    ArrayNode array = NODES.arrayNode(items.size());
    items.forEach(item -> array.add(value(field, item)));
    if (!field.isMapField() || items.isEmpty()) {
      return items.isEmpty() ? NODES.nullNode() : array;
    }
    ObjectNode map = NODES.objectNode();
    array.forEach(entry -> map.set(entry.path("key").asText(), entry.get("value")));
    return map;
  }

  private JsonNode value(FieldDescriptor field, Object value) {
    return switch (field.getType()) {
      case MESSAGE, GROUP -> of((Message) value);
      case ENUM -> NODES.textNode(((EnumValueDescriptor) value).getName());
      case STRING -> NODES.textNode((String) value);
      case BYTES -> NODES.binaryNode(((ByteString) value).toByteArray());
      case BOOL -> NODES.booleanNode((Boolean) value);
      case DOUBLE, FLOAT -> NODES.numberNode(((Number) value).doubleValue());
      case UINT32, FIXED32 -> NODES.numberNode(Integer.toUnsignedLong((Integer) value));
      case UINT64, FIXED64 -> NODES.numberNode(new BigInteger(Long.toUnsignedString((Long) value)));
      default -> NODES.numberNode(((Number) value).longValue());
    };
  }
}
