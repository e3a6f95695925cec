package dev.soar.streams.internal;

import dev.soar.store.internal.Format;
import dev.soar.topics.internal.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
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

  /** Stands for a deletion, by its identity. */
  private static final byte[] DELETED = {};

  private final KeyValueStore<Bytes, byte[]> store;
  private final int newestAllowedFormat;
  private int format;

  /** The writes that Kafka Streams has yet to get: the present step's, and rows that are held. */
  private final NavigableMap<Bytes, byte[]> pending =
      new TreeMap<>((one, other) -> Arrays.compareUnsigned(one.get(), other.get()));

  /** The present step's writes, in order. */
  private final List<Write> step = new ArrayList<>();

  /** What the present step has read from the store. A step often asks for a row again. */
  private Map<Bytes, byte[]> read = new HashMap<>();

  private boolean holdsRows;

  /** As {@link Rows#patchesHeader}. {@link HeaderRows} sets it before each save. */
  boolean patchesHeader;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Write(Bytes key, byte @Nullable [] pendingBefore) {}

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
    byte[] written = pending.get(key);
    return valueOf(written != null ? written : read.computeIfAbsent(key, this::readStored));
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
    step.add(new Write(key, pending.put(key, value == null ? DELETED : value)));
  }

  /** Shows the rows between two keys, both included, in order, until the visitor returns false. */
  void scan(Bytes from, Bytes to, BiPredicate<Bytes, byte[]> visitor) {
    Iterator<Map.Entry<Bytes, byte[]>> writes =
        pending.subMap(from, true, to, true).entrySet().iterator();
    try (KeyValueIterator<Bytes, byte[]> rows = store.range(from, to)) {
      var write = writes.hasNext() ? writes.next() : null;
      for (boolean more = true; more && (write != null || rows.hasNext()); ) {
        int order =
            write == null ? 1 : rows.hasNext() ? write.getKey().compareTo(rows.peekNextKey()) : -1;
        KeyValue<Bytes, byte[]> row = order >= 0 ? rows.next() : null;
        if (write != null && order <= 0) {
          byte[] value = valueOf(write.getValue());
          more = value == null || visitor.test(write.getKey(), value);
          write = writes.hasNext() ? writes.next() : null;
        } else if (row != null) {
          more = visitor.test(row.key, row.value);
        }
      }
    }
  }

  /** Keeps what the present step wrote to experiments' rows here, even past its commit. */
  void holdRows() {
    holdsRows = true;
  }

  void commit() {
    for (Write write : step) {
      if (!holdsRows || !Space.ROWS.has(write.key)) {
        byte[] written = pending.remove(write.key);
        if (written != null) {
          store.put(write.key, valueOf(written));
        }
      }
    }
    forgetReads();
    step.clear();
    holdsRows = false;
  }

  void rollback() {
    for (int index = step.size() - 1; index >= 0; index--) {
      Write write = step.get(index);
      if (write.pendingBefore == null) {
        pending.remove(write.key);
      } else {
        pending.put(write.key, write.pendingBefore);
      }
    }
    step.clear();
    holdsRows = false;
  }

  /** Hands over the rows that are held for an experiment. */
  void releaseRows(long incarnation) {
    release(rowsOf(incarnation));
  }

  /** Hands over every write, the present step's too. */
  void releaseAll() {
    step.clear();
    release(pending);
  }

  void dropRows(long incarnation) {
    rowsOf(incarnation).clear();
  }

  private Map<Bytes, byte[]> rowsOf(long incarnation) {
    return pending.subMap(
        Space.ROWS.key(incarnation, ""), Space.ROWS.key(incarnation, new byte[] {(byte) 0xFF}));
  }

  private void release(Map<Bytes, byte[]> writes) {
    if (!writes.isEmpty()) {
      List<KeyValue<Bytes, byte[]>> batch = new ArrayList<>();
      writes.forEach((key, written) -> batch.add(KeyValue.pair(key, valueOf(written))));
      store.putAll(batch);
      forgetReads();
      writes.clear();
    }
  }

  private byte[] readStored(Bytes key) {
    return Objects.requireNonNullElse(store.get(key), DELETED);
  }

  /** Clearing a map takes as long as it has ever been large, so a new one is made. */
  private void forgetReads() {
    read = read.isEmpty() ? read : new HashMap<>();
  }

  private static byte @Nullable [] valueOf(byte[] written) {
    return written == DELETED ? null : written;
  }
}
