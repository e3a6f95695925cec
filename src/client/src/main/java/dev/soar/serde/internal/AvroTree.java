package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.experiment.internal.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.DecoderFactory;

/**
 * Reads an Avro body of any schema as a tree: unions unwrapped, enums as text, and decimals as
 * numbers.
 */
final class AvroTree {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private AvroTree() {}

  static JsonNode read(Schema writer, byte[] value, int start) {
    AvroBounds.check(writer, value, start);
    try {
      return value(
          writer, DecoderFactory.get().binaryDecoder(value, start, value.length - start, null));
    } catch (IOException | RuntimeException broken) {
      throw new Refusal(
          Refusal.Kind.MALFORMED,
          "the Avro body does not fit its schema, %s: %s"
              .formatted(writer.getFullName(), broken.getMessage()));
    }
  }

  private static JsonNode value(Schema schema, Decoder in) throws IOException {
    return switch (schema.getType()) {
      case NULL -> NODES.nullNode();
      case BOOLEAN -> NODES.booleanNode(in.readBoolean());
      case INT, LONG -> NODES.numberNode(in.readLong());
      case FLOAT -> NODES.numberNode((double) in.readFloat());
      case DOUBLE -> NODES.numberNode(in.readDouble());
      case STRING -> NODES.textNode(in.readString());
      case ENUM -> NODES.textNode(schema.getEnumSymbols().get(in.readEnum()));
      case BYTES -> bytes(schema, in.readInt(), in);
      case FIXED -> bytes(schema, schema.getFixedSize(), in);
      case UNION -> value(schema.getTypes().get(in.readIndex()), in);
      case ARRAY -> array(schema.getElementType(), in);
      case MAP -> map(schema.getValueType(), in);
      case RECORD -> record(schema, in);
    };
  }

  private static JsonNode bytes(Schema schema, int length, Decoder in) throws IOException {
    byte[] bytes = new byte[length];
    in.readFixed(bytes);
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      return Scalars.decimal(bytes, decimal.getScale());
    }
    if (length == 16 && "uuid".equals(schema.getProp("logicalType"))) {
      ByteBuffer halves = ByteBuffer.wrap(bytes);
      return NODES.textNode(new UUID(halves.getLong(), halves.getLong()).toString());
    }
    return NODES.binaryNode(bytes);
  }

  private static JsonNode array(Schema item, Decoder in) throws IOException {
    ArrayNode array = NODES.arrayNode();
    for (long left = in.readArrayStart(); left > 0; left = left > 1 ? left - 1 : in.arrayNext()) {
      array.add(value(item, in));
    }
    return array;
  }

  private static JsonNode map(Schema item, Decoder in) throws IOException {
    ObjectNode map = NODES.objectNode();
    for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
      map.set(in.readString(), value(item, in));
    }
    return map;
  }

  private static JsonNode record(Schema schema, Decoder in) throws IOException {
    ObjectNode record = NODES.objectNode();
    for (Schema.Field field : schema.getFields()) {
      record.set(field.name(), value(field.schema(), in));
    }
    return schema.getFullName().equals(ConnectValues.VARIABLE_DECIMAL)
            && record.path("value").isBinary()
        ? Scalars.decimal(record.path("value").binaryValue(), record.path("scale").asInt())
        : record;
  }
}
