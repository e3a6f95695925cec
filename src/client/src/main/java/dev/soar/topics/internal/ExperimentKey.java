package dev.soar.topics.internal;

import java.nio.charset.StandardCharsets;
import org.apache.kafka.common.header.Headers;

/** Reads the key of a record on the experiments topic. A tombstone has nothing else to go by. */
public final class ExperimentKey {
  private static final int FRAME_BYTES = 5;
  private static final int GUID_FRAME_BYTES = 17;

  private ExperimentKey() {}

  /** The id in a key that is plain text, a JSON string or an Avro string. */
  public static String read(byte[] key, Headers headers) {
    if (headers.lastHeader("__key_schema_id") != null) {
      return avroString(key, 0);
    }
    if (key.length > 0 && (key[0] == 0 || key[0] == 1)) {
      return avroString(key, key[0] == 0 ? FRAME_BYTES : GUID_FRAME_BYTES);
    }
    String text = new String(key, StandardCharsets.UTF_8);
    return text.length() > 2 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1)
        : text;
  }

  /** A record of one string field has the same bytes as the string, so no schema is needed. */
  private static String avroString(byte[] key, int start) {
    for (int lengthBytes = 1; lengthBytes <= 2 && start + lengthBytes < key.length; lengthBytes++) {
      int zigzag = lengthBytes == 1 ? key[start] : (key[start] & 0x7F) | (key[start + 1] << 7);
      int length = key.length - start - lengthBytes;
      if (zigzag == 2 * length) {
        return new String(key, start + lengthBytes, length, StandardCharsets.UTF_8);
      }
    }
    throw new IllegalArgumentException(
        "the key must be the experiment's id, as text or as an Avro string");
  }
}
