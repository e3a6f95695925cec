package dev.soar.streams.internal;

import dev.soar.store.internal.Format;
import dev.soar.topics.internal.Topics;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A partition's store, with writes held back until {@link #commit}. A step that fails halfway can
 * then be undone without aborting the transaction, which other experiments share.
 */
final class BufferedStore {
  private static final Bytes FORMAT_KEY = Space.VERSION.key("");

  private final KeyValueStore<Bytes, byte[]> store;
  private final int newestAllowedFormat;
  private int format;

  /** A null value is a deletion. */
  private final NavigableMap<Bytes, byte @Nullable []> pending = new TreeMap<>();

  /** Refuses a store that a newer release has marked, before anything has been written. */
  BufferedStore(KeyValueStore<Bytes, byte[]> store, int newestAllowedFormat) {
    this.store = store;
    this.newestAllowedFormat = newestAllowedFormat;
    byte[] mark = store.get(FORMAT_KEY);
    format = mark == null ? 0 : mark[0] & 0xFF;
    Format.checkReadable(format);
    claimFormat(Format.FIRST);
  }

  /** As {@link Rows#claimFormat}. A mark is never lowered, nor undone. */
  boolean claimFormat(int version) {
    if (version > format && version <= newestAllowedFormat) {
      store.put(FORMAT_KEY, new byte[] {(byte) version});
      format = version;
    }
    return version <= format;
  }

  byte @Nullable [] get(Bytes key) {
    return pending.containsKey(key) ? pending.get(key) : store.get(key);
  }

  /**
   * A null value deletes. One that the changelog would refuse fails here, where that is not fatal.
   */
  void put(Bytes key, byte @Nullable [] value) {
    if (value != null && value.length > Topics.MAX_VALUE_BYTES) {
      throw new IllegalStateException(
          "a row of %d bytes is past the limit of %d"
              .formatted(value.length, Topics.MAX_VALUE_BYTES));
    }
    pending.put(key, value);
  }

  /** Shows the rows between two keys, both included, in order, until the visitor returns false. */
  void scan(Bytes from, Bytes to, BiPredicate<Bytes, byte[]> visitor) {
    Iterator<Map.Entry<Bytes, byte @Nullable []>> writes =
        pending.subMap(from, true, to, true).entrySet().iterator();
    try (KeyValueIterator<Bytes, byte[]> rows = store.range(from, to)) {
      var write = writes.hasNext() ? writes.next() : null;
      for (boolean more = true; more && (write != null || rows.hasNext()); ) {
        int order =
            write == null ? 1 : rows.hasNext() ? write.getKey().compareTo(rows.peekNextKey()) : -1;
        KeyValue<Bytes, byte[]> row = order >= 0 ? rows.next() : null;
        if (write != null && order <= 0) {
          byte[] value = write.getValue();
          more = value == null || visitor.test(write.getKey(), value);
          write = writes.hasNext() ? writes.next() : null;
        } else if (row != null) {
          more = visitor.test(row.key, row.value);
        }
      }
    }
  }

  void commit() {
    pending.forEach(store::put);
    pending.clear();
  }

  void rollback() {
    pending.clear();
  }
}
