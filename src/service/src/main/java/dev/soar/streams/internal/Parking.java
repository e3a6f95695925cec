package dev.soar.streams.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one experiment's fault from stopping the others. Each step on an experiment is all or
 * nothing. If it throws, its writes and outputs are dropped, and the experiment is parked: it is
 * left as it was before that step until its definition is applied again.
 *
 * <pre>
 * row, by id = the reason string
 * </pre>
 */
final class Parking {
  private static final Logger log = LoggerFactory.getLogger(Parking.class);
  private static final int MAX_CAUSE_LENGTH = 500;

  private final BufferedStore store;
  private final ExperimentCache cache;
  private final Emitter out;

  /** By id. Other threads read it, for readiness and metrics. */
  private final Map<String, String> reasons = new ConcurrentHashMap<>();

  Parking(BufferedStore store, ExperimentCache cache, Emitter out) {
    this.store = store;
    this.cache = cache;
    this.out = out;
    store.scan(
        Space.PARKED.key(""),
        Space.PARKED.end(),
        (key, value) -> {
          reasons.put(Space.nameOf(key), reasonIn(value));
          return true;
        });
  }

  boolean isParked(String id) {
    return reasons.containsKey(id);
  }

  Map<String, String> reasons() {
    return Collections.unmodifiableMap(reasons);
  }

  /**
   * Runs a step unless the experiment is parked, parks it on a fault, and returns whether it ran.
   */
  boolean guard(String id, long now, Runnable step) {
    if (isParked(id)) {
      return false;
    }
    Throwable fault = attempt(id, step);
    if (fault != null) {
      park(id, fault, now);
    }
    return fault == null;
  }

  /** As {@link #guard}, for work that counts its steps. It returns 0 where that did not run. */
  int guardSteps(String id, long now, IntSupplier work) {
    int[] steps = {0};
    return guard(id, now, () -> steps[0] = work.getAsInt()) ? steps[0] : 0;
  }

  /** Runs a step, and returns what it threw, in which case it has had no effect. */
  @Nullable Throwable attempt(String id, Runnable step) {
    commit();
    try {
      step.run();
    } catch (KafkaException notTheExperimentsFault) {
      throw notTheExperimentsFault;
    } catch (RuntimeException | StackOverflowError fault) {
      out.rollback();
      cache.rollBackStep(id);
      return fault;
    }
    commit();
    return null;
  }

  /** Hands what has been written and emitted to Kafka Streams. */
  void commit() {
    out.commit();
    cache.commitStep();
  }

  void park(String id, Throwable fault, long now) {
    log.error("Experiment {} is parked on an unexpected error", Names.quote(id), fault);
    String reason =
        "an unexpected error stopped it (%s). Its rewards are kept: resume it, or delete it"
            .formatted(describe(fault));
    ByteWriter row = new ByteWriter();
    row.writeString(reason);
    store.put(Space.PARKED.key(id), row.finish());
    reasons.put(id, reason);
    if (attempt(id, () -> out.parked(Objects.requireNonNull(cache.find(id)), reason, now))
        != null) {
      out.parkedAndUnreadable(id, reason, now);
    }
  }

  /** Returns whether it was parked. */
  boolean unpark(String id) {
    if (reasons.remove(id) == null) {
      return false;
    }
    store.put(Space.PARKED.key(id), null);
    return true;
  }

  /** What an input is rejected with, where applying it threw. */
  static Refusal refusalFor(Throwable fault) {
    return fault instanceof Refusal refusal
        ? refusal
        : new Refusal(
            Refusal.Kind.FAILED,
            "an unexpected error kept it from being applied (%s): see the service's log"
                .formatted(describe(fault)));
  }

  private static String describe(Throwable fault) {
    String text = fault.toString().replaceAll("\\p{Cntrl}", " ");
    return text.length() <= MAX_CAUSE_LENGTH ? text : text.substring(0, MAX_CAUSE_LENGTH) + "...";
  }

  private static String reasonIn(byte[] row) {
    try {
      return new ByteReader(row).readString();
    } catch (RuntimeException damaged) {
      return "its stored state is damaged";
    }
  }
}
