package dev.soar.faults;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.avro.Status;
import dev.soar.client.SoarClient;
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
import java.nio.file.Files;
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
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.core.ConditionFactory;

/** A registry, service processes, and a steady load of good, repeated and bad records. */
final class Site implements AutoCloseable {
  private static final int EXPERIMENTS = 6;
  private static final String GROUP = "soar.service";

  final RegistryProxy proxy;
  private final Path folder;
  private final String brokers;
  private final SoarConfig config;
  private final List<String> settings = new ArrayList<>();
  private final EmbeddedRegistry registry;
  private final List<Program> processes = new ArrayList<>();
  private final List<Experiment> defined = new ArrayList<>();
  private final ScheduledExecutorService traffic = Executors.newSingleThreadScheduledExecutor();
  private final Random random = new Random(1);
  private final AtomicLong sent = new AtomicLong();
  private final SoarClient client;
  private final KafkaProducer<byte[], byte[]> producer;
  private final Admin admin;
  private final Visitors visitors;

  /** Each of the settings is a {@code name=value} for every instance. */
  Site(Path folder, String brokers, String... settings) throws IOException {
    this.folder = folder;
    this.brokers = brokers;
    this.settings.addAll(
        List.of("soar.inbox.partitions=3", "num.standby.replicas=1", "soar.hold.ms=2000"));
    this.settings.add("soar.feeds=" + Files.writeString(folder.resolve("feeds.yaml"), Kind.FEEDS));
    this.settings.addAll(List.of(settings));
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    proxy = new RegistryProxy(registry.url());
    config =
        new SoarConfig(Map.of("bootstrap.servers", brokers, "schema.registry.url", registry.url()));
    TopicAdmin.ensureTopics(config);
    admin = Admin.create(config.adminSettings());
    int nodes = KafkaCalls.await(admin.describeCluster().nodes()).size();
    NewTopic orders =
        new NewTopic(Kind.ORDERS, 3, (short) nodes)
            .configs(Map.of("min.insync.replicas", String.valueOf(nodes / 2 + 1)));
    KafkaCalls.await(admin.createTopics(List.of(orders)).all());
    client = new SoarClient(config.originals());
    producer =
        new KafkaProducer<>(
            Map.<String, Object>of("bootstrap.servers", brokers),
            new ByteArraySerializer(),
            new ByteArraySerializer());
    visitors = new Visitors(config, this::send);
  }

  /** What each of an instance's client ids starts with. */
  static String clientId(String name) {
    return "instance-" + name;
  }

  void withoutFeeds() {
    settings.removeIf(setting -> setting.startsWith("soar.feeds="));
  }

  /** Starts the instance with this name, on whatever state it has. */
  Program start(String name, String... more) {
    return start(Path.of("soar").toAbsolutePath(), name, more);
  }

  Program start(Path launcher, String name, String... more) {
    List<String> command =
        new ArrayList<>(
            List.of(
                launcher.toString(), "run", "-b", brokers, "-r", proxy.url(), "--http-port", "0"));
    Stream.of(
            settings,
            List.of("state.dir=" + stateOf(name), "client.id=" + clientId(name)),
            List.of(more))
        .flatMap(List::stream)
        .forEach(setting -> command.addAll(List.of("--set", setting)));
    String flags = "-Xmx400m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djava.io.tmpdir=" + folder;
    Program process = new Program(folder, Map.of("JAVA_OPTS", flags), command);
    processes.add(process);
    return process;
  }

  Path stateOf(String name) {
    return folder.resolve("state-" + name);
  }

  void startLoad(List<Kind> kinds) {
    processes.forEach(instance -> instance.awaitOutput("SOAR is ready"));
    loops().forEach(this::define);
    client.serve(List.of("s0", "s1", "s2"), this::read);
    startVisits(kinds);
    var unused = traffic.scheduleWithFixedDelay(this::sendOne, 0, 20, TimeUnit.MILLISECONDS);
    awaitProgress();
  }

  void startVisits(List<Kind> kinds) {
    for (Kind kind : kinds) {
      define(kind.definition());
      visitors.add(kind);
    }
  }

  /** It is audited with the rest. */
  void define(Experiment experiment) {
    client.define(experiment).join();
    defined.add(experiment);
  }

