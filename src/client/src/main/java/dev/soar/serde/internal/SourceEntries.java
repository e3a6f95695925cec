package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;

/** Turns a definition as people write it into the shape of its schema. */
final class SourceEntries {
  /** The keys of a source, and the definition's maps by source that they go to. */
  private static final Map<String, String> MAPS = Map.of("cost", "costs", "arms", "reach");

  private SourceEntries() {}

  /**
   * A source may be written as {@code {"id": "n1", "cost": 10, "arms": ["north"]}}. With discover,
   * arms may be left out.
   */
  static JsonNode lift(JsonNode experiment) {
    if (!(experiment instanceof ObjectNode given)) {
      return experiment;
    }
    ObjectNode lifted = JsonNodeFactory.instance.objectNode().setAll(given);
    if (!given.hasNonNull("arms")
        && Scalars.flag(Scalars.unwrap(given.path("discover"))).booleanValue()) {
      lifted.putArray("arms");
    }
    JsonNode sources = given.path("sources");
    if (!sources.isArray() || sources.valueStream().noneMatch(JsonNode::isObject)) {
      return lifted;
    }
    lifted = lifted.deepCopy();
    ArrayNode names = lifted.putArray("sources");
    for (JsonNode source : sources) {
      names.add(source.isObject() ? source.path("id") : source);
      if (source.isObject()) {
        JsonReader.checkKeys(source, "sources.", List.of("id", "cost", "arms"));
      }
      for (Map.Entry<String, String> key : MAPS.entrySet()) {
        if (source.hasNonNull(key.getKey())) {
          JsonNode map = lifted.path(key.getValue());
          JsonReader.require(
              map.isObject() || map.isNull() || map.isMissingNode(),
              key.getValue(),
              "an object",
              map);
          JsonNode value = source.path(key.getKey());
          JsonReader.require(
              !key.getKey().equals("arms") || value.isArray(), "a source's arms", "a list", value);
          lifted.withObjectProperty(key.getValue()).set(source.path("id").asText(), value);
        }
      }
    }
    return lifted;
  }
}
