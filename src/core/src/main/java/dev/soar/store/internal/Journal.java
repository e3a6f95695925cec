package dev.soar.store.internal;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Stores a large state as a checkpoint and the changes since, so that an event writes only its own
 * change. Once the changes outweigh the checkpoint, a new one replaces them, so on average a change
 * is written about twice.
 *
 * <p>Checkpoints take turns in two sets of rows. At least once, a crash can store rows without
 * their header, and the old header then still finds its own checkpoint whole.
 *
 * <pre>
 * in the header  = checkpoints long, its rows int, its bytes int, the journal's rows int, their bytes int
 * checkpoint row = bytes, a part of one value
 * journal row    = checkpoints long, entries int, each entry
 * </pre>
 */
public final class Journal {
  /** Keeps each row well under a broker's limit on a record. */
  private static final int ROW_BYTES = 256 << 10;

  /** A young state is small and grows fast, so the journal may always reach this. */
  private static final int LEAST_BYTES = 32 << 10;

  private final long firstKey;
  private final List<byte[]> unsaved = new ArrayList<>();
  private final ByteWriter entry = new ByteWriter();
  private long checkpoints;
  private int checkpointRows;
  private int checkpointBytes;
  private int journalRows;
  private int journalBytes;
  private boolean checkpointDue;

  /** It takes up three tables' worth of keys from this one. */
  public Journal(long firstKey) {
    this.firstKey = firstKey;
  }

  /** Notes a change. It is not written out if the next save is a checkpoint anyway. */
  public void append(Consumer<ByteWriter> change) {
    if (!checkpointDue) {
      change.accept(entry);
      byte[] bytes = entry.finish();
      unsaved.add(bytes);
      journalBytes += bytes.length;
      if (journalBytes > Math.max(LEAST_BYTES, checkpointBytes)) {
        requestCheckpoint();
      }
    }
  }

  /** For a change that no entry describes. */
  public void requestCheckpoint() {
    checkpointDue = true;
    unsaved.clear();
  }

  public void save(ByteWriter header, RowSink rows, Consumer<ByteWriter> state) {
    if (checkpointDue) {
      saveCheckpoint(rows, state);
    }
    for (int from = 0, to = 0; from < unsaved.size(); from = to) {
      for (int bytes = 0; to < unsaved.size() && bytes < ROW_BYTES; to++) {
        bytes += unsaved.get(to).length;
      }
      ByteWriter row = rows.row(firstKey + journalRows++);
      row.writeLong(checkpoints);
      row.writeList(unsaved.subList(from, to), row::writeContentOf);
    }
    unsaved.clear();
    header.writeLong(checkpoints);
    IntStream.of(checkpointRows, checkpointBytes, journalRows, journalBytes)
        .forEach(header::writeInt);
  }

  /** Hands over the checkpoint, if there is one, and then each change in turn. */
  public void load(
      ByteReader header,
      SortedMap<Long, ByteReader> rows,
      Consumer<ByteReader> state,
      Consumer<ByteReader> change) {
    checkpoints = header.readLong();
    checkpointRows = header.readInt();
    checkpointBytes = header.readInt();
    journalRows = header.readInt();
    journalBytes = header.readInt();
    if (checkpoints > 0) {
      ByteBuffer whole = ByteBuffer.allocate(checkpointBytes);
      rows.subMap(checkpointKey(), checkpointKey() + checkpointRows)
          .values()
          .forEach(row -> whole.put(row.readBytes()));
      if (whole.hasRemaining()) {
        throw new IllegalStateException("a row of the model's checkpoint is missing");
      }
      state.accept(new ByteReader(whole.array()));
    }
    for (ByteReader row : rows.subMap(firstKey, firstKey + journalRows).values()) {
      for (int left = row.readLong() == checkpoints ? row.readSize() : 0; left > 0; left--) {
        change.accept(row);
      }
    }
  }

  private void saveCheckpoint(RowSink rows, Consumer<ByteWriter> state) {
    ByteWriter out = new ByteWriter();
    state.accept(out);
    byte[] whole = out.finish();
    checkpoints++;
    checkpointBytes = whole.length;
    checkpointRows = 0;
    for (int from = 0; from < whole.length; from += ROW_BYTES) {
      rows.row(checkpointKey() + checkpointRows++)
          .writeOptionalBytes(
              Arrays.copyOfRange(whole, from, Math.min(whole.length, from + ROW_BYTES)));
    }
    journalRows = 0;
    journalBytes = 0;
    checkpointDue = false;
  }

  private long checkpointKey() {
    return firstKey + (1 + checkpoints % 2) * RowTable.KEYS;
  }
}
