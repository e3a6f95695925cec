package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Scalars;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one of our fields gets its value.
 *
 * @param from null for a constant
 * @param otherwise the constant, or what stands for a missing value; a missing node where one is
 *     needed
 * @param segment which part of the text between slashes to take, from 0, or -1 for all of it
 * @param renames the values that are replaced. If there are any, no other is allowed
 */
public record FieldRule(
    @Nullable Selector from, JsonNode otherwise, int segment, Map<String, JsonNode> renames) {
  static FieldRule constant(JsonNode value) {
    return new FieldRule(null, value, -1, Map.of());
  }

  static FieldRule of(Selector from) {
    return new FieldRule(from, MissingNode.getInstance(), -1, Map.of());
  }

  /** The same rule for a field that a record may lack. */
  FieldRule orNull() {
    return otherwise.isMissingNode()
        ? new FieldRule(from, NullNode.getInstance(), segment, renames)
        : this;
  }

  JsonNode apply(String field, FeedRecord record, Element element) {
    JsonNode value =
        from == null ? MissingNode.getInstance() : segmentOf(from.select(record, element));
    if (from != null && Scalars.isUnset(value) && otherwise.isMissingNode()) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "%s comes from %s, which is %s"
              .formatted(
                  field, source(), value.isMissingNode() ? "not in the record" : "null or empty"));
    }
    if (Scalars.isUnset(value)) {
      return otherwise;
    }
    JsonNode renamed = renames.isEmpty() ? value : renames.getOrDefault(value.asText(), otherwise);
    if (renamed.isMissingNode()) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "%s comes from %s, whose value %s is not in its map"
              .formatted(field, source(), Names.quote(value.asText())));
    }
    return renamed;
  }

  String source() {
    return from == null
        ? "a constant"
        : segment < 0 ? from.text() : "segment " + segment + " of " + from.text();
  }

  boolean variesByElement() {
    return from != null && from.needsElement();
  }

  private JsonNode segmentOf(JsonNode value) {
    if (segment < 0) {
      return value;
    }
    String[] segments = value.asText().split("/", segment + 2);
    return segment < segments.length
        ? TextNode.valueOf(segments[segment])
        : MissingNode.getInstance();
  }
}
