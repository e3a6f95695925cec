package dev.soar.streams.internal;

import dev.soar.experiment.internal.Output;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.LongSupplier;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * A partition's experiments, with those used lately kept decoded. The cache is dropped with the
 * task when a transaction aborts.
 *
 * <p>Where there is a {@link CommitHook}, an experiment that takes many events is saved once,
 * before the commit. Until then the store holds its rows back, and its {@link UnsavedStep}s are
 * kept. So the store always has the experiment whole, as it was last saved, and a step that fails
 * can still be undone.
 */
final class ExperimentCache {
  /** A full cache admits one newcomer in this many. More keeps it steadier, and slower to adapt. */
  private static final int ADMIT_EVERY = 16;

  /** An experiment this large takes too long to load for it to be turned away. */
  private static final long ALWAYS_ADMITTED_BYTES = 64 << 10;

  /** The heap that the cache holds for an experiment, beside the experiment itself. */
  private static final int ENTRY_BYTES = 160;

  /** The heap that unsaved steps may hold, and what one takes beside its input's bytes. */
  private static final long MAX_UNSAVED_BYTES = 2 << 20;

  private static final int STEP_BYTES = 300;

  /** A header this large might pass the limit of a row, which the step itself must find out. */
  private static final int MAX_DEFERRED_HEADER_BYTES = 64 << 10;

  /** A commit of no more steps than this is light load, with time to spare for patches. */
  private static final int LIGHT_LOAD_STEPS = 32;

  /** One that has had no event for more commits than this is unlikely to get two in the next. */
  private static final int BUSY_COMMITS = 8;

  private final BufferedStore store;
  private final HeaderRows headers;
  private final LongSupplier budget;
  private final DeferredSaving deferring;
  private final Output limits;
  private final Observer observer;
  private final Map<String, CachedExperiment> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, Unsaved> unsaved = new LinkedHashMap<>();

  /** The experiments that the present step has saved. */
  private final List<CachedExperiment> saved = new ArrayList<>();

  /** The calls of the hook. Until there has been one, it is not relied on. */
  private long commits;

  private long unsavedBytes;
  private int stepsInCommit;
  private int stepsInLastCommit;
  private long footprint;
  private int turnedAway;

  private record Unsaved(CachedExperiment cached, List<UnsavedStep> steps) {}

  /** The output is asked only for its limits, when steps are taken again. */
  ExperimentCache(
      BufferedStore store,
      LongSupplier budget,
      DeferredSaving deferring,
      Output limits,
      Observer observer) {
    this.store = store;
    this.budget = budget;
    this.deferring = deferring;
    this.limits = limits;
    this.observer = observer;
    headers = new HeaderRows(store);
  }

  @Nullable CachedExperiment find(String id) {
    CachedExperiment cached = cache.get(id);
    if (cached != null) {
      return cached;
    }
    Unsaved evicted = unsaved.get(id);
    if (evicted != null) {
      return evicted.cached;
    }
    CachedExperiment loaded = headers.load(id);
    if (loaded != null) {
      observer.missedCache();
    }
    return loaded;
  }

  boolean exists(String id) {
    return cache.containsKey(id) || headers.exists(id);
  }

  void save(CachedExperiment cached) {
    stepsInCommit++;
    write(cached);
    saved.add(cached);
    keep(cached);
  }

  /**
   * Ends a step that can be taken again, and saves the experiment now or before the commit. Nothing
   * that can fail may follow it in the step.
   */
  void saveLater(CachedExperiment cached, UnsavedStep step, int inputBytes) {
    boolean busy = commits - cached.steppedInCommit <= BUSY_COMMITS;
    cached.steppedInCommit = commits;
    if (!busy
        || commits == 0
        || !deferring.isAllowed()
        || cached.footprint == 0
        || cached.headerBytes > MAX_DEFERRED_HEADER_BYTES) {
      save(cached);
      return;
    }
    stepsInCommit++;
    unsaved
        .computeIfAbsent(cached.id(), id -> new Unsaved(cached, new ArrayList<>(2)))
        .steps
        .add(step);
    unsavedBytes += STEP_BYTES + inputBytes;
    store.holdRows();
  }

  /**
   * Hands the step's writes to Kafka Streams, but for the rows of an experiment that is unsaved.
   */
  void commitStep() {
    store.commit();
    for (CachedExperiment cached : saved) {
      if (unsaved.remove(cached.id()) != null) {
        store.releaseRows(cached.incarnation);
      }
    }
    saved.clear();
    if (unsavedBytes > MAX_UNSAVED_BYTES) {
      saveAll();
    }
  }

  /** Undoes a step that failed, and may have left the decoded experiment half changed. */
  void rollBackStep(String id) {
    store.rollback();
    saved.clear();
    forget(cache.remove(id));
    Unsaved earlier = unsaved.remove(id);
    if (earlier != null) {
      store.dropRows(earlier.cached.incarnation);
      orAbort(
          id,
          () -> {
            CachedExperiment cached = Objects.requireNonNull(headers.load(id));
            earlier.steps.forEach(step -> step.repeat(cached, limits));
            write(cached);
          });
      store.commit();
    }
  }

  /** Call it between steps, from the {@link CommitHook}. */
  void beforeCommit() {
    saveAll();
    commits++;
    stepsInLastCommit = stepsInCommit;
    stepsInCommit = 0;
  }

  /** Removes an experiment's header, even one that will not load, and returns its incarnation. */
  OptionalLong remove(String id) {
    forget(cache.remove(id));
    Unsaved dropped = unsaved.remove(id);
    if (dropped != null) {
      store.dropRows(dropped.cached.incarnation);
    }
    return headers.remove(id);
  }

  void close() {
    headers.close();
  }

  private void saveAll() {
    unsaved.forEach(
        (id, entry) -> {
          orAbort(id, () -> write(entry.cached));
          if (cache.get(id) == entry.cached) {
            keep(entry.cached);
          }
        });
    store.releaseAll();
    unsaved.clear();
    unsavedBytes = 0;
  }

  private void write(CachedExperiment cached) {
    boolean lightLoad =
        commits > 0 && Math.max(stepsInCommit, stepsInLastCommit) <= LIGHT_LOAD_STEPS;
    headers.save(cached, lightLoad && footprint < budget.getAsLong() / 2);
  }

  private void orAbort(String id, Runnable saving) {
    try {
      saving.run();
    } catch (KafkaException notTheExperimentsFault) {
      throw notTheExperimentsFault;
    } catch (RuntimeException | StackOverflowError fault) {
      throw deferring.abandon(id, fault);
    }
  }

  private void keep(CachedExperiment cached) {
    long bytes =
        ENTRY_BYTES
            + cached.experiment.footprint()
            + (cached.savedHeader == null ? 0 : cached.headerBytes);
    if (!admits(cached, bytes)) {
      return;
    }
    forget(cache.put(cached.id(), cached));
    cached.footprint = bytes;
    footprint += bytes;
    while (footprint > budget.getAsLong() && cache.size() > 1) {
      Iterator<CachedExperiment> eldest = cache.values().iterator();
      forget(eldest.next());
      eldest.remove();
    }
  }

  /** Admitting everyone to a full cache would evict each busy loop just before its next turn. */
  private boolean admits(CachedExperiment cached, long bytes) {
    return cached.footprint > 0
        || footprint + bytes <= budget.getAsLong()
        || bytes > ALWAYS_ADMITTED_BYTES
        || cache.isEmpty()
        || ++turnedAway % ADMIT_EVERY == 0;
  }

  private void forget(@Nullable CachedExperiment cached) {
    footprint -= cached == null ? 0 : cached.footprint;
  }
}
