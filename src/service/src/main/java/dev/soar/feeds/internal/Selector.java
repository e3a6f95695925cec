package dev.soar.feeds.internal;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.soar.experiment.internal.Names;
import dev.soar.serde.internal.Scalars;
import dev.soar.serde.internal.Unwrapped;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;

/**
 * Where in a Kafka record a value is found.
 *
 * @param text as it was written
 * @param rest what follows the part's name: a JSON Pointer, or a header's name after a slash
 */
public record Selector(String text, Part part, JsonPointer rest) {
  /** The parts of a record, each written as {@code $} and its name. */
  public enum Part {
    VALUE,
    ELEMENT,
    NAME,
    KEY,
    LONGKEY,
    HEADER,
    TIMESTAMP,
    TOPIC,
    OFFSET
  }

  private static final String FORMS =
      "/pointer, ./pointer, $value, $element, $name, $key, $key/pointer, $longkey, $header/NAME, $timestamp, $topic or $offset";

  /** Whether the text is meant as a selector, and not as a constant. */
  static boolean isMeant(String text) {
    return text.startsWith("/")
        || text.startsWith("./")
        || text.startsWith("$")
        || text.equals(".");
  }

  static Selector parse(String text) {
    int slash = text.contains("/") ? text.indexOf('/') : text.length();
    String name = text.substring(0, slash);
    Part part =
        text.startsWith("/")
            ? Part.VALUE
            : name.equals(".")
                ? Part.ELEMENT
                : Arrays.stream(Part.values())
                    .filter(it -> name.equals("$" + it.name().toLowerCase(Locale.ROOT)))
                    .findAny()
                    .orElse(null);
    boolean hasRest = slash < text.length();
    if (part == null
        || (part == Part.HEADER && !hasRest)
        || (hasRest
            && !EnumSet.of(Part.VALUE, Part.ELEMENT, Part.KEY, Part.HEADER).contains(part))) {
      throw new IllegalArgumentException(
          "%s must be one of %s".formatted(Names.quote(text), FORMS));
    }
    return new Selector(text, part, JsonPointer.compile(text.substring(slash)));
  }

  boolean needsElement() {
    return part == Part.ELEMENT || part == Part.NAME;
  }

  /** The value, or a missing node. */
  JsonNode select(FeedRecord record, Element element) {
    return Scalars.unwrap(
        switch (part) {
          case VALUE -> within(element.layers());
          case ELEMENT -> element.value().at(rest);
          case NAME -> TextNode.valueOf(element.name());
          case KEY -> rest.matches() ? record.keyAsName() : within(record.keyLayers());
          case LONGKEY -> record.keyAsNumber();
          case HEADER -> record.header(rest.toString().substring(1));
          case TIMESTAMP ->
              record.timestamp() < 0
                  ? MissingNode.getInstance()
                  : LongNode.valueOf(record.timestamp());
          case TOPIC -> TextNode.valueOf(record.topic());
          case OFFSET -> TextNode.valueOf(record.position());
        });
  }

  /**
   * A pointer may leave out the envelopes. Where two layers have it, the outer one wins, except
   * that a row wins over Debezium's envelope, whose keys are common names of columns.
   */
  private JsonNode within(List<JsonNode> layers) {
    JsonNode found = MissingNode.getInstance();
    for (int layer = 0; layer < layers.size() && found.isMissingNode(); layer++) {
      if (layer + 1 < layers.size() && Unwrapped.isChangeEvent(layers.get(layer))) {
        found = layers.get(layer + 1).at(rest);
      }
      found = found.isMissingNode() ? layers.get(layer).at(rest) : found;
    }
    return found;
  }
}
