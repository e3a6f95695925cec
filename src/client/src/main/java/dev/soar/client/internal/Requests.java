package dev.soar.client.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Reject;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Sends decision requests, and matches each to its decision or its reject. */
public final class Requests implements AutoCloseable {
  public static final int MAX_WAITING = 10_000;

  private final Topics topics;
  private final Publisher publisher;
  private final Executor sender;
  private final Codec<Decision> decisions;
  private final Waiters<Key, CompletableFuture<Decision>> waiting = new Waiters<>();
  private final AtomicInteger callers = new AtomicInteger();
  private final Tail answers;

  private record Key(String experiment, String requestId) {}

  /**
   * Starts to listen for answers.
   *
   * @param sender runs the sends, which block while Kafka or the registry is away
   */
  public Requests(SoarConfig config, Publisher publisher, Executor sender) {
    this.publisher = publisher;
    this.sender = sender;
    topics = config.topics();
    decisions = config.codec(Decision.class);
    answers = Tail.start(config, List.of(topics.decisions(), topics.rejects()), 0, this::match);
  }

  /**
   * Returns at once. The future fails with {@link Rejected}, with a {@link Refusal} where too many
   * are waiting, with a {@link java.util.concurrent.TimeoutException}, or with Kafka's own failure.
   *
   * @param withdrawIfLate whether the caller goes on without it, so that its decision must teach
   *     nothing
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Each failure reaches the answer.
  public CompletableFuture<Decision> ask(
      DecisionRequest request, Duration timeout, boolean withdrawIfLate, @Nullable String trace) {
    Key key = new Key(Inputs.request(request).experiment(), request.getRequestId());
    CompletableFuture<Decision> mine = new CompletableFuture<>();
    mine.whenComplete((decision, failure) -> callers.decrementAndGet());
    if (callers.incrementAndGet() > MAX_WAITING) {
      mine.completeExceptionally(
          new Refusal(Refusal.Kind.LIMIT, MAX_WAITING + " requests are waiting already"));
      return mine;
    }
    waiting.add(key, mine, mine.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS));
    answers
        .caughtUp()
        .thenComposeAsync(
            ready ->
                mine.isDone()
                    ? CompletableFuture.completedFuture(null)
                    : send(request, trace, mine, withdrawIfLate),
            sender)
        .whenComplete(
            (sent, failure) -> {
              if (failure != null) {
                mine.completeExceptionally(failure);
              }
            });
    return mine;
  }

  @Override
  public void close() {
    answers.close();
    decisions.close();
    waiting
        .all()
        .forEach(it -> it.completeExceptionally(new KafkaException("the client was closed")));
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A withdrawal that is lost leaves its decision to expire.
  private CompletableFuture<RecordMetadata> send(
      DecisionRequest request,
      @Nullable String trace,
      CompletableFuture<Decision> answer,
      boolean withdrawIfLate) {
    CompletableFuture<RecordMetadata> sent = publisher.request(request, trace);
    if (withdrawIfLate && !sent.isCompletedExceptionally()) {
      // On the sender's thread, so that it goes out ahead of any later retry.
      answer.whenCompleteAsync(
          (decision, failure) -> {
            if (failure != null && !(failure instanceof Rejected)) {
              publisher.withdraw(request);
            }
          },
          sender);
    }
    return sent;
  }

  private void match(ConsumerRecord<byte[], byte[]> record) {
    Key key = new Key(Records.key(record), Records.header(record, Topics.REQUEST_HEADER));
    for (CompletableFuture<Decision> answer : waiting.of(key)) {
      if (record.topic().equals(topics.decisions())) {
        answer.complete(Records.value(record, decisions));
      } else {
        answer.completeExceptionally(new Rejected(JsonReader.read(Reject.class, record.value())));
      }
    }
  }
}
