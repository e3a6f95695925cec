package dev.soar.streams.internal;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteOptions;

class BoundedRocksDbTest {
  private static final int PARTITIONS = 32;

  @TempDir Path folder;

  /** On their own, the partitions would each keep 12 MiB in memory: 384 MiB in all. */
  @Test
  void shouldHoldManyPartitionsWithinOneBound() throws RocksDBException {
    RocksDB.loadLibrary();
    List<RocksDB> stores = new ArrayList<>();
    try (Options options = new Options().setCreateIfMissing(true);
        WriteOptions unlogged = new WriteOptions().setDisableWAL(true)) {
      for (int partition = 0; partition < PARTITIONS; partition++) {
        options.setTableFormatConfig(new BlockBasedTableConfig());
        new BoundedRocksDb().setConfig(Wiring.STORE, options, Map.of());
        stores.add(RocksDB.open(options, folder.resolve("p" + partition).toString()));
      }
      for (int row = 0; row < 12 * 64; row++) {
        for (RocksDB store : stores) {
          store.put(unlogged, ByteBuffer.allocate(4).putInt(row).array(), new byte[16 << 10]);
        }
      }

      for (RocksDB store : stores) {
        assertThat(store.getLongProperty("rocksdb.block-cache-capacity")).isEqualTo(256L << 20);
      }
      // RocksDB flushes in the background, so a burst overshoots until it has caught up.
      await().until(() -> buffered(stores) < 256L << 20);
    } finally {
      stores.forEach(RocksDB::close);
    }
  }

  private static long buffered(List<RocksDB> stores) throws RocksDBException {
    long bytes = 0;
    for (RocksDB store : stores) {
      bytes += store.getLongProperty("rocksdb.size-all-mem-tables");
    }
    return bytes;
  }
}
