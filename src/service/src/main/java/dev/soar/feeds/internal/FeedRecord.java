package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Framing;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.Unwrapped;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * A record of a user's topic. Its key and its value are each decoded once, and only if a feed needs
 * them.
 */
public final class FeedRecord {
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
    if (!isFramed() && (raw.key().length == 0 || (raw.key()[0] != '"' && raw.key()[0] != '{'))) {
      return text("the key", raw.key());
    }
    JsonNode key = keyLayers().get(keyLayers().size() - 1);
    return key.isObject() && key.size() == 1 ? key.elements().next() : key;
  }

  List<JsonNode> keyLayers() {
    if (keyLayers == null) {
      keyLayers = raw.key() == null ? List.of() : Unwrapped.of(key(), json -> false).layers();
    }
    return keyLayers;
  }

  private JsonNode key() {
    try {
      return reader.read(Framing.forKey(raw.headers()), raw.key()).get(0);
    } catch (Refusal unreadable) {
      throw new Refusal(
          unreadable.kind(),
          "the key is not text, JSON or framed by a schema: " + unreadable.getMessage());
    }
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
