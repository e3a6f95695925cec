package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * What the value of a Kafka record holds, whatever its format.
 *
 * @param <T> the record that is expected
 */
public sealed interface Content<T> {
  /** A record whose schema needs no rule but Avro's own resolution. */
  record Direct<T>(T record) implements Content<T> {}

  /**
   * One tree, or one for each line of JSON Lines.
   *
   * @param binary whether the format has no JSON of its own, so that a payload is JSON text
   */
  record Trees<T>(List<JsonNode> trees, boolean binary) implements Content<T> {}
}
