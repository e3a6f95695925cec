package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Base64;

/**
 * Kafka Connect's JSON has decimals in base64, with their scale in the envelope's schema. This
 * makes them numbers.
 */
final class ConnectValues {
  static final String VARIABLE_DECIMAL = "io.debezium.data.VariableScaleDecimal";
  private static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";

  private ConnectValues() {}

  /** It changes the objects and arrays that it is given. */
  static JsonNode decode(JsonNode schema, JsonNode value) {
    String name = schema.path("name").asText();
    if (name.equals(DECIMAL)) {
      return decimal(value, schema.path("parameters").path("scale").asInt(), value);
    }
    if (name.equals(VARIABLE_DECIMAL)) {
      return decimal(value.path("value"), value.path("scale").asInt(), value);
    }
    if (value instanceof ArrayNode items) {
      for (int index = 0; index < items.size(); index++) {
        items.set(index, decode(schema.path("items"), items.get(index)));
      }
    } else if (value instanceof ObjectNode map && schema.has("values")) {
      map.properties()
          .forEach(entry -> entry.setValue(decode(schema.path("values"), entry.getValue())));
    } else if (value instanceof ObjectNode struct) {
      for (JsonNode field : schema.path("fields")) {
        String key = field.path("field").asText();
        if (struct.hasNonNull(key)) {
          struct.set(key, decode(field, struct.path(key)));
        }
      }
    }
    return value;
  }

  private static JsonNode decimal(JsonNode base64, int scale, JsonNode otherwise) {
    try {
      return base64.isTextual()
          ? Scalars.decimal(Base64.getDecoder().decode(base64.textValue()), scale)
          : otherwise;
    } catch (IllegalArgumentException notBase64) {
      return otherwise;
    }
  }
}
