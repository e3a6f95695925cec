package dev.soar.serde.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Where a Confluent-framed value names its schema, and where its Avro body starts.
 *
 * @param schemaId an {@link Integer} or a {@link UUID}
 * @param ofKey whether the bytes are a record's key
 */
public record Framing(Object schemaId, int bodyStart, boolean ofKey) {
  /** Newer Confluent serializers may put the id here, and leave the value bare. */
  public static final String ID_HEADER = "__value_schema_id";

  private static final String KEY_ID_HEADER = "__key_schema_id";

  /** Never sent. It marks the headers that {@link #forKey} makes. */
  private static final String KEY_MARK = "soar.key";

  static final byte MAGIC_ID = 0;
  private static final byte MAGIC_GUID = 1;

  /**
   * Whether the value names a schema. Only JSON in UTF-16BE starts alike, and no id is that high.
   */
  public static boolean isFramed(Headers headers, byte[] value) {
    return idHeader(headers) != null
        || (value.length > 0
            && (value[0] == MAGIC_ID || value[0] == MAGIC_GUID)
            && !isUtf16Json(value));
  }

  private static boolean isUtf16Json(byte[] value) {
    return value.length > 2
        && value[0] == 0
        && (value[1] == '{' || value[1] == '[')
        && value[2] == 0;
  }

  static Framing of(Headers headers, byte[] value) {
    byte[] header = idHeader(headers);
    Framing found =
        header == null ? parse(value, "the value") : parse(header, "the header " + ID_HEADER);
    return new Framing(
        found.schemaId, header == null ? found.bodyStart : 0, headers.lastHeader(KEY_MARK) != null);
  }

  /** The headers with which a record's key can be read as a value is. */
  public static Headers forKey(Headers ofRecord) {
    Headers headers = new RecordHeaders().add(KEY_MARK, new byte[0]);
    Header id = ofRecord.lastHeader(KEY_ID_HEADER);
    return id == null ? headers : headers.add(ID_HEADER, id.value());
  }

  /** The schema id that the value names, or null if it names none. */
  public static @Nullable Object schemaIdOf(Headers headers, byte[] value) {
    try {
      return of(headers, value).schemaId;
    } catch (Refusal unframed) {
      return null;
    }
  }

  public static byte @Nullable [] idHeader(Headers headers) {
    Header header = headers.lastHeader(ID_HEADER);
    return header == null ? null : header.value();
  }

  private static Framing parse(byte[] bytes, String where) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length >= 5 && bytes[0] == MAGIC_ID) {
      return new Framing(in.getInt(1), 5, false);
    }
    if (bytes.length >= 17 && bytes[0] == MAGIC_GUID) {
      return new Framing(new UUID(in.getLong(1), in.getLong(9)), 17, false);
    }
    throw new Refusal(Kind.MALFORMED, where + " does not hold a whole Confluent schema id");
  }
}
