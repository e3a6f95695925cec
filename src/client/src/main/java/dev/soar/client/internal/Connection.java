package dev.soar.client.internal;

import dev.soar.topics.internal.SoarConfig;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;

/** A producer, and those readers of the service's topics that turn out to be needed. */
public final class Connection implements AutoCloseable {
  private static final int MAX_QUEUED_SENDS = 100_000;
  private static final long CLOSE_SECONDS = 10;

  private final Publisher publisher;
  private final Lazy<Catalog> catalog;
  private final Lazy<Definitions> definitions;
  private final Lazy<Requests> requests;

  /** One thread, so that records go out in the order in which they were handed over. */
  private final ThreadPoolExecutor sender =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_QUEUED_SENDS),
          work -> {
            Thread thread = new Thread(work, "soar-sender");
            thread.setDaemon(true);
            return thread;
          });

  public Connection(SoarConfig config) {
    this(config, record -> {});
  }

  /** The listener hears every record of the status topic, once the catalog is in use. */
  public Connection(SoarConfig config, Consumer<ConsumerRecord<byte[], byte[]>> statusListener) {
    publisher = new Publisher(config);
    catalog = new Lazy<>(() -> new Catalog(config, publisher, statusListener));
    definitions = new Lazy<>(() -> new Definitions(config));
    requests = new Lazy<>(() -> new Requests(config, publisher, sender));
  }

  public Publisher publisher() {
    return publisher;
  }

  public Catalog catalog() {
    return catalog.get();
  }

  public Definitions definitions() {
    return definitions.get();
  }

  public Requests requests() {
    return requests.get();
  }

  /** Runs a send off the caller's thread, since it blocks while Kafka or the registry is away. */
  public <T> CompletableFuture<T> send(Supplier<CompletableFuture<T>> sending) {
    try {
      return CompletableFuture.completedFuture(sending).thenComposeAsync(Supplier::get, sender);
    } catch (RejectedExecutionException full) {
      return CompletableFuture.failedFuture(
          new KafkaException(
              sender.isShutdown()
                  ? "the client was closed"
                  : "too many records are waiting for Kafka"));
    }
  }

  @Override
  public void close() {
    requests.close();
    sender.shutdown();
    try {
      // Once the producer is closed, each send that is still queued fails its own future.
      sender.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    catalog.close();
    definitions.close();
    publisher.close();
  }
}
