package dev.soar.http.internal;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.avro.Status;
import dev.soar.client.internal.Lazy;
import dev.soar.report.internal.ResultPage;
import dev.soar.report.internal.Traffic;
import dev.soar.report.internal.TrafficReader;
import dev.soar.topics.internal.SoarConfig;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The result on an experiment's page. Its traffic is read in the background, and never awaited. */
final class Results implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Results.class);

  private final Lazy<TrafficReader> reader;
  private final ExecutorService thread = Executors.newSingleThreadExecutor(Results::daemon);
  private final Map<String, Function<Status, ResultPage>> pages = new LinkedHashMap<>();
  private final Set<String> reading = new HashSet<>();

  Results(SoarConfig config) {
    reader = new Lazy<>(() -> new TrafficReader(config));
  }

  Answer of(Status status) {
    ResultPage page = refreshed(status).apply(status);
    return new Answer(
        200,
        JsonNodeFactory.instance
            .objectNode()
            .put("opening", page.opening())
            .put("closing", page.closing()));
  }

  /** The reader belongs to the thread, which closes it after any read in progress. */
  @Override
  public synchronized void close() {
    if (!thread.isShutdown()) {
      thread.execute(reader::close);
      thread.shutdown();
    }
  }

  private synchronized Function<Status, ResultPage> refreshed(Status status) {
    if (ResultPage.showsTraffic(status)
        && reading.size() < TrafficReader.MOST_REMEMBERED
        && reading.add(status.getId())) {
      thread.execute(() -> remember(status.getId(), read(status)));
    }
    return pages.getOrDefault(status.getId(), now -> new ResultPage(now, "Reading the topics…"));
  }

  private Function<Status, ResultPage> read(Status status) {
    try {
      Traffic traffic = thread.isShutdown() ? new Traffic() : reader.get().read(status);
      return now -> new ResultPage(now, traffic);
    } catch (RuntimeException failed) {
      log.debug("The traffic could not be read", failed);
      return now -> new ResultPage(now, "The traffic could not be read: " + failed.getMessage());
    }
  }

  private synchronized void remember(String id, Function<Status, ResultPage> page) {
    reading.remove(id);
    pages.remove(id);
    pages.put(id, page);
    if (pages.size() > TrafficReader.MOST_REMEMBERED) {
      pages.remove(pages.keySet().iterator().next());
    }
  }

  private static Thread daemon(Runnable work) {
    Thread daemon = new Thread(work, "soar-traffic");
    daemon.setDaemon(true);
    return daemon;
  }
}
