package dev.soar.faults;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reject;
import dev.soar.client.SoarClient;
import dev.soar.local.internal.EmbeddedBroker;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import dev.soar.testing.Program;
import dev.soar.testing.RegistryProxy;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A broker, a registry, service processes, and a steady load of good, repeated and bad records. */
final class Site implements AutoCloseable {
  private static final int EXPERIMENTS = 6;

  final RegistryProxy proxy;
  private final Path folder;
  private final String guarantee;
  private final EmbeddedRegistry registry;
  private final List<Program> processes = new ArrayList<>();
  private final ScheduledExecutorService traffic = Executors.newSingleThreadScheduledExecutor();
  private final Random random = new Random(1);
  private final AtomicLong sent = new AtomicLong();
  private final SoarClient client;
  private final KafkaProducer<byte[], byte[]> producer;
  private EmbeddedBroker broker;

  Site(Path folder, String guarantee) throws IOException {
    this.folder = folder;
    this.guarantee = guarantee;
    broker = EmbeddedBroker.start(folder.resolve("kafka"), 0, Map.of());
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    proxy = new RegistryProxy(registry.url());
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers", broker.bootstrapServers(), "schema.registry.url", registry.url());
    TopicAdmin.ensureTopics(new SoarConfig(settings));
    client = new SoarClient(settings);
    producer =
        new KafkaProducer<>(
            Map.<String, Object>of("bootstrap.servers", broker.bootstrapServers()),
            new ByteArraySerializer(),
            new ByteArraySerializer());
  }

  /** Starts the instance with this name, on whatever state it has. */
  Program start(String name) {
    Program process =
        Program.soar(
            folder,
            Map.of(
                "JAVA_OPTS",
                "-Xmx400m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djava.io.tmpdir=" + folder),
            "run",
            "-b",
            broker.bootstrapServers(),
            "-r",
            proxy.url(),
            "--http-port",
            "0",
            "--set",
            "state.dir=" + stateOf(name),
            "--set",
            "soar.inbox.partitions=3",
            "--set",
            "num.standby.replicas=1",
            "--set",
            "session.timeout.ms=6000",
            "--set",
            "processing.guarantee=" + guarantee,
            "--set",
            "commit.interval.ms=" + (guarantee.equals("at_least_once") ? 30_000 : 10));
    processes.add(process);
    return process;
  }

  Path stateOf(String name) {
    return folder.resolve("state-" + name);
  }

  void startLoad() {
    experiments(false).forEach(experiment -> client.define(experiment).join());
    client.serve(List.of("s0", "s1", "s2"), this::read);
    var unused = traffic.scheduleWithFixedDelay(this::sendOne, 0, 20, TimeUnit.MILLISECONDS);
    awaitProgress();
  }

  /** No closed loop has stalled: each goes round several more times. */
  void awaitProgress() {
    List<Long> before = loopReadings();
    await()
        .atMost(Duration.ofMinutes(3))
        .until(
            () -> {
              List<Long> now = loopReadings();
              return IntStream.range(0, EXPERIMENTS)
                  .allMatch(it -> now.get(it) > before.get(it) + 20);
            });
  }

  void restartBroker() {
    broker.close();
    broker = EmbeddedBroker.start(folder.resolve("kafka"), broker.port(), Map.of());
  }

  /** Puts a reward on every partition that no instance can read without the registry. */
  void sendUnderANewSchema() {
    String schema =
        Json.text(
            "{'type':'record','name':'Late','fields':[{'name':'experiment','type':'string'},{'name':'arm','type':'string'},{'name':'source','type':'string'},{'name':'value','type':'double'}]}");
    int id = Avro.register(registry.url(), "late", schema);
    for (int partition = 0; partition < 3; partition++) {
      byte[] body =
          Avro.body(
              schema,
              Map.of(
                  "experiment", "e0", "arm", "a0", "source", "s0", "value", random.nextGaussian()));
      KafkaCalls.await(
          producer.send(
              new ProducerRecord<>("soar.rewards", partition, null, Avro.framed(id, body))));
    }
  }

  List<Reject> rejects() {
    return Stack.read(
        new SoarConfig(Map.of("bootstrap.servers", broker.bootstrapServers())),
        "soar.rejects",
        Reject.class);
  }

  /** Stops the load, lets every decision settle, and returns the rules that were broken. */
  Map<String, Integer> audit() throws InterruptedException {
    traffic.shutdown();
    assertThat(traffic.awaitTermination(2, TimeUnit.MINUTES)).isTrue();
    producer.flush();
    List<Experiment> paused = experiments(true);
    paused.forEach(experiment -> client.define(experiment).join());
    await()
        .until(
            () ->
                paused.stream()
                    .allMatch(it -> client.status(it.getId()).orElseThrow().getOpen() == 0));
    client.close();

    // A reward that is still on its way looks lost, so look until two looks agree.
    Checker last = null;
    while (true) {
      Thread.sleep(3_000);
      Checker checker = new Checker(broker.bootstrapServers(), registry.url());
      if (last != null && last.summary().equals(checker.summary())) {
        System.out.println("Audited " + checker.summary() + ": " + checker.violations(paused));
        return checker.violations(paused);
      }
      last = checker;
    }
  }

  @Override
  public void close() {
    traffic.shutdownNow();
    client.close();
    producer.close(Duration.ZERO);
    processes.forEach(Program::close);
    proxy.close();
    registry.close();
    broker.close();
  }

  private static List<Experiment> experiments(boolean paused) {
    return IntStream.range(0, EXPERIMENTS)
        .mapToObj(
            number ->
                Json.experiment(
                    "{'id':'e%d','arms':['a0','a1','a2'],'sources':['s0','s1','s2'],'policy':'%s','inFlight':4,'interval':'20ms','timeout':'5s','paused':%b}"
                        .formatted(number, number % 2 == 0 ? "soar" : "soar-thompson", paused)))
        .toList();
  }

  /** Other traffic reads only the first arm, which the loops learn to avoid. */
  private List<Long> loopReadings() {
    return IntStream.range(0, EXPERIMENTS)
        .mapToObj(
            number ->
                client.status("e" + number).orElseThrow().getArms().stream()
                    .skip(1)
                    .mapToLong(ArmStatus::getCount)
                    .sum())
        .toList();
  }

  private double read(Decision decision) {
    if (random.nextInt(300) == 0) {
      return Double.NaN;
    }
    if (random.nextInt(50) == 0) {
      send(
          "soar.rewards",
          "{'experiment':'%s','decisionId':'%s','value':%s}"
              .formatted(decision.getExperiment(), decision.getDecisionId(), reading(decision)));
    }
    return reading(decision);
  }

  private double reading(Decision decision) {
    return decision.getArm().charAt(1)
        - '0'
        + random.nextGaussian() * (decision.getSource().equals("s1") ? 1 : 2);
  }

  private void sendOne() {
    long number = sent.incrementAndGet();
    String experiment = "e" + random.nextInt(EXPERIMENTS);
    if (number % 20 == 0) {
      send("soar.rewards", "garbage " + number);
    } else if (number % 4 == 0) {
      send(
          "soar.requests",
          "{'experiment':'%s','requestId':'r%d','eligibleArms':['a0']}"
              .formatted(experiment, number));
    } else {
      send(
          "soar.rewards",
          "{'experiment':'%s','arm':'a0','source':'s%d','value':%s}"
              .formatted(
                  experiment, number % 3, random.nextGaussian() * (number % 3 == 1 ? 1 : 2)));
    }
  }

  private void send(String topic, String json) {
    var unused = producer.send(new ProducerRecord<>(topic, Json.bytes(json)));
  }
}
