package dev.soar.streams.internal;

import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/**
 * Makes every partition of SOAR's store share one block cache and one budget of write buffers, so
 * that off-heap memory does not grow with the number of partitions. Other stores are left alone.
 */
public final class BoundedRocksDb implements RocksDBConfigSetter {
  /** Static because Kafka Streams makes a setter for each store, and the bound is the JVM's. */
  private static @Nullable Shared shared;

  @Override
  public void setConfig(String storeName, Options options, Map<String, Object> configs) {
    if (!storeName.equals(Wiring.STORE)) {
      return;
    }
    Object bytes = configs.getOrDefault(SoarConfig.ROCKSDB_BYTES, SoarConfig.DEFAULT_ROCKSDB_BYTES);
    Shared memory = shared(Long.parseLong(bytes.toString().strip()));
    BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
    table.setBlockCache(memory.cache);
    table.setCacheIndexAndFilterBlocks(true);
    table.setCacheIndexAndFilterBlocksWithHighPriority(true);
    table.setPinL0FilterAndIndexBlocksInCache(true);
    options.setTableFormatConfig(table);
    options.setWriteBufferManager(memory.writeBuffers);
    // Each new request and unit is looked up in vain. Bloom filters spare it the write buffers, and
    // the oldest file, which Kafka Streams would leave without one.
    options.setOptimizeFiltersForHits(false);
    options.setMemtablePrefixBloomSizeRatio(0.02);
    options.setMemtableWholeKeyFiltering(true);
  }

  /** What is shared outlives any one store. */
  @Override
  public void close(String storeName, Options options) {}

  private static synchronized Shared shared(long bytes) {
    if (shared == null) {
      Cache cache = new LRUCache(bytes, -1, false, 0.1);
      shared = new Shared(cache, new WriteBufferManager(bytes / 2, cache));
    }
    return shared;
  }

  private record Shared(Cache cache, WriteBufferManager writeBuffers) {}
}
