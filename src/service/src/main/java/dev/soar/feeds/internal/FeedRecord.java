package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Framing;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.Unwrapped;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * A record of a user's topic. Its key and its value are each decoded once, and only if a feed needs
 * them.
 */
public final class FeedRecord {
  private static final Pattern STRUCT = Pattern.compile("(?s)Struct\\{(\\w+=.*)}");
  private static final Pattern NEXT_FIELD = Pattern.compile(",(?=\\w+=)");

  private final ConsumerRecord<byte[], byte[]> raw;
  private final Reader reader;
  private @Nullable List<JsonNode> values;
  private @Nullable List<JsonNode> keyLayers;

  /** Decodes bytes of any format. */
  public interface Reader {
    List<JsonNode> read(Headers headers, byte[] bytes);
  }

  public FeedRecord(ConsumerRecord<byte[], byte[]> raw, Reader reader) {
    this.raw = raw;
    this.reader = reader;
  }

  String topic() {
    return raw.topic();
  }

  long timestamp() {
    return raw.timestamp();
  }

  /** Text that no other record has. */
  String position() {
    return Integer.toHexString(raw.topic().hashCode()) + "-" + raw.partition() + "-" + raw.offset();
  }

  /** None for a tombstone, and several for JSON Lines. */
  List<JsonNode> values() {
    if (values == null && raw.value() != null) {
      Inputs.checkSize(raw.value().length);
      values = reader.read(raw.headers(), raw.value());
    }
    return values == null ? List.of() : values;
  }

  JsonNode header(String name) {
    Header header = raw.headers().lastHeader(name);
    return header == null || header.value() == null
        ? MissingNode.getInstance()
        : text("the header " + Names.quote(name), header.value());
  }

  /** The key as one value: plain text, a JSON string, or the only field of a structure. */
  JsonNode keyAsName() {
    if (raw.key() == null) {
      return MissingNode.getInstance();
    }
    if (isSurelyANumber()) {
      return keyAsNumber();
    }
    if (struct().size() == 1) {
      return struct().elements().next();
    }
    if (!isFramed() && (raw.key().length == 0 || (raw.key()[0] != '"' && raw.key()[0] != '{'))) {
      return text("the key", raw.key());
    }
    JsonNode key = keyLayers().get(keyLayers().size() - 1);
    return key.isObject() && key.size() == 1 ? key.elements().next() : key;
  }

  /** The key as Kafka's serializers of longs and integers write it. */
  JsonNode keyAsNumber() {
    byte[] key = raw.key();
    if (key == null) {
      return MissingNode.getInstance();
    }
    if (key.length != Long.BYTES && key.length != Integer.BYTES) {
      throw new Refusal(
          Refusal.Kind.MALFORMED,
          "the key has %d bytes, and a binary number has 8 or 4".formatted(key.length));
    }
    return LongNode.valueOf(new BigInteger(key).longValue());
  }

  List<JsonNode> keyLayers() {
    if (keyLayers == null) {
      keyLayers = raw.key() == null ? List.of() : Unwrapped.of(key(), json -> false).layers();
    }
    return keyLayers;
  }

  /** No schema has the id 0, and four bytes cannot hold one. A larger long looks framed. */
  private boolean isSurelyANumber() {
    byte[] key = raw.key();
    return (key.length == Long.BYTES || key.length == Integer.BYTES)
        && key[0] == 0
        && Framing.idHeader(Framing.forKey(raw.headers())) == null
        && (key.length == Integer.BYTES || ByteBuffer.wrap(key).getInt(1) == 0);
  }

  /** The fields of a key that Connect's StringConverter wrote as Struct{id=7}, or none. */
  private ObjectNode struct() {
    ObjectNode fields = JsonNodeFactory.instance.objectNode();
    byte[] key = raw.key();
    if (key.length > 0 && key[0] == 'S' && !isFramed()) {
      Matcher struct = STRUCT.matcher(text("the key", key).asText());
      for (String field :
          struct.matches() ? NEXT_FIELD.split(struct.group(1), -1) : new String[0]) {
        int equals = field.indexOf('=');
        fields.put(field.substring(0, equals), field.substring(equals + 1));
      }
    }
    return fields;
  }

  private JsonNode key() {
    if (!struct().isEmpty()) {
      return struct();
    }
    try {
      return reader.read(Framing.forKey(raw.headers()), raw.key()).get(0);
    } catch (Refusal unreadable) {
      throw new Refusal(
          unreadable.kind(),
          "the key is not text, JSON or framed by a schema: "
              + unreadable.getMessage()
              + numberHint());
    }
  }

  private String numberHint() {
    return raw.key().length == Long.BYTES ? ". If it is a binary long, write $longkey" : "";
  }

  private boolean isFramed() {
    return Framing.isFramed(Framing.forKey(raw.headers()), raw.key());
  }

  /** Replacing bad bytes could make two users into one. */
  private static JsonNode text(String what, byte[] bytes) {
    try {
      return TextNode.valueOf(
          StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException broken) {
      throw new Refusal(Refusal.Kind.MALFORMED, what + " is not UTF-8 text");
    }
  }
}
