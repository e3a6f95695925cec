package dev.soar.store.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds one stored value, which {@link ByteReader} reads. The layouts that are written above the
 * codecs use these types:
 *
 * <pre>
 * int, long, boolean   a zigzag varint, as in Avro
 * fixed long, double   8 bytes, big-endian
 * float                an int: its bits, with the bytes reversed so that round numbers are short
 * bytes, string        length int, then the bytes or UTF-8; "?" allows a length of -1 for null
 * long?, double?       present boolean, then the value if it is
 * list of T            size int, then each T
 * </pre>
 *
 * <p>A value starts with a version byte and may end with sections: see {@link Format}.
 */
public final class ByteWriter {
  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private byte[] buffer = new byte[128];
  private int size = 1;
  private @Nullable ByteWriter sections;

  public ByteWriter() {
    buffer[0] = Format.FIRST;
  }

  /** Writes a number in as few bytes as its magnitude needs. */
  public void writeLong(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      buffer[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    buffer[size++] = (byte) rest;
  }

  public void writeInt(int value) {
    writeLong(value);
  }

  public void writeFixedLong(long value) {
    reserve(Long.BYTES);
    LONGS.set(buffer, size, value);
    size += Long.BYTES;
  }

  public void writeDouble(double value) {
    writeFixedLong(Double.doubleToLongBits(value));
  }

  public void writeDoubles(double... values) {
    for (double value : values) {
      writeDouble(value);
    }
  }

  /** For figures that need few digits and have a modest range. */
  public void writeFloat(float value) {
    writeInt(Integer.reverseBytes(Float.floatToIntBits(value)));
  }

  public void writeBoolean(boolean value) {
    writeLong(value ? 1 : 0);
  }

  /** Leaves room for a boolean that is known only later, and returns its place. */
  public int reserveBoolean() {
    writeBoolean(false);
    return size - 1;
  }

  public void setBoolean(int place, boolean value) {
    buffer[place] = (byte) (value ? 2 : 0);
  }

  public void writeString(String value) {
    writeOptionalString(value);
  }

  public void writeOptionalString(@Nullable String value) {
    writeOptionalBytes(value == null ? null : value.getBytes(StandardCharsets.UTF_8));
  }

  public void writeOptionalBytes(byte @Nullable [] value) {
    writeLong(value == null ? -1 : value.length);
    if (value != null) {
      reserve(value.length);
      System.arraycopy(value, 0, buffer, size, value.length);
      size += value.length;
    }
  }

  /** Writes again what a finished value holds, with no length and no version. */
  public void writeContentOf(byte[] value) {
    reserve(value.length);
    System.arraycopy(value, 1, buffer, size, value.length - 1);
    size += value.length - 1;
  }

  public void writeOptionalLong(@Nullable Long value) {
    writeBoolean(value != null);
    if (value != null) {
      writeLong(value);
    }
  }

  public void writeOptionalDouble(@Nullable Double value) {
    writeBoolean(value != null);
    if (value != null) {
      writeDouble(value);
    }
  }

  public <T> void writeList(List<T> items, Consumer<T> writeItem) {
    writeInt(items.size());
    items.forEach(writeItem);
  }

  /** Adds a section, which goes after everything else in the value. */
  public void writeSection(Section section, Consumer<ByteWriter> content) {
    ByteWriter out = new ByteWriter();
    content.accept(out);
    sections = sections == null ? new ByteWriter() : sections;
    sections.writeInt(section.tag());
    sections.writeOptionalBytes(Arrays.copyOfRange(out.buffer, 1, out.size));
  }

  /** Drops all that was written since the last value was finished. */
  public void clear() {
    size = 1;
    sections = null;
  }

  int size() {
    return size;
  }

  /** Takes back what was written since {@link #size} was this. */
  void truncate(int earlierSize) {
    size = earlierSize;
  }

  /** Returns the value, and leaves this writer ready for the next one. */
  public byte[] finish() {
    if (sections != null) {
      writeContentOf(sections.finish());
      sections = null;
    }
    byte[] value = Arrays.copyOf(buffer, size);
    size = 1;
    return value;
  }

  private void reserve(int bytes) {
    if (size + bytes > buffer.length) {
      buffer = Arrays.copyOf(buffer, Math.max(size + bytes, 2 * buffer.length));
    }
  }
}
