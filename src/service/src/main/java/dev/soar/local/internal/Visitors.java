package dev.soar.local.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.client.internal.Publisher;
import dev.soar.client.internal.Rejected;
import dev.soar.client.internal.Requests;
import dev.soar.serde.internal.ContextJson;
import dev.soar.simulation.internal.World;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;

/** Sends a world's rounds as requests, a few at a time, each with its context. */
final class Visitors implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final World world;
  private final String experiment;
  private final long rounds;
  private final ObjLongConsumer<Decision> answer;
  private final ExecutorService sender = Executors.newSingleThreadExecutor();
  private final Requests requests;
  private final AtomicLong sent = new AtomicLong();
  private final CompletableFuture<Boolean> failure = new CompletableFuture<>();

  /** {@code answer} gets each decision, and the world's round that it is for. */
  Visitors(
      World world,
      String experiment,
      long rounds,
      SoarConfig config,
      Publisher publisher,
      ObjLongConsumer<Decision> answer) {
    this.world = world;
    this.experiment = experiment;
    this.rounds = rounds;
    this.answer = answer;
    requests = new Requests(config, publisher, sender);
  }

  /** The result fails if a request does, and never completes otherwise. */
  CompletableFuture<Boolean> start(int atOnce) {
    IntStream.range(0, atOnce).forEach(each -> visit());
    return failure;
  }

  @Override
  public void close() {
    requests.close();
    sender.shutdownNow();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure ends the run.
  private void visit() {
    long round = sent.incrementAndGet();
    if (round <= rounds) {
      DecisionRequest request = new DecisionRequest();
      request.setExperiment(experiment);
      request.setRequestId("visit-" + round);
      request.setContext(ContextJson.write(world.context(round)));
      requests
          .ask(request, PATIENCE, false, null)
          .thenAccept(
              decision -> {
                answer.accept(decision, round);
                visit();
              })
          .exceptionally(
              failed -> {
                // A budget may end the experiment before its last round.
                if (!(failed.getCause() instanceof Rejected)) {
                  failure.completeExceptionally(failed);
                }
                return null;
              });
    }
  }
}
