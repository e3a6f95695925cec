package dev.soar.streams.internal;

import dev.soar.streams.internal.OpenTransactions.Open;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks out for a transaction that holds the service up, and names it for readiness and the log.
 */
final class TransactionWatch implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(TransactionWatch.class);
  private static final long PERIOD_SECONDS = 5;

  /** Other producers choose their own timeouts, up to the brokers' default limit of 15 minutes. */
  private static final Duration INPUT_TIMEOUT = Duration.ofMinutes(16);

  private final OpenTransactions transactions;
  private final List<String> topics;
  private final BooleanSupplier processing;
  private final Map<Open, Long> firstSeen = new LinkedHashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread thread = new Thread(work, "soar-transaction-watch");
            thread.setDaemon(true);
            return thread;
          });
  private volatile @Nullable String problem;

  TransactionWatch(SoarConfig config, Admin admin, BooleanSupplier processing) {
    this.processing = processing;
    transactions = new OpenTransactions(config, admin);
    // The service does not read outcomes, and need not be allowed to.
    topics =
        config.topics().all().stream()
            .filter(it -> !it.equals(config.topics().outcomes()))
            .toList();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until it is closed.
  void start() {
    timer.scheduleWithFixedDelay(this::look, PERIOD_SECONDS, PERIOD_SECONDS, TimeUnit.SECONDS);
  }

  /** The transactions that are overdue and their cure, or null if none is. */
  @Nullable String problem() {
    return problem;
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }

  private void look() {
    List<Open> open = new ArrayList<>();
    try {
      open.addAll(transactions.onTopics(topics));
      // Unstable offsets hold up only a consumer that is starting, and are routine in a busy one.
      if (!processing.getAsBoolean()) {
        open.addAll(transactions.onOffsets());
      }
    } catch (KafkaException unanswered) {
      // Brokers that are away cannot end a transaction either, so the count starts again.
      log.debug("Could not list the open transactions", unanswered);
      open.clear();
    }
    long now = System.nanoTime();
    firstSeen.keySet().retainAll(open);
    open.forEach(it -> firstSeen.putIfAbsent(it, now));
    report(
        firstSeen.entrySet().stream()
            .filter(seen -> now - seen.getValue() > timeout(seen.getKey()).toNanos())
            .map(Map.Entry::getKey)
            .toList());
  }

  private Duration timeout(Open open) {
    return open.onInput() ? INPUT_TIMEOUT : transactions.timeout();
  }

  private void report(List<Open> overdue) {
    if (overdue.isEmpty()) {
      problem = null;
      return;
    }
    String found =
        String.join("; ", overdue.stream().map(it -> it.describe(timeout(it))).toList())
            + ". To fix: "
            + overdue.get(0).cure();
    if (!found.equals(problem)) {
      log.warn("Waiting, because {}", found);
    }
    problem = found;
  }
}
