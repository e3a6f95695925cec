package dev.soar.client;

import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Exposure;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.client.internal.Connection;
import dev.soar.client.internal.Gateway;
import dev.soar.client.internal.Lazy;
import dev.soar.client.internal.LocalAssigner;
import dev.soar.client.internal.Summaries;
import dev.soar.experiment.internal.SentContext;
import dev.soar.serde.internal.ContextJson;
import dev.soar.serde.internal.Inputs;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Talks to SOAR through its topics. Make one for an application and share it among threads.
 *
 * <p>No method waits for Kafka. An argument that the service could never accept throws an {@link
 * IllegalArgumentException}. Futures complete on the client's own threads, so give slow work that
 * follows them to an executor. Those threads are daemons, and do not keep the JVM alive.
 */
public final class SoarClient implements AutoCloseable {
  private static final Duration DEFINE_TIMEOUT = Duration.ofSeconds(60);

  private final SoarConfig config;
  private final Connection kafka;
  private final LocalAssigner assigner = new LocalAssigner(System::currentTimeMillis);
  private final Lazy<Summaries> summaries;
  private final List<Gateway> gateways = new CopyOnWriteArrayList<>();

  /**
   * Takes the same settings as the service: {@code bootstrap.servers}, Kafka's security settings,
   * and {@code schema.registry.url} unless the service writes JSON.
   */
  public SoarClient(Map<?, ?> settings) {
    config = new SoarConfig(settings);
    kafka = new Connection(config, assigner::onStatus);
    summaries = new Lazy<>(() -> new Summaries(kafka.publisher()::reward));
  }

  /** Defines or updates an experiment, and completes once the service has applied it. */
  public CompletableFuture<Status> define(Experiment experiment) {
    Inputs.definition(experiment);
    return kafka.send(() -> kafka.catalog().define(experiment, DEFINE_TIMEOUT));
  }

  /**
   * The experiment's latest status. The first call starts to read statuses, so it is empty for a
   * moment, unless this client has defined an experiment.
   */
  public Optional<Status> status(String experiment) {
    return kafka.catalog().status(experiment);
  }

  /**
   * Answers these sources' decisions, in every experiment, until the client is closed.
   *
   * <p>The sensor is called on one thread, for committed decisions that have not expired. Clients
   * that name the same sources share the work by partition, and so by experiment. After a crash a
   * decision may be read twice; the service learns only the first reward.
   */
  public void serve(Collection<String> sources, Sensor sensor) {
    if (sources.isEmpty()) {
      throw new IllegalArgumentException("name at least one source to serve");
    }
    gateways.add(Gateway.start(config, kafka.publisher(), Set.copyOf(sources), sensor::read));
  }

  /**
   * Asks for a decision. The future never fails: with no decision in time, it has the fallback, and
   * the decision is withdrawn.
   *
   * @param unit the user or device, which then keeps its arm; or null
   */
  public CompletableFuture<Assignment> decide(
      String experiment, @Nullable String unit, Duration timeout, String fallbackArm) {
    return decide(experiment, unit, Map.of(), timeout, fallbackArm);
  }

  /**
   * The same, for an experiment whose policy is {@code soar-contextual}.
   *
   * @param context text, numbers, booleans, and lists and maps of those
   */
  public CompletableFuture<Assignment> decide(
      String experiment,
      @Nullable String unit,
      Map<String, ?> context,
      Duration timeout,
      String fallbackArm) {
    DecisionRequest request = new DecisionRequest();
    request.setExperiment(experiment);
    request.setRequestId(UUID.randomUUID().toString());
    request.setUnit(unit);
    request.setContext(ContextJson.write(SentContext.of(context).checked()));
    return decide(request, timeout, fallbackArm);
  }

  /** Asks for a decision with your own request id, eligible arms or eligible sources. */
  public CompletableFuture<Assignment> decide(
      DecisionRequest request, Duration timeout, String fallbackArm) {
    return kafka
        .requests()
        .ask(request, timeout, true, null)
        .handle(
            (decision, failure) ->
                failure == null
                    ? new Assignment(decision.getArm(), decision, null)
                    : new Assignment(
                        fallbackArm,
                        null,
                        failure instanceof CompletionException ? failure.getCause() : failure));
  }

  /** Reports an assignment's reward. A fallback was not chosen by the policy, so it sends none. */
  public CompletableFuture<Void> reward(Assignment assignment, double value) {
    Decision decision = assignment.decision().orElse(null);
    return decision == null
        ? CompletableFuture.completedFuture(null)
        : reward(Inputs.answering(decision, value));
  }

  /** The same for one arm of the assignment's slate. */
  public CompletableFuture<Void> reward(Assignment assignment, String arm, double value) {
    return assignment
        .decision()
        .map(
            decision ->
                reward(Reward.newBuilder(Inputs.answering(decision, value)).setArm(arm).build()))
        .orElse(CompletableFuture.completedFuture(null));
  }

  /** Sends a reward, and completes once Kafka has it. */
  public CompletableFuture<Void> reward(Reward reward) {
    Inputs.reward(reward);
    return kafka.send(() -> kafka.publisher().reward(reward)).thenAccept(sent -> {});
  }

  /** Reports a reward for a unit, which joins that unit's open decision or exposure. */
  public CompletableFuture<Void> reward(String experiment, String unit, double value) {
    Reward reward = new Reward();
    reward.setExperiment(experiment);
    reward.setUnit(unit);
    reward.setValue(value);
    return reward(reward);
  }

  /**
   * Reports that a unit was shown an arm that something else chose, and completes once Kafka has
   * it.
   */
  public CompletableFuture<Void> expose(Exposure exposure) {
    Inputs.exposure(exposure);
    return kafka.send(() -> kafka.publisher().expose(exposure)).thenAccept(sent -> {});
  }

  /**
   * As {@link #assign}, and reports the exposure, so that rewards by unit join it. Nothing is
   * reported for a fallback or a served winner.
   */
  @SuppressWarnings(
      "FutureReturnValueIgnored") // Like a lost reward, a lost exposure shows in the status.
  public String assignAndExpose(String experiment, String unit, String fallbackArm) {
    LocalAssigner.Placement placed =
        assigner.place(experiment, unit, () -> status(experiment)).orElse(null);
    if (placed != null && !placed.winner()) {
      expose(new Exposure(experiment, unit, placed.arm(), placed.probability(), null));
    }
    return placed == null ? fallbackArm : placed.arm();
  }

  /**
   * Assigns a unit with no round trip, by hashing it against the latest status's weights.
   *
   * <p>Clients that have the same status agree. This client keeps each of its last 200,000 units on
   * its arm for the experiment's {@code stickyFor}; any other moves only as far as the weights make
   * necessary. The fallback is returned until a status has come, and while the experiment is
   * paused, or has finished and serves no winner.
   */
  public String assign(String experiment, String unit, String fallbackArm) {
    return assigner.assign(experiment, unit, () -> status(experiment)).orElse(fallbackArm);
  }

  /**
   * Counts the result of a unit that {@link #assign} placed: call it once for each unit, with 0
   * where the unit did nothing, and at the same time after its assignment whatever it did. Results
   * go out each second, and on close, as one summary for each arm and source, so a crash can lose
   * the last second of them.
   *
   * @param source null where the experiment has only one
   */
  public void report(String experiment, String arm, @Nullable String source, double value) {
    summaries.get().add(experiment, arm, source, value);
  }

  /** Stops serving, sends what is waiting, and gives requests that still wait their fallback. */
  @Override
  public void close() {
    gateways.forEach(Gateway::close);
    summaries.close();
    kafka.close();
  }
}
