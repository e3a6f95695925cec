package dev.soar.streams.internal;

import dev.soar.serde.internal.Framing;
import dev.soar.serde.internal.RegistryUnavailableException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.header.Headers;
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
    return pass(call, () -> "");
  }

  /**
   * Makes a call for one input.
   *
   * @param input what {@link #describe} says of it, which is needed only if there is a wait
   */
  <T> T pass(Supplier<T> call, Supplier<String> input) {
    try {
      return call.get();
    } catch (RegistryUnavailableException outage) {
      return retry(call, input.get(), outage);
    }
  }

  /** Names an input, as the start of the reason for a wait. */
  static String describe(String topic, int partition, long offset, Headers headers, byte[] value) {
    return "topic %s, partition %d, offset %d needs schema id %s, and "
        .formatted(topic, partition, offset, Framing.schemaIdOf(headers, value));
  }

  /** What each thread that is held waits for, or null if none is. */
  @Nullable String problem() {
    List<String> problems = waiting.values().stream().distinct().sorted().toList();
    return problems.isEmpty() ? null : String.join("; ", problems);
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

  private <T> T retry(Supplier<T> call, String input, RegistryUnavailableException first) {
    try {
      report(input, first);
      for (long pause = FIRST_PAUSE_MILLIS;
          !closed.await(pause, TimeUnit.MILLISECONDS);
          pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
        try {
          T result = call.get();
          log.info("The schema registry answers again");
          return result;
        } catch (RegistryUnavailableException outage) {
          report(input, outage);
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

  private void report(String input, RegistryUnavailableException outage) {
    String problem = input + outage.getMessage();
    if (!problem.equals(waiting.put(Thread.currentThread(), problem))) {
      log.warn("Waiting, because {}", problem);
    }
  }
}
