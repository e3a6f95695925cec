package dev.soar.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import org.apache.avro.Schema;

/** The API's description: routes from a file, and records from their Avro schemas. */
final class OpenApi {
  private OpenApi() {}

  static JsonNode describe() throws IOException {
    JsonNode description;
    try (InputStream routes = OpenApi.class.getResourceAsStream("openapi.yaml")) {
      description = new YAMLMapper().readTree(routes);
    }
    ObjectNode schemas = description.withObject("/components/schemas");
    schemas.set("Experiment", record(Experiment.getClassSchema(), Set.of("id")));
    schemas.set(
        "DecisionRequest",
        record(DecisionRequest.getClassSchema(), Set.of("experiment", "requestId")));
    schemas.set("Reward", record(Reward.getClassSchema(), Set.of("experiment")));
    schemas.set("Exposure", record(dev.soar.avro.Exposure.getClassSchema(), Set.of("experiment")));
    schemas.set("Decision", record(Decision.getClassSchema(), Set.of()));
    schemas.set("Status", record(Status.getClassSchema(), Set.of()));
    ObjectNode summary = record(Status.getClassSchema(), ExperimentRoutes.NOT_IN_SUMMARY);
    summary.put("description", "A Status without its arms and sources.");
    summary.withObject("/properties").remove(ExperimentRoutes.NOT_IN_SUMMARY);
    schemas.set("Summary", summary);
    return description;
  }

  /** {@code supplied} names fields that the API fills in, and so does not require. */
  private static ObjectNode record(Schema schema, Set<String> supplied) {
    ObjectNode json = typed("object").put("description", schema.getDoc());
    ArrayNode required = JsonNodeFactory.instance.arrayNode();
    for (Schema.Field field : schema.getFields()) {
      json.withObjectProperty("properties")
          .set(
              field.name(),
              (field.getObjectProp("json") == null
                      ? of(field.schema())
                      : JsonNodeFactory.instance.objectNode())
                  .put("description", field.doc()));
      if (!field.hasDefaultValue() && !supplied.contains(field.name())) {
        required.add(field.name());
      }
    }
    return required.isEmpty() ? json : json.set("required", required);
  }

  private static ObjectNode of(Schema schema) {
    return switch (schema.getType()) {
      case UNION -> of(schema.getTypes().get(1)).put("nullable", true);
      case RECORD -> record(schema, Set.of());
      case ARRAY -> typed("array").set("items", of(schema.getElementType()));
      case MAP -> typed("object").set("additionalProperties", of(schema.getValueType()));
      case INT -> typed("integer").put("format", "int32");
      case LONG -> typed("integer").put("format", "int64");
      case DOUBLE -> typed("number").put("format", "double");
      default -> typed(schema.getType().getName());
    };
  }

  private static ObjectNode typed(String type) {
    return JsonNodeFactory.instance.objectNode().put("type", type);
  }
}
