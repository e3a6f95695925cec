package dev.soar.store.internal;

import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Keeps rows that changed lately inside a header, which is written for every event anyway, and
 * moves them to the store only now and then. So an event usually costs one put.
 *
 * <pre>
 * in the header = (key long, the row's fields)..., -1, saves since the last move int
 * </pre>
 */
public final class RecentRows {
  /** What the header may hold, and for how many saves: fewer puts against longer headers. */
  private static final int MAX_BYTES = 1_280;

  private static final int MAX_SAVES = 32;

  /**
   * The same until the first move. A young model changes most of its rows in a few events, and
   * while none is in the store, it is saved with one put and loaded with no scan.
   */
  private static final int MAX_FIRST_BYTES = 4 << 10;

  /**
   * In a header that is stored as patches, a row costs only the bytes that change, so more stay.
   */
  private static final int MAX_PATCHED_BYTES = 8 << 10;

  private static final long END = -1;

  private int saves;

  /**
   * Writes the changed rows to the header or to the store.
   *
   * @param changedRows writes every row that is newer than the store's; it may be called twice
   * @return whether they went to the store
   */
  public boolean save(Consumer<RowSink> changedRows, ByteWriter header, RowSink store) {
    int start = header.size();
    changedRows.accept(new HeaderSink(header, store));
    int bytes = header.size() - start;
    boolean move =
        store.patchesHeader()
            ? bytes > MAX_PATCHED_BYTES
            : ++saves >= MAX_SAVES || bytes > (store.isEmpty() ? MAX_FIRST_BYTES : MAX_BYTES);
    if (move) {
      header.truncate(start);
      changedRows.accept(store);
      saves = 0;
    }
    header.writeLong(END);
    header.writeInt(saves);
    return move;
  }

  /** Gives each row in the header, by its key, to a reader that must read all its fields. */
  public void load(ByteReader header, BiConsumer<Long, ByteReader> rowReader) {
    for (long key = header.readLong(); key != END; key = header.readLong()) {
      rowReader.accept(key, header);
    }
    saves = header.readInt();
  }

  private record HeaderSink(ByteWriter header, RowSink store) implements RowSink {
    @Override
    public ByteWriter row(long key) {
      header.writeLong(key);
      return header;
    }

    @Override
    public boolean claimFormat(int version) {
      return store.claimFormat(version);
    }
  }
}
