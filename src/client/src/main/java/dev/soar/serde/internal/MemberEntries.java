package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Turns a definition as people write it into the shape of its schema. */
final class MemberEntries {
  /** The keys of a source or an arm, and the definition's maps by name that they go to. */
  private static final Map<String, String> OF_SOURCE =
      new TreeMap<>(Map.of("cost", "costs", "arms", "reach"));

  private static final Map<String, String> OF_ARM =
      new TreeMap<>(Map.of("features", "features", "payload", "payloads"));

  private MemberEntries() {}

  /**
   * A source may be written as {@code {"id": "n1", "cost": 10, "arms": ["north"]}}, and an arm as
   * {@code {"id": "dune", "features": {"genre": "fiction"}}}. With discover, arms may be left out.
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
    return lift(lift(lifted, "sources", OF_SOURCE), "arms", OF_ARM);
  }

  private static ObjectNode lift(ObjectNode given, String list, Map<String, String> maps) {
    JsonNode members = given.path(list);
    if (!members.isArray() || members.valueStream().noneMatch(JsonNode::isObject)) {
      return given;
    }
    ObjectNode lifted = given.deepCopy();
    ArrayNode names = lifted.putArray(list);
    for (JsonNode member : members) {
      names.add(member.isObject() ? member.path("id") : member);
      if (member.isObject()) {
        JsonReader.checkKeys(
            member, list + ".", Stream.concat(Stream.of("id"), maps.keySet().stream()).toList());
      }
      for (Map.Entry<String, String> key : maps.entrySet()) {
        if (member.hasNonNull(key.getKey())) {
          JsonNode map = lifted.path(key.getValue());
          JsonReader.require(
              map.isObject() || map.isNull() || map.isMissingNode(),
              key.getValue(),
              "an object",
              map);
          JsonNode value = member.path(key.getKey());
          JsonReader.require(
              !key.getKey().equals("arms") || value.isArray(), "a source's arms", "a list", value);
          lifted.withObjectProperty(key.getValue()).set(member.path("id").asText(), value);
        }
      }
    }
    return lifted;
  }
}
