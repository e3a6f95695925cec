package dev.soar.topics.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.serde.internal.JsonReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * The key of a tombstone on the experiments topic, which has nothing else to go by.
 *
 * <p>A key is plain text, a JSON string or an Avro string. An id may itself contain quotation
 * marks, so a JSON string has two readings. A header rules out the second. The key's bytes stay the
 * same as the definition's, so that compaction still removes the definition.
 *
 * @param id the id that the key names as plain text or as Avro
 * @param jsonId the other id that it names, if it can be read as a JSON string
 */
public record ExperimentKey(String id, @Nullable String jsonId) {
  /** With the value {@code text}, says that the key is the id, character for character. */
  public static final String FORMAT_HEADER = "soar.key.format";

  private static final byte[] TEXT = "text".getBytes(StandardCharsets.UTF_8);
  private static final int FRAME_BYTES = 5;
  private static final int GUID_FRAME_BYTES = 17;

  /** The headers for a tombstone whose key is the id as plain text. */
  public static Headers plainText() {
    return new RecordHeaders().add(FORMAT_HEADER, TEXT.clone());
  }

  public static ExperimentKey read(byte[] key, Headers headers) {
    Header format = headers.lastHeader(FORMAT_HEADER);
    if (format != null) {
      if (!Arrays.equals(format.value(), TEXT)) {
        throw new IllegalArgumentException("the header " + FORMAT_HEADER + " can only be text");
      }
      return new ExperimentKey(text(key, 0), null);
    }
    if (headers.lastHeader("__key_schema_id") != null) {
      return new ExperimentKey(avroString(key, 0), null);
    }
    if (key.length > 0 && (key[0] == 0 || key[0] == 1)) {
      return new ExperimentKey(avroString(key, key[0] == 0 ? FRAME_BYTES : GUID_FRAME_BYTES), null);
    }
    String text = text(key, 0);
    return new ExperimentKey(text, isQuoted(text) ? jsonString(key) : null);
  }

  /** Whether this id, as a plain-text key, could be taken for a JSON string. */
  public static boolean isQuoted(String id) {
    return id.length() > 2 && id.startsWith("\"") && id.endsWith("\"");
  }

  private static @Nullable String jsonString(byte[] key) {
    try {
      JsonNode json = JsonReader.parse(key);
      return json.textValue();
    } catch (IllegalArgumentException notJson) {
      return null;
    }
  }

  /** A record of one string field has the same bytes as the string, so no schema is needed. */
  private static String avroString(byte[] key, int start) {
    for (int lengthBytes = 1; lengthBytes <= 2 && start + lengthBytes < key.length; lengthBytes++) {
      int zigzag = lengthBytes == 1 ? key[start] : (key[start] & 0x7F) | (key[start + 1] << 7);
      boolean continued = key[start] < 0;
      if (zigzag == 2 * (key.length - start - lengthBytes) && continued == (lengthBytes == 2)) {
        return text(key, start + lengthBytes);
      }
    }
    throw new IllegalArgumentException(
        "the key must be the experiment's id, as text or as an Avro string");
  }

  /** Replacing bad bytes would make the key name some other experiment. */
  private static String text(byte[] key, int start) {
    try {
      return StandardCharsets.UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(key, start, key.length - start))
          .toString();
    } catch (CharacterCodingException broken) {
      throw new IllegalArgumentException("the key must be the experiment's id, but is not UTF-8");
    }
  }
}