  /** Nothing has stalled: each experiment decides again, and each loop goes round several times. */
  void awaitProgress() {
    long since = System.currentTimeMillis();
    ConditionFactory patiently = await().atMost(Duration.ofMinutes(3));
    patiently.until(
        () ->
            visitors.hasEachKindDecidedSince(since)
                && IntStream.range(0, EXPERIMENTS)
                    .allMatch(it -> visitors.hasDecidedSince("e" + it, since)));
    List<Long> before = loopReadings();
    patiently.until(
        () -> {
          List<Long> now = loopReadings();
          return IntStream.range(0, EXPERIMENTS).allMatch(it -> now.get(it) > before.get(it) + 10);
        });
  }

  /** Waits until two instances each have work, under the classic group protocol. */
  void awaitSharing() {
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptionsInstanceOf(KafkaException.class)
        .until(
            () ->
                KafkaCalls.await(admin.describeConsumerGroups(List.of(GROUP)).all())
                        .get(GROUP)
                        .members()
                        .stream()
                        .filter(member -> !member.assignment().topicPartitions().isEmpty())
                        .count()
                    == 2);
  }

  /** Prints the longest that an experiment has stood still since the last call. */
  void reportStall(String fault) {
    Duration stall = visitors.longestStall();
    System.out.printf("The longest stall after %s: %.1f s%n", fault, stall.toMillis() / 1e3);
  }

  Status status(String id) {
    return client.status(id).orElseThrow();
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

  void copyADecision() {
    String topic = config.topics().decisions();
    try (var codec = config.codec(Decision.class)) {
      byte[] value = codec.write(topic, new RecordHeaders(), read(topic, Decision.class).get(0));
      KafkaCalls.await(producer.send(new ProducerRecord<>(topic, value)));
    }
  }

  <T extends SpecificRecord> List<T> read(String topic, Class<T> type) {
    return Stack.read(config, topic, type);
  }

  /** Stops the load, lets every decision settle, and returns the rules that were broken. */
  Map<String, Integer> audit() throws InterruptedException {
    return audit(loops());
  }

  /** For a run in which another release did some of the learning. */
  Map<String, Integer> auditWithoutReplay() throws InterruptedException {
    return audit(List.of());
  }

  @Override
  public void close() {
    traffic.shutdownNow();
    processes.forEach(Program::close);
    visitors.close();
    client.close();
    producer.close(Duration.ZERO);
    admin.close(Duration.ZERO);
    proxy.close();
    registry.close();
  }

  private Map<String, Integer> audit(List<Experiment> replayed) throws InterruptedException {
    traffic.shutdown();
    assertThat(traffic.awaitTermination(2, TimeUnit.MINUTES)).isTrue();
    producer.flush();
    loops()
        .forEach(loop -> client.define(Experiment.newBuilder(loop).setPaused(true).build()).join());
    await().until(() -> defined.stream().allMatch(it -> status(it.getId()).getOpen() == 0));
    client.close();
    // A reward that is still on its way looks lost, so look until two looks agree.
    String last = "";
    while (true) {
      Thread.sleep(3_000);
      Checker checker = new Checker(new TopicRows(brokers, registry.url()));
      Map<String, Integer> violations = checker.violations(defined, replayed);
      String look = checker.summary() + ": " + violations;
      if (look.equals(last)) {
        System.out.println("Audited " + look);
        return violations;
      }
      last = look;
    }
  }

  private static List<Experiment> loops() {
    return IntStream.range(0, EXPERIMENTS)
        .mapToObj(
            number ->
                Json.experiment(
                    "{'id':'e%d','arms':['a0','a1','a2'],'sources':['s0','s1','s2'],'policy':'%s','inFlight':4,'interval':'20ms','timeout':'5s'}"
                        .formatted(number, number % 2 == 0 ? "soar" : "soar-thompson")))
        .toList();
  }

  /** Other traffic reads only the first arm, which the loops learn to avoid. */
  private List<Long> loopReadings() {
    return IntStream.range(0, EXPERIMENTS)
        .mapToObj(
            number ->
                status("e" + number).getArms().stream()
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
    if (visitors.areKeptWaiting()) {
      return;
    }
    long number = sent.incrementAndGet();
    visitors.visit(number);
    String experiment = "e" + random.nextInt(EXPERIMENTS);
    if (number % 20 == 0) {
      send("soar.rewards", "garbage " + number);
    } else if (number % 4 == 0) {
      visitors.ask(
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

  void send(String topic, String json) {
    var unused = producer.send(new ProducerRecord<>(topic, Json.bytes(json)));
  }
}
