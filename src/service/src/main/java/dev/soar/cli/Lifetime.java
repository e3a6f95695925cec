package dev.soar.cli;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.utils.Utils;

/**
 * What a command has opened, closed in reverse order however it ends. Ctrl-C or SIGTERM only asks
 * the command to stop and then waits, so nothing is closed while it is still starting.
 */
final class Lifetime implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final CompletableFuture<Boolean> stopRequested = new CompletableFuture<>();
  private final CountDownLatch closed = new CountDownLatch(1);

  Lifetime() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::stopAndWait, "soar-shutdown"));
  }

  <T extends AutoCloseable> T own(T part) {
    opened.push(part);
    return part;
  }

  CompletableFuture<Boolean> stopRequested() {
    return stopRequested;
  }

  /** Waits for the event or for a request to stop, and returns whether to go on. */
  boolean await(CompletableFuture<?> event) {
    CompletableFuture.anyOf(stopRequested, event).join();
    return !stopRequested.isDone();
  }

  @Override
  public void close() {
    while (!opened.isEmpty()) {
      Utils.closeQuietly(opened.pop(), "a part of SOAR");
    }
    closed.countDown();
  }

  private void stopAndWait() {
    stopRequested.complete(true);
    try {
      closed.await(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
