package dev.soar.streams.internal;

import dev.soar.store.internal.ByteWriter;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A partition's experiments, with those used lately kept decoded. Every change is written through,
 * so the cache can be dropped at any time, and it is dropped with the task when a transaction
 * aborts.
 */
final class ExperimentCache {
  /** A full cache admits one newcomer in this many. More keeps it steadier, and slower to adapt. */
  private static final int ADMIT_EVERY = 16;

  /** An experiment this large takes too long to load for it to be turned away. */
  private static final long ALWAYS_ADMITTED_BYTES = 64 << 10;

  private final BufferedStore store;
  private final LongSupplier budget;
  private final Map<String, CachedExperiment> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final ByteWriter header = new ByteWriter();
  private long footprint;
  private int turnedAway;

  ExperimentCache(BufferedStore store, LongSupplier budget) {
    this.store = store;
    this.budget = budget;
  }

  @Nullable CachedExperiment find(String id) {
    CachedExperiment cached = cache.get(id);
    if (cached != null) {
      return cached;
    }
    byte[] saved = store.get(Space.HEADERS.key(id));
    return saved == null ? null : CachedExperiment.load(saved, store);
  }

  boolean exists(String id) {
    return cache.containsKey(id) || store.get(Space.HEADERS.key(id)) != null;
  }

  void save(CachedExperiment cached) {
    header.clear();
    store.put(Space.HEADERS.key(cached.id()), cached.save(header));
    if (!admits(cached)) {
      return;
    }
    forget(cache.put(cached.id(), cached));
    cached.footprint = cached.experiment.footprint();
    footprint += cached.footprint;
    while (footprint > budget.getAsLong() && cache.size() > 1) {
      Iterator<CachedExperiment> eldest = cache.values().iterator();
      forget(eldest.next());
      eldest.remove();
    }
  }

  /** Drops the decoded copy, which a failed step may have left half changed. */
  void evict(String id) {
    forget(cache.remove(id));
  }

  /** Removes an experiment's header, even one that will not load, and returns its incarnation. */
  OptionalLong remove(String id) {
    byte[] saved = store.get(Space.HEADERS.key(id));
    evict(id);
    if (saved == null) {
      return OptionalLong.empty();
    }
    store.put(Space.HEADERS.key(id), null);
    return saved.length > Long.BYTES
        ? OptionalLong.of(ByteBuffer.wrap(saved).getLong(1))
        : OptionalLong.empty();
  }

  /** Admitting everyone to a full cache would evict each busy loop just before its next turn. */
  private boolean admits(CachedExperiment cached) {
    return cached.footprint > 0
        || footprint + cached.experiment.footprint() <= budget.getAsLong()
        || cached.experiment.footprint() > ALWAYS_ADMITTED_BYTES
        || cache.isEmpty()
        || ++turnedAway % ADMIT_EVERY == 0;
  }

  private void forget(@Nullable CachedExperiment cached) {
    footprint -= cached == null ? 0 : cached.footprint;
  }
}
