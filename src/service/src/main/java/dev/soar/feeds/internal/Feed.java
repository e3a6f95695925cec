package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Exposure;
import dev.soar.avro.Reward;
import dev.soar.serde.internal.Unwrapped;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * One mapping of a topic.
 *
 * @param startAt where the topic is first read, in epoch milliseconds, or {@link #START} or {@link
 *     #END}
 * @param where for each selector, the values of which it must have one
 * @param each the array or object whose elements are each an event, if any
 * @param fields by our name for each
 */
public record Feed(
    String name,
    String topic,
    Kind kind,
    long startAt,
    Map<Selector, List<JsonNode>> where,
    @Nullable Selector each,
    Map<String, FieldRule> fields) {
  public static final long START = 0;
  public static final long END = Long.MAX_VALUE;

  /** Starts the name of a field that is one key of the context. */
  static final String CONTEXT_PART = "context.";

  /** What a feed's records become. Lower-cased, these names are part of the file's format. */
  public enum Kind {
    REWARD,
    REQUEST,
    EXPOSURE;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    Class<? extends SpecificRecord> type() {
      return switch (this) {
        case REWARD -> Reward.class;
        case REQUEST -> DecisionRequest.class;
        case EXPOSURE -> Exposure.class;
      };
    }

    Schema schema() {
      return switch (this) {
        case REWARD -> Reward.getClassSchema();
        case REQUEST -> DecisionRequest.getClassSchema();
        case EXPOSURE -> Exposure.getClassSchema();
      };
    }
  }

  public boolean mapsContext() {
    return fields.keySet().stream()
        .anyMatch(field -> field.equals("context") || field.startsWith(CONTEXT_PART));
  }

  /** The experiments that it names by a constant. */
  public List<String> constantExperiments() {
    FieldRule rule = fields.get("experiment");
    if (rule == null || rule.from() != null) {
      return List.of();
    }
    JsonNode names = rule.otherwise();
    return (names.isArray() ? names.valueStream() : Stream.of(names))
        .map(JsonNode::asText)
        .toList();
  }

  /** Whether it chooses among inserts, updates and deletes itself. A row may have its own op. */
  boolean selectsChanges(Unwrapped row) {
    boolean shadowed = row.content().has("op") || row.before().has("op");
    return where.keySet().stream()
        .map(Selector::text)
        .anyMatch(
            text ->
                text.matches(".*/(__op|__deleted)|/(payload|data)/op")
                    || (!shadowed && text.matches("(\\$value)?/op")));
  }
}
