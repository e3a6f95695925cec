package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.List;

/**
 * What one event is mapped from.
 *
 * @param layers the record's value, and what each of its envelopes holds
 * @param name the element's key or index under {@code each}, or empty
 */
record Element(List<JsonNode> layers, String name, JsonNode value) {
  static Element whole(List<JsonNode> layers) {
    return new Element(layers, "", MissingNode.getInstance());
  }
}
