package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A user's JSON object: a request's context, or an arm's features. It is immutable.
 *
 * <pre>
 * bytes that hold a value, which is its kind int and then:
 *   nothing for null, false and true; a long; a double; a string; a list of values;
 *   or a list of (key string, value), in order of key
 * </pre>
 */
public final class Features {
  public static final int MOST_BYTES = 32 << 10;
  public static final int MOST_VALUES = 1_000;
  private static final int MOST_DEPTH = 16;

  private static final int NULL = 0;
  private static final int FALSE = 1;
  private static final int TRUE = 2;
  private static final int WHOLE = 3;
  private static final int NUMBER = 4;
  private static final int TEXT = 5;
  private static final int LIST = 6;
  private static final int OBJECT = 7;

  public static final Features NONE = of(Map.of());

  private final byte[] bytes;

  /** An object that is past a limit. The message quotes none of it, since it may be personal. */
  public static final class TooLarge extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    TooLarge(String message) {
      super(message);
    }
  }

  private Features(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * Takes maps, collections, arrays, numbers, booleans and nulls. Anything else counts as its text.
   */
  public static Features of(Map<?, ?> object) {
    ByteWriter out = new ByteWriter();
    write(object, out, 0, MOST_VALUES);
    byte[] bytes = out.finish();
    if (bytes.length > MOST_BYTES) {
      throw new TooLarge("takes %d bytes, and the limit is %d".formatted(bytes.length, MOST_BYTES));
    }
    return new Features(bytes);
  }

  public boolean isEmpty() {
    return equals(NONE);
  }

  public int byteCount() {
    return bytes.length;
  }

  /** The object, of maps, lists, strings, longs, doubles, booleans and nulls. */
  public Map<String, @Nullable Object> toMap() {
    ByteReader in = new ByteReader(bytes);
    in.readInt();
    return readObject(in);
  }

  public void write(ByteWriter out) {
    out.writeOptionalBytes(bytes);
  }

  public static Features read(ByteReader in) {
    return new Features(in.readBytes());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Features features && Arrays.equals(bytes, features.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  /** Shows none of it, so that it cannot reach a log. */
  @Override
  public String toString() {
    return "features of " + bytes.length + " bytes";
  }

  /** Returns how many more values there is room for. */
  private static int write(@Nullable Object value, ByteWriter out, int depth, int room) {
    if (depth > MOST_DEPTH) {
      throw new TooLarge("nests deeper than the limit of " + MOST_DEPTH + " levels");
    }
    int left = room;
    if (value instanceof Map<?, ?> object) {
      SortedMap<String, @Nullable Object> sorted = new TreeMap<>();
      object.forEach((key, member) -> sorted.put(String.valueOf(key), member));
      out.writeInt(OBJECT);
      out.writeInt(sorted.size());
      for (Map.Entry<String, @Nullable Object> member : sorted.entrySet()) {
        out.writeString(member.getKey());
        left = write(member.getValue(), out, depth + 1, left);
      }
    } else if (value instanceof Collection<?> || (value != null && value.getClass().isArray())) {
      List<?> items = itemsOf(value);
      out.writeInt(LIST);
      out.writeInt(items.size());
      for (Object item : items) {
        left = write(item, out, depth + 1, left);
      }
    } else if (left-- == 0) {
      throw new TooLarge("has more than the limit of " + MOST_VALUES + " values");
    } else {
      writeScalar(value, out);
    }
    return left;
  }

  /** A set's order may differ from one process to the next, so it is sorted. */
  private static List<?> itemsOf(Object value) {
    if (value instanceof Collection<?> items) {
      return value instanceof Set<?>
          ? items.stream().sorted(Comparator.comparing(String::valueOf)).toList()
          : new ArrayList<>(items);
    }
    return IntStream.range(0, Array.getLength(value)).mapToObj(at -> Array.get(value, at)).toList();
  }

  private static void writeScalar(@Nullable Object value, ByteWriter out) {
    if (value instanceof Boolean flag) {
      out.writeInt(flag ? TRUE : FALSE);
    } else if (value instanceof Long || value instanceof Integer || value instanceof Short) {
      out.writeInt(WHOLE);
      out.writeLong(((Number) value).longValue());
    } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      out.writeInt(NUMBER);
      out.writeDouble(number.doubleValue());
    } else if (value == null || value instanceof Number) {
      out.writeInt(NULL);
    } else {
      out.writeInt(TEXT);
      out.writeString(value.toString());
    }
  }

  private static Map<String, @Nullable Object> readObject(ByteReader in) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int left = in.readSize(); left > 0; left--) {
      object.put(in.readString(), readValue(in));
    }
    return object;
  }

  private static @Nullable Object readValue(ByteReader in) {
    int kind = in.readInt();
    if (kind == LIST) {
      List<@Nullable Object> items = new ArrayList<>();
      for (int left = in.readSize(); left > 0; left--) {
        items.add(readValue(in));
      }
      return items;
    }
    return switch (kind) {
      case FALSE, TRUE -> kind == TRUE;
      case WHOLE -> in.readLong();
      case NUMBER -> in.readDouble();
      case TEXT -> in.readString();
      case OBJECT -> readObject(in);
      default -> null;
    };
  }
}
