package dev.soar.policy.internal;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads one value that a {@link ByteWriter} built, in this release or an earlier one. */
public final class ByteReader {
  private final byte[] bytes;
  private int position = 1;

  /** Refuses a value from a newer release. */
  public ByteReader(byte[] bytes) {
    this.bytes = bytes;
    if (version() > ByteWriter.FORMAT_VERSION) {
      throw new IllegalStateException(
          "the stored state has format version %d, and this release of SOAR reads up to version %d;"
                  .formatted(version(), ByteWriter.FORMAT_VERSION)
              + " it was left untouched: run the release that wrote it, or a later one");
    }
  }

  public int version() {
    return bytes[0] & 0xFF;
  }

  public long readLong() {
    long zigzag = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[position++];
      zigzag |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
  }

  public int readInt() {
    return Math.toIntExact(readLong());
  }

  public long readFixedLong() {
    long value = (long) ByteWriter.LONGS.get(bytes, position);
    position += Long.BYTES;
    return value;
  }

  public double readDouble() {
    return Double.longBitsToDouble(readFixedLong());
  }

  public boolean readBoolean() {
    return readLong() != 0;
  }

  public String readString() {
    return Objects.requireNonNull(readOptionalString());
  }

  public @Nullable String readOptionalString() {
    int length = readInt();
    return length < 0 ? null : new String(bytes, skip(length), length, StandardCharsets.UTF_8);
  }

  public byte @Nullable [] readOptionalBytes() {
    int length = readInt();
    return length < 0 ? null : Arrays.copyOfRange(bytes, skip(length), position);
  }

  public @Nullable Long readOptionalLong() {
    return readBoolean() ? readLong() : null;
  }

  public @Nullable Double readOptionalDouble() {
    return readBoolean() ? readDouble() : null;
  }

  public <T> List<T> readList(Supplier<T> readItem) {
    List<T> items = new ArrayList<>();
    for (int left = readInt(); left > 0; left--) {
      items.add(readItem.get());
    }
    return items;
  }

  private int skip(int length) {
    int start = Objects.checkFromIndexSize(position, length, bytes.length);
    position += length;
    return start;
  }
}
