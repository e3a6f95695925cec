package dev.soar.client.internal;

import dev.soar.avro.Experiment;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.zip.Deflater;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The latest status of every experiment, kept current from the status topic, and changes to
 * experiments that complete once the service has made them.
 */
public final class Catalog implements AutoCloseable {
  /** With more experiments than this, their statuses are kept compressed. */
  private static final int MANY = 1_000;

  private final Topics topics;
  private final Publisher publisher;
  private final Codec<Status> codec;

  private final NavigableMap<String, StoredStatus> latest = new ConcurrentSkipListMap<>();

  /** Only the thread that reads the statuses uses it. */
  private final Deflater deflater = new Deflater(Deflater.BEST_SPEED);

  private final Waiters<String, Change> changes = new Waiters<>();
  private final Tail statuses;
  private final Tail rejects;

  /** The listener hears every record of the status topic, on the thread that reads it. */
  public Catalog(
      SoarConfig config, Publisher publisher, Consumer<ConsumerRecord<byte[], byte[]>> listener) {
    this.publisher = publisher;
    topics = config.topics();
    codec = config.codec(Status.class);
    statuses =
        Tail.start(
            config,
            List.of(topics.status()),
            TopicReader.EVERYTHING,
            record -> onStatus(record, listener));
    rejects = Tail.start(config, List.of(topics.rejects()), 0, this::onReject);
  }

  /** Completes once the statuses that were there at the start have been read. */
  public CompletableFuture<?> loaded() {
    return CompletableFuture.allOf(statuses.caughtUp(), rejects.caughtUp());
  }

  public NavigableSet<String> ids() {
    return latest.navigableKeySet();
  }

  public Optional<Status> status(String id) {
    return Optional.ofNullable(latest.get(id)).map(stored -> stored.decode(topics.status(), codec));
  }

  /** Completes if the experiment exists, even where another instance has only just defined it. */
  public CompletableFuture<?> require(String id) {
    if (latest.containsKey(id)) {
      return CompletableFuture.completedFuture(id);
    }
    return statuses
        .sync()
        .thenRun(
            () -> {
              if (!latest.containsKey(id)) {
                throw unknown(id);
              }
            });
  }

  /** The refusal for an id that has no status. */
  public Refusal unknown(String id) {
    String known = ids().isEmpty() ? ", or any other" : " (experiments: " + Names.list(ids()) + ")";
    return new Refusal(
        Refusal.Kind.UNKNOWN_EXPERIMENT, "there is no experiment " + Names.quote(id) + known);
  }

  /** Completes with the first status under this definition, or fails with {@link Rejected}. */
  public CompletableFuture<Status> define(Experiment experiment, Duration timeout) {
    return change(
            Inputs.definition(experiment).id(), false, () -> publisher.define(experiment), timeout)
        .thenApply(Optional::orElseThrow);
  }

  CompletableFuture<Status> defineAgain(
      String id, ConsumerRecord<byte[], byte[]> definition, Duration timeout) {
    return change(id, false, () -> publisher.defineAgain(id, definition), timeout)
        .thenApply(Optional::orElseThrow);
  }

  public CompletableFuture<Boolean> delete(String id, Duration timeout) {
    return change(id, true, () -> publisher.delete(id), timeout).thenApply(Optional::isEmpty);
  }

  @Override
  public void close() {
    statuses.close();
    rejects.close();
    codec.close();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Each failure reaches the change's own future.
  private CompletableFuture<Optional<Status>> change(
      String id,
      boolean deletion,
      Supplier<CompletableFuture<RecordMetadata>> send,
      Duration timeout) {
    Change change = new Change(deletion);
    change.done.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
    loaded()
        .thenCompose(
            ready -> {
              if (change.done.isDone()) {
                return new CompletableFuture<RecordMetadata>();
              }
              changes.add(id, change, change.done);
              return send.get();
            })
        .whenComplete(change::sent);
    return change.done;
  }

  private void onStatus(
      ConsumerRecord<byte[], byte[]> record, Consumer<ConsumerRecord<byte[], byte[]>> listener) {
    String id = Records.key(record);
    if (record.value() == null) {
      latest.remove(id);
    } else {
      codec.prepare(record.topic(), record.headers(), record.value());
      latest.put(id, new StoredStatus(record, latest.size() > MANY ? deflater : null));
    }
    listener.accept(record);
    for (Change change : changes.of(id)) {
      change.heard(
          record.value() == null ? Optional.empty() : Optional.of(Records.value(record, codec)));
    }
  }

  private void onReject(ConsumerRecord<byte[], byte[]> record) {
    for (Change change : changes.of(Records.key(record))) {
      Reject reject = JsonReader.read(Reject.class, record.value());
      if (reject.getTopic().equals(topics.experiments())) {
        change.heard(reject);
      }
    }
  }

  /** The service's answer can arrive before Kafka has told the sender its record's offset. */
  private static final class Change {
    final CompletableFuture<Optional<Status>> done = new CompletableFuture<>();
    private final boolean deletion;
    private final List<Runnable> heardEarly = new ArrayList<>();
    private long offset = -1;

    Change(boolean deletion) {
      this.deletion = deletion;
    }

    synchronized void sent(@Nullable RecordMetadata where, @Nullable Throwable failure) {
      if (where == null) {
        done.completeExceptionally(failure);
        return;
      }
      offset = where.offset();
      heardEarly.forEach(Runnable::run);
    }

    synchronized void heard(Optional<Status> status) {
      if (offset < 0) {
        heardEarly.add(() -> heard(status));
      } else if (deletion
          ? status.isEmpty()
          : status.filter(it -> it.getDefinitionOffset() == offset).isPresent()) {
        done.complete(status);
      }
    }

    synchronized void heard(Reject reject) {
      if (offset < 0) {
        heardEarly.add(() -> heard(reject));
      } else if (reject.getOffset() == offset) {
        done.completeExceptionally(new Rejected(reject));
      }
    }
  }
}
