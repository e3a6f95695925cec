package dev.soar.streams.internal;

import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.TransactionAbortableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KafkaStreams.State;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/** The topology, running as a Kafka Streams application of its own. */
public final class Service implements AutoCloseable {
  private static final int BROKER_CHECK_MILLIS = 2_000;
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(20);

  private final Wiring wiring;
  private final Admin admin;
  private final KafkaStreams streams;
  private final TransactionWatch transactions;
  private final CompletableFuture<Void> schemas;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final CompletableFuture<Boolean> running = new CompletableFuture<>();

  private Future<?> brokerCheck = CompletableFuture.completedFuture(true);

  private Service(SoarConfig config, Observer observer) {
    Wiring.check(config);
    TopicAdmin.ensureTopics(config);
    Properties properties = new StreamsSettings(config).pacedProperties();
    admin = Admin.create(config.adminSettings());
    try {
      wiring = new Wiring(TopicAdmin.withExistingInbox(admin, config), observer);
      replicateInternalTopics(config, admin, properties);
      wiring.placeFeeds();
      StreamsGroup.configure(config, admin);
    } catch (RuntimeException refused) {
      admin.close(Duration.ZERO);
      throw refused;
    }
    StreamsBuilder builder = new StreamsBuilder();
    wiring.addTo(builder);
    streams = new KafkaStreams(builder.build(), properties);
    transactions = new TransactionWatch(config, admin, () -> streams.state() == State.RUNNING);
    schemas = CompletableFuture.runAsync(wiring::awaitSchemas, Service::onOwnThread);
  }

  /** With all its topics in place, the service also starts while a broker is down. */
  private static void replicateInternalTopics(
      SoarConfig config, Admin admin, Properties properties) {
    List<String> missing = TopicAdmin.missingInternal(admin, config);
    short replicas =
        missing.isEmpty()
            ? Replication.ofLiveBrokers(admin, config)
            : Replication.forNewTopic(admin, config, missing.get(0));
    properties.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, (int) replicas);
    TopicAdmin.durability(replicas)
        .forEach((key, value) -> properties.putIfAbsent(StreamsConfig.topicPrefix(key), value));
  }

  /** Creates any missing topics and starts. It does not wait to be given partitions. */
  public static Service start(SoarConfig config, Observer observer) {
    Service service = new Service(config, observer);
    service.streams.setUncaughtExceptionHandler(
        fatal -> {
          if (lostItsTransaction(fatal)) {
            return StreamThreadExceptionResponse.REPLACE_THREAD;
          }
          service.fail(fatal);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    service.streams.setStateListener(
        (state, before) -> {
          if (state == State.RUNNING) {
            service.running.complete(true);
          } else if (state == State.ERROR) {
            service.fail(new KafkaException("Kafka Streams stopped on an error: see the log"));
          }
        });
    service.streams.start();
    service.transactions.start();
    return service;
  }

  /** Completes when it is first processing, or fails with what stopped it. */
  public CompletableFuture<Boolean> running() {
    return running.thenCompose(started -> schemas).thenApply(registered -> true);
  }

  /** Completes with the error that stopped the service, if one ever does. */
  public CompletableFuture<Throwable> failure() {
    return failure;
  }

  public boolean isLive() {
    return !failure.isDone() && streams.state().isRunningOrRebalancing();
  }

  /** Why it is not processing now, or null where it is. */
  public @Nullable String whyNotReady() {
    String registry = wiring.registryProblem();
    if (registry != null) {
      return "waiting, because " + registry;
    }
    String transaction = transactions.problem();
    if (transaction != null) {
      return "waiting, because " + transaction;
    }
    State state = streams.state();
    if (state != State.RUNNING) {
      return "Kafka Streams is " + state;
    }
    try {
      KafkaCalls.await(brokerCheck());
      return schemas.isDone() ? null : "the schema registry has not answered yet";
    } catch (KafkaException unreachable) {
      return "no Kafka broker answers";
    }
  }

  /** Kafka Streams stays RUNNING with no broker. Probes that overlap share one call. */
  private synchronized Future<?> brokerCheck() {
    if (brokerCheck.isDone()) {
      brokerCheck =
          admin
              .describeCluster(new DescribeClusterOptions().timeoutMs(BROKER_CHECK_MILLIS))
              .nodes();
    }
    return brokerCheck;
  }

  /** The ids of this instance's parked experiments, in order. */
  public Set<String> parked() {
    return wiring.parked().keySet();
  }

  /** The records that wait on this instance's partitions, as of its last fetches. */
  public double lag() {
    return streams.metrics().values().stream()
        .filter(metric -> metric.metricName().name().equals("records-lag"))
        .filter(
            metric -> !metric.metricName().tags().getOrDefault("client-id", "").contains("restore"))
        .mapToDouble(metric -> metric.metricValue() instanceof Double lag && lag > 0 ? lag : 0)
        .sum();
  }

  /** Commits, and leaves the group so that another instance takes over at once. */
  @Override
  public void close() {
    wiring.stopWaiting();
    transactions.close();
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(CLOSE_TIMEOUT));
    admin.close(Duration.ZERO);
  }

  /**
   * A thread that wakes from a freeze can find that the broker has ended its transaction. Kafka
   * Streams recovers from some forms of that, but not these. A new thread resumes from the last
   * commit.
   */
  private static boolean lostItsTransaction(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InvalidTxnStateException
          || cause instanceof TransactionAbortableException
          || cause instanceof InvalidProducerEpochException
          || cause instanceof InvalidPidMappingException) {
        return true;
      }
    }
    return false;
  }

  /** The wait for the registry can be long, and the common pool may have only one thread. */
  private static void onOwnThread(Runnable work) {
    Thread thread = new Thread(work, "soar-schemas");
    thread.setDaemon(true);
    thread.start();
  }

  private void fail(Throwable fatal) {
    failure.complete(fatal);
    running.completeExceptionally(fatal);
    wiring.stopWaiting();
  }
}
