package dev.soar.streams.internal;

import dev.soar.policy.internal.ByteWriter;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A partition's experiments, with those used lately kept decoded. Every change is written through,
 * so the cache can be dropped at any time, and it is dropped with the task when a transaction
 * aborts.
 */
final class Residents {
  /** A full cache admits one newcomer in this many. More keeps it steadier, and slower to adapt. */
  private static final int ADMIT_EVERY = 16;

  /** An experiment this large takes too long to load for it to be turned away. */
  private static final long ALWAYS_ADMITTED_BYTES = 64 << 10;

  private final KeyValueStore<Bytes, byte[]> store;
  private final LongSupplier budget;
  private final Map<String, Resident> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final ByteWriter header = new ByteWriter();
  private long footprint;
  private int turnedAway;

  Residents(KeyValueStore<Bytes, byte[]> store, LongSupplier budget) {
    this.store = store;
    this.budget = budget;
  }

  @Nullable Resident find(String id) {
    Resident cached = cache.get(id);
    if (cached != null) {
      return cached;
    }
    byte[] saved = store.get(Space.HEADERS.key(id));
    return saved == null ? null : Resident.load(saved, store);
  }

  void save(Resident resident) {
    store.put(Space.HEADERS.key(resident.id()), resident.save(header));
    if (!admits(resident)) {
      return;
    }
    forget(cache.put(resident.id(), resident));
    resident.footprint = resident.experiment.footprint();
    footprint += resident.footprint;
    while (footprint > budget.getAsLong() && cache.size() > 1) {
      Iterator<Resident> eldest = cache.values().iterator();
      forget(eldest.next());
      eldest.remove();
    }
  }

  void remove(String id) {
    store.put(Space.HEADERS.key(id), null);
    forget(cache.remove(id));
  }

  /** Admitting everyone to a full cache would evict each busy loop just before its next turn. */
  private boolean admits(Resident resident) {
    return resident.footprint > 0
        || footprint + resident.experiment.footprint() <= budget.getAsLong()
        || resident.experiment.footprint() > ALWAYS_ADMITTED_BYTES
        || cache.isEmpty()
        || ++turnedAway % ADMIT_EVERY == 0;
  }

  private void forget(@Nullable Resident resident) {
    footprint -= resident == null ? 0 : resident.footprint;
  }
}
