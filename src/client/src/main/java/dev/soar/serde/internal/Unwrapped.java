package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.experiment.internal.Refusal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A record without the envelopes of Kafka Connect, CloudEvents and Debezium.
 *
 * @param layers the record as it came, then what each envelope holds
 * @param before a changed row as it was, or a missing node where that is not told
 */
public record Unwrapped(List<JsonNode> layers, Change change, JsonNode before) {
  private static final int MAX_ENVELOPES = 4;

  /** What a change-data-capture event says has happened to its row. */
  public enum Change {
    NEW,
    UPDATED,
    DELETED
  }

  /** Opens envelopes until there is none, or the content is what was wanted. */
  public static Unwrapped of(JsonNode record, Predicate<JsonNode> wanted) {
    List<JsonNode> layers = new ArrayList<>(2);
    JsonNode content = record;
    JsonNode before = MissingNode.getInstance();
    String operation = "";
    layers.add(content);
    while (layers.size() <= MAX_ENVELOPES && !wanted.test(content)) {
      if (content.size() == 2 && content.has("schema") && content.has("payload")) {
        content = ConnectValues.decode(content.path("schema"), content.path("payload"));
      } else if (content.has("specversion")
          && (content.has("data") || content.has("data_base64"))) {
        content = dataOf(content);
      } else if (isChangeEvent(content)) {
        operation = Scalars.unwrap(content.path("op")).asText();
        before = row(content.path("before"));
        content = row(content.path("after"));
      } else {
        break;
      }
      layers.add(content);
    }
    // Debezium's flattening leaves these marks in the row.
    if (Scalars.flag(Scalars.unwrap(content.path("__deleted"))).booleanValue()) {
      return new Unwrapped(layers, Change.DELETED, before);
    }
    return new Unwrapped(
        layers,
        changeOf(content.has("__op") ? Scalars.unwrap(content.path("__op")).asText() : operation),
        before);
  }

  public JsonNode content() {
    return layers.get(layers.size() - 1);
  }

  /** Whether the layer is Debezium's envelope. */
  public static boolean isChangeEvent(JsonNode layer) {
    return Scalars.unwrap(layer.path("op")).isTextual()
        && (layer.has("after") || layer.has("before"));
  }

  /**
   * Whether {@code before} may be only the row's key, and so no evidence of what the row was. The
   * other columns are then left out or empty. A key stays the same and has few columns, which tells
   * it from a whole row that has had a column filled in.
   */
  public boolean mayLackEarlierColumns() {
    int kept = 0;
    int empty = 0;
    boolean absent = false;
    for (Map.Entry<String, JsonNode> column : content().properties()) {
      JsonNode was = Scalars.unwrap(before.path(column.getKey()));
      JsonNode now = Scalars.unwrap(column.getValue());
      if (Scalars.isUnset(was)) {
        absent |= was.isMissingNode() && !Scalars.isUnset(now);
        empty += Scalars.isUnset(now) ? 0 : 1;
      } else if (was.equals(now)) {
        kept++;
      } else {
        return false;
      }
    }
    return absent || empty >= kept;
  }

  /** The same envelopes around other content. */
  public List<JsonNode> layersAround(JsonNode other) {
    List<JsonNode> around = new ArrayList<>(List.of(other));
    for (int layer = layers.size() - 2; layer >= 0; layer--) {
      ObjectNode envelope =
          JsonNodeFactory.instance.objectNode().setAll((ObjectNode) layers.get(layer));
      around.add(
          0,
          envelope.set(
              envelope.has("specversion") ? "data" : envelope.has("op") ? "after" : "payload",
              around.get(0)));
    }
    return around;
  }

  private static Change changeOf(String operation) {
    return switch (operation) {
      case "u" -> Change.UPDATED;
      case "d", "t" -> Change.DELETED;
      default -> Change.NEW;
    };
  }

  private static JsonNode dataOf(JsonNode event) {
    JsonNode data = event.path("data");
    if (event.path("data_base64").isTextual()) {
      return parseIfJson(Base64.getMimeDecoder().decode(event.path("data_base64").asText()), data);
    }
    return data.isTextual()
        ? parseIfJson(data.asText().getBytes(StandardCharsets.UTF_8), data)
        : data;
  }

  /**
   * Debezium's MongoDB connector gives a row as JSON text, and Avro's JSON encoding under its
   * type's name.
   */
  private static JsonNode row(JsonNode row) {
    if (row.isTextual()) {
      return parseIfJson(row.asText().getBytes(StandardCharsets.UTF_8), row);
    }
    if (row.isObject() && row.size() == 1 && row.fieldNames().next().endsWith(".Value")) {
      return row.elements().next();
    }
    return row.isNull() ? MissingNode.getInstance() : row;
  }

  private static JsonNode parseIfJson(byte[] text, JsonNode otherwise) {
    try {
      return JsonReader.parse(text);
    } catch (Refusal notJson) {
      return otherwise;
    }
  }
}
