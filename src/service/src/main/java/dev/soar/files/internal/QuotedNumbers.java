package dev.soar.files.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Experiment;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.apache.avro.Schema;

/** Takes the quotes off numbers, which templates and spreadsheets add, where a number is due. */
final class QuotedNumbers {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d{1,40}(\\.\\d{0,40})?|\\.\\d{1,40})([eE][-+]?\\d{1,3})?");

  private QuotedNumbers() {}

  /** Changes objects and lists in place. Names stay text, however much they look like numbers. */
  static JsonNode unquoted(Schema schema, JsonNode json) {
    switch (schema.getType()) {
      case UNION -> {
        return unquoted(schema.getTypes().get(schema.getTypes().size() - 1), json);
      }
      case RECORD -> {
        for (Schema.Field field : schema.getFields()) {
          if (json instanceof ObjectNode object && object.has(field.name())) {
            object.set(field.name(), unquoted(field.schema(), object.get(field.name())));
          }
        }
      }
      case MAP ->
          json.properties()
              .forEach(it -> it.setValue(unquoted(schema.getValueType(), it.getValue())));
      case ARRAY -> {
        for (int at = 0; json instanceof ArrayNode array && at < array.size(); at++) {
          array.set(at, unquoted(schema.getElementType(), array.get(at)));
        }
      }
      default -> {
        return unquoted(schema.getType(), json);
      }
    }
    return json;
  }

  static JsonNode unquoted(Schema.Type type, JsonNode json) {
    String text = json.isTextual() ? json.asText().strip() : "";
    return switch (type) {
      case INT, LONG, FLOAT, DOUBLE ->
          NUMBER.matcher(text).matches() ? DecimalNode.valueOf(new BigDecimal(text)) : json;
      case BOOLEAN ->
          text.matches("(?i)true|false") ? BooleanNode.valueOf(Boolean.parseBoolean(text)) : json;
      default -> json;
    };
  }

  /**
   * A definition may also give a cost beside its source, as {@code {"id": "lab", "cost": "10"}}.
   */
  static JsonNode inDefinition(JsonNode definition) {
    for (JsonNode source : definition.path("sources")) {
      if (source instanceof ObjectNode object && object.has("cost")) {
        object.set("cost", unquoted(Schema.Type.DOUBLE, object.get("cost")));
      }
    }
    return unquoted(Experiment.getClassSchema(), definition);
  }
}
