package dev.soar.serde.internal;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.io.BinaryData;
import org.jspecify.annotations.Nullable;

/**
 * A short way to Avro's bytes, for records that hold only text, numbers and times. Avro's own
 * writer looks up each union's branch by name, which took a sixth of a stream thread.
 */
final class FlatWriter {
  private static final int USUAL_BYTES = 160;

  /** The most that a union's index and a number or a length take together. */
  private static final int FIELD_BYTES = 11;

  private final Schema.Type[] types;
  private final boolean[] optional;

  FlatWriter(Schema record) {
    types = new Schema.Type[record.getFields().size()];
    optional = new boolean[types.length];
    for (Schema.Field field : record.getFields()) {
      List<Schema> branches = field.schema().isUnion() ? field.schema().getTypes() : List.of();
      optional[field.pos()] = branches.size() == 2 && branches.get(0).getType() == Schema.Type.NULL;
      types[field.pos()] = (optional[field.pos()] ? branches.get(1) : field.schema()).getType();
    }
  }

  /** The prefix and the record, or null where it holds anything else. */
  byte @Nullable [] write(byte[] prefix, IndexedRecord record) {
    byte[] out = Arrays.copyOf(prefix, USUAL_BYTES);
    int end = prefix.length;
    for (int field = 0; field < types.length; field++) {
      Object value = record.get(field);
      byte[] text = value instanceof String string ? string.getBytes(StandardCharsets.UTF_8) : null;
      int room = end + FIELD_BYTES + (text == null ? 0 : text.length);
      out = room > out.length ? Arrays.copyOf(out, 2 * room) : out;
      if (optional[field]) {
        end += BinaryData.encodeInt(value == null ? 0 : 1, out, end);
      }
      Schema.Type type = types[field];
      if (text != null && type == Schema.Type.STRING) {
        end += BinaryData.encodeInt(text.length, out, end);
        System.arraycopy(text, 0, out, end, text.length);
        end += text.length;
      } else if (value instanceof Double number && type == Schema.Type.DOUBLE) {
        end += BinaryData.encodeDouble(number, out, end);
      } else if (value instanceof Long number && type == Schema.Type.LONG) {
        end += BinaryData.encodeLong(number, out, end);
      } else if (value instanceof Integer number && type == Schema.Type.INT) {
        end += BinaryData.encodeInt(number, out, end);
      } else if (value instanceof Instant time && type == Schema.Type.LONG) {
        end += BinaryData.encodeLong(time.toEpochMilli(), out, end);
      } else if (value != null || !optional[field]) {
        return null;
      }
    }
    return Arrays.copyOf(out, end);
  }
}
