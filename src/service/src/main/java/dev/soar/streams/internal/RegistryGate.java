package dev.soar.streams.internal;

import dev.soar.serde.internal.RegistryUnavailableException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds a stream thread until the registry answers.
 *
 * <p>A long wait outlives the thread's transaction, or its place in the group. Kafka Streams then
 * discards the uncommitted work and does it again, so nothing is lost or doubled. Parking records
 * in a store instead would tie state to the input topics' partition counts.
 */
final class RegistryGate {
  private static final Logger log = LoggerFactory.getLogger(RegistryGate.class);
  private static final long FIRST_PAUSE_MILLIS = 50;
  private static final long LONGEST_PAUSE_MILLIS = 2_000;

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Map<Thread, String> waiting = new ConcurrentHashMap<>();
  private final AtomicLong waitsEnded = new AtomicLong();

  <T> T pass(Supplier<T> call) {
    try {
      return call.get();
    } catch (RegistryUnavailableException outage) {
      return retry(call, outage);
    }
  }

  @Nullable String problem() {
    return waiting.values().stream().findAny().orElse(null);
  }

  /** Whether any thread has been held since {@link #waitsEnded} returned this number. */
  boolean heldSince(long ended) {
    return !waiting.isEmpty() || waitsEnded.get() != ended;
  }

  long waitsEnded() {
    return waitsEnded.get();
  }

  void close() {
    closed.countDown();
  }

  private <T> T retry(Supplier<T> call, RegistryUnavailableException first) {
    try {
      report(first);
      for (long pause = FIRST_PAUSE_MILLIS;
          !closed.await(pause, TimeUnit.MILLISECONDS);
          pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
        try {
          T result = call.get();
          log.info("The schema registry answers again");
          return result;
        } catch (RegistryUnavailableException outage) {
          report(outage);
        }
      }
      // No exception handler can skip the record on this one: the task is closed uncommitted.
      throw new TaskMigratedException("SOAR was closed while waiting for the registry", first);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } finally {
      waitsEnded.incrementAndGet();
      waiting.remove(Thread.currentThread());
    }
  }

  private void report(RegistryUnavailableException outage) {
    String problem = String.valueOf(outage.getMessage());
    if (!problem.equals(waiting.put(Thread.currentThread(), problem))) {
      log.warn("Waiting, because {}", problem);
    }
  }
}
