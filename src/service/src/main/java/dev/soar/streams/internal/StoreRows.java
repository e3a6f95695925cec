package dev.soar.streams.internal;

import dev.soar.experiment.internal.Rows;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One experiment's rows in the store. */
record StoreRows(KeyValueStore<Bytes, byte[]> store, long incarnation) implements Rows {
  private static final byte LAST = (byte) 0xFF;

  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(Space.ROWS.key(incarnation, key));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    store.put(Space.ROWS.key(incarnation, key), value);
  }

  /** The store's own delete would first read the old value. */
  @Override
  public void delete(byte[] key) {
    store.put(Space.ROWS.key(incarnation, key), null);
  }

  @Override
  public List<Row> scan(byte[] from, int limit) {
    return range(from, new byte[] {from[0], LAST}, limit);
  }

  /** Like {@link #scan}, but on through every table. */
  List<Row> scanAll(byte[] from, int limit) {
    return range(from, new byte[] {LAST}, limit);
  }

  private List<Row> range(byte[] from, byte[] to, int limit) {
    List<Row> rows = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> found =
        store.range(Space.ROWS.key(incarnation, from), Space.ROWS.key(incarnation, to))) {
      while (rows.size() < limit && found.hasNext()) {
        KeyValue<Bytes, byte[]> row = found.next();
        rows.add(new Row(Space.restOf(row.key), row.value));
      }
    }
    return rows;
  }
}
