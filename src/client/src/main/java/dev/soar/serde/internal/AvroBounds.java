package dev.soar.serde.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.util.List;
import org.apache.avro.Schema;

/**
 * Walks an Avro body without building anything. Avro's decoder allocates whatever size a body
 * declares and recurses as deep as it nests, so only a body that passes here is handed to it.
 */
final class AvroBounds {
  private static final int MAX_DEPTH = 64;

  private final byte[] bytes;
  private int position;

  /** Values such as null take no bytes, so the body's size alone does not bound the work. */
  private long stepsLeft;

  private AvroBounds(byte[] bytes, int start) {
    this.bytes = bytes;
    position = start;
    stepsLeft = 10_000 + 16L * bytes.length;
  }

  static void check(Schema writer, byte[] bytes, int start) {
    AvroBounds walk = new AvroBounds(bytes, start);
    walk.value(writer, 0);
    if (walk.position < bytes.length) {
      throw malformed("has " + (bytes.length - walk.position) + " bytes left over");
    }
  }

  private void value(Schema schema, int depth) {
    if (depth > MAX_DEPTH) {
      throw new Refusal(Kind.LIMIT, "the Avro body nests deeper than " + MAX_DEPTH + " levels");
    }
    if (--stepsLeft < 0) {
      throw malformed("declares more items than it has bytes for");
    }
    switch (schema.getType()) {
      case NULL -> {}
      case BOOLEAN -> skip(1);
      case INT, LONG, ENUM -> number();
      case FLOAT -> skip(Float.BYTES);
      case DOUBLE -> skip(Double.BYTES);
      case FIXED -> skip(schema.getFixedSize());
      case STRING, BYTES -> skip(number());
      case ARRAY -> blocks(schema.getElementType(), false, depth + 1);
      case MAP -> blocks(schema.getValueType(), true, depth + 1);
      case UNION -> value(branch(schema.getTypes()), depth + 1);
      case RECORD -> {
        for (Schema.Field field : schema.getFields()) {
          value(field.schema(), depth + 1);
        }
      }
    }
  }

  private Schema branch(List<Schema> branches) {
    long index = number();
    if (index < 0 || index >= branches.size()) {
      throw malformed("picks branch " + index + " of a union that has " + branches.size());
    }
    return branches.get((int) index);
  }

  private void blocks(Schema item, boolean keyed, int depth) {
    for (long count = number(); count != 0; count = number()) {
      long declaredSize = count < 0 ? number() : 0;
      int start = position;
      for (long left = count < 0 ? -count : count; left != 0; left--) {
        if (keyed) {
          skip(number());
        }
        value(item, depth);
      }
      // A reader that skips the block trusts this size, and would land on unchecked bytes.
      if (count < 0 && position - start != declaredSize) {
        throw malformed("has a block whose size is not the one that it declares");
      }
    }
  }

  private long number() {
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      skip(1);
      byte next = bytes[position - 1];
      zigzag |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw malformed("has a number of more than 64 bits");
  }

  private void skip(long length) {
    if (length < 0 || length > bytes.length - position) {
      throw malformed(
          "is cut off: it needs %d bytes at byte %d, and has %d left"
              .formatted(length, position, bytes.length - position));
    }
    position += (int) length;
  }

  private static Refusal malformed(String fault) {
    return new Refusal(Kind.MALFORMED, "the Avro body " + fault);
  }
}
