package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/**
 * Matches a sender's keys to our fields. Only case and separators may differ, and an exact name
 * wins.
 */
public final class FieldNames {
  private FieldNames() {}

  /** The object with our names for its keys, or the same one if it has them already. */
  static JsonNode respell(Schema ours, JsonNode object) {
    ObjectNode respelt = null;
    for (Map.Entry<String, JsonNode> given : object.properties()) {
      Schema.Field field =
          ours.getField(given.getKey()) == null
              ? RecordModel.fieldLike(ours, given.getKey())
              : null;
      if (field == null || object.has(field.name())) {
        continue;
      }
      respelt =
          respelt == null
              ? JsonNodeFactory.instance.objectNode().setAll((ObjectNode) object)
              : respelt;
      JsonNode other = respelt.replace(field.name(), respelt.remove(given.getKey()));
      if (other != null && !other.equals(given.getValue())) {
        if (!RecordModel.mayBeOwn(field)) {
          throw new Refusal(
              Refusal.Kind.INVALID,
              "%s and another key are both spellings of %s, and they differ"
                  .formatted(Names.quote(given.getKey()), field.name()));
        }
        respelt.putNull(field.name());
      }
    }
    return respelt == null ? object : respelt;
  }

  public static JsonNode respell(Class<? extends SpecificRecord> type, JsonNode json) {
    return respell(RecordModel.schemaOf(type), json);
  }

  /** Whether the object has a key for this field, however it is spelt. */
  static boolean has(Schema ours, JsonNode object, String field) {
    return object.has(field)
        || object
            .propertyStream()
            .map(given -> RecordModel.fieldLike(ours, given.getKey()))
            .anyMatch(like -> like != null && like.name().equals(field));
  }

  /**
   * For a record that is refused anyway: a hint at a key that may be a slip for an absent field, or
   * nothing.
   */
  static String hint(Schema ours, JsonNode object) {
    List<String> absent =
        ours.getFields().stream()
            .map(Schema.Field::name)
            .filter(name -> !has(ours, object, name))
            .toList();
    return object
        .propertyStream()
        .map(Map.Entry::getKey)
        .filter(key -> RecordModel.fieldLike(ours, key) == null)
        .flatMap(
            key ->
                Spelling.nearest(key, absent)
                    .map(
                        meant ->
                            " (by %s, did you mean \"%s\"?)".formatted(Names.quote(key), meant))
                    .stream())
        .findFirst()
        .orElse("");
  }
}
