package dev.soar.store.internal;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads one value that a {@link ByteWriter} built, in this release or an earlier one. */
public final class ByteReader {
  private final byte[] bytes;
  private int position;
  private Map<Integer, Consumer<ByteReader>> sectionReaders = Map.of();

  /** Refuses a value from a newer release. */
  public ByteReader(byte[] bytes) {
    this(bytes, 1);
    Format.checkReadable(bytes[0] & 0xFF);
  }

  private ByteReader(byte[] bytes, int position) {
    this.bytes = bytes;
    this.position = position;
  }

  /** Has {@link #readSections} give this section's content to a reader, if the value has it. */
  public void onSection(Section section, Consumer<ByteReader> reader) {
    sectionReaders = sectionReaders.isEmpty() ? new HashMap<>() : sectionReaders;
    sectionReaders.put(section.tag(), reader);
  }

  /** A section's content, once the fixed fields have been read. It does not move this reader. */
  public @Nullable ByteReader readSection(Section section) {
    int start = position;
    ByteReader found = null;
    while (found == null && position < bytes.length) {
      int tag = readInt();
      byte[] content = readBytes();
      found = tag == section.tag() ? new ByteReader(content, 0) : null;
    }
    position = start;
    return found;
  }

  /** The same, decoded. */
  public <T> @Nullable T readSection(Section section, Function<ByteReader, T> decoder) {
    ByteReader content = readSection(section);
    return content == null ? null : decoder.apply(content);
  }

  /** Reads the rest of the value, once its fixed fields have been read. */
  public void readSections() {
    while (position < bytes.length) {
      Consumer<ByteReader> reader = sectionReaders.get(readInt());
      byte[] content = readBytes();
      if (reader != null) {
        reader.accept(new ByteReader(content, 0));
      }
    }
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

  /** Reads how many items follow. Damaged bytes cannot make it more than could follow. */
  public int readSize() {
    return Objects.checkIndex(readInt(), bytes.length - position + 1);
  }

  public long readFixedLong() {
    long value = (long) ByteWriter.LONGS.get(bytes, position);
    position += Long.BYTES;
    return value;
  }

  public double readDouble() {
    return Double.longBitsToDouble(readFixedLong());
  }

  /** Fills the array. */
  public double[] readDoubles(double[] values) {
    Arrays.setAll(values, at -> readDouble());
    return values;
  }

  public float readFloat() {
    return Float.intBitsToFloat(Integer.reverseBytes(readInt()));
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

  public byte[] readBytes() {
    return Objects.requireNonNull(readOptionalBytes());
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
    for (int left = readSize(); left > 0; left--) {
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
