package dev.soar.streams.internal;

import dev.soar.store.internal.Rows;
import java.util.ArrayList;
import java.util.List;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** One experiment's rows in the store. */
record StoreRows(BufferedStore store, long incarnation) implements Rows {
  private static final byte LAST = (byte) 0xFF;

  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(Space.ROWS.key(incarnation, key));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    store.put(Space.ROWS.key(incarnation, key), value);
  }

  @Override
  public void delete(byte[] key) {
    store.put(Space.ROWS.key(incarnation, key), null);
  }

  @Override
  public List<Row> scan(byte[] from, int limit) {
    return range(from, new byte[] {from[0], LAST}, limit);
  }

  @Override
  public boolean claimFormat(int version) {
    return store.claimFormat(version);
  }

  @Override
  public boolean patchesHeader() {
    return store.patchesHeader;
  }

  /** Like {@link #scan}, but on through every table. */
  List<Row> scanAll(byte[] from, int limit) {
    return range(from, new byte[] {LAST}, limit);
  }

  private List<Row> range(byte[] from, byte[] to, int limit) {
    List<Row> rows = new ArrayList<>();
    if (limit > 0) {
      store.scan(
          Space.ROWS.key(incarnation, from),
          Space.ROWS.key(incarnation, to),
          (key, value) -> {
            rows.add(new Row(Space.restOf(key), value));
            return rows.size() < limit;
          });
    }
    return rows;
  }
}
