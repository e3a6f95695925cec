package dev.soar.faults;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.local.internal.Ports;
import dev.soar.testing.Program;
import dev.soar.topics.internal.KafkaCalls;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Utils;

/**
 * A KRaft cluster whose nodes are processes, each a broker and a controller. They are numbered from
 * 1, and all their traffic crosses a {@link Network}.
 */
final class BrokerProcesses implements AutoCloseable {
  final Network network = new Network();
  private final Path folder;
  private final String classpath;
  private final int count;
  private final List<String> addresses = new ArrayList<>();
  private final Map<Integer, Program> running = new HashMap<>();
  private final Admin admin;

  /** The classpath decides Kafka's version. */
  BrokerProcesses(Path folder, String classpath, int count) throws IOException {
    this.folder = folder;
    this.classpath = classpath;
    this.count = count;
    configure();
    String clusterId = Uuid.randomUuid().toString();
    ids()
        .mapToObj(
            id ->
                java(
                    "kafka.tools.StorageTool",
                    "format",
                    "--cluster-id=" + clusterId,
                    "-c",
                    settingsOf(id)))
        .toList()
        .forEach(Program::result);
    admin =
        Admin.create(
            Map.of(
                "bootstrap.servers",
                bootstrapServers(),
                "request.timeout.ms",
                5_000,
                "default.api.timeout.ms",
                10_000));
  }

  String bootstrapServers() {
    return String.join(",", addresses);
  }

  /** Starts those that are down, and waits until every replica is in sync. */
  void startAll() {
    ids().forEach(id -> running.computeIfAbsent(id, down -> java("kafka.Kafka", settingsOf(id))));
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptionsInstanceOf(KafkaException.class)
        .until(this::isWhole);
  }

  Program process(int id) {
    return running.get(id);
  }

  void kill(int id) {
    running.remove(id).close();
  }

  /** Kafka's own topics have one partition here, so their leaders are the coordinators. */
  int leaderOf(String topic) {
    return KafkaCalls.await(admin.describeTopics(List.of(topic)).allTopicNames())
        .get(topic)
        .partitions()
        .get(0)
        .leader()
        .id();
  }

  int controller() {
    return KafkaCalls.await(admin.describeMetadataQuorum().quorumInfo()).leaderId();
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    running.values().forEach(Program::close);
    network.close();
  }

  private boolean isWhole() {
    running.values().forEach(broker -> assertThat(broker.isAlive()).as(broker::err).isTrue());
    Set<String> topics =
        KafkaCalls.await(admin.listTopics(new ListTopicsOptions().listInternal(true)).names());
    return KafkaCalls.await(admin.describeCluster().nodes()).size() == count
        && KafkaCalls.await(admin.describeTopics(topics).allTopicNames()).values().stream()
            .flatMap(topic -> topic.partitions().stream())
            .allMatch(partition -> partition.isr().size() == count);
  }

  private void configure() throws IOException {
    List<Properties> nodes = new ArrayList<>();
    List<String> voters = new ArrayList<>();
    for (int id = 1; id <= count; id++) {
      int brokerPort = Ports.claim(0, "a broker");
      int controllerPort = Ports.claim(0, "a controller");
      String broker = network.proxy(id, brokerPort);
      String controller = network.proxy(id, controllerPort);
      addresses.add(broker);
      voters.add(id + "@" + controller);
      nodes.add(
          Utils.mkProperties(
              Map.of(
                  "node.id", String.valueOf(id),
                  "log.dirs", folder.resolve("broker-" + id).toString(),
                  "listeners",
                      "PLAINTEXT://%1$s:%2$d,CONTROLLER://%1$s:%3$d"
                          .formatted(Ports.LOOPBACK, brokerPort, controllerPort),
                  "advertised.listeners",
                      "PLAINTEXT://" + broker + ",CONTROLLER://" + controller)));
    }
    String shared =
        """
        process.roles=broker,controller
        controller.listener.names=CONTROLLER
        controller.quorum.voters=%s
        auto.create.topics.enable=false
        offsets.topic.num.partitions=1
        offsets.topic.replication.factor=%2$d
        transaction.state.log.num.partitions=1
        transaction.state.log.replication.factor=%2$d
        transaction.state.log.min.isr=%3$d
        group.initial.rebalance.delay.ms=0
        log.cleaner.dedupe.buffer.size=16777216
        num.network.threads=2
        num.io.threads=2
        """
            .formatted(String.join(",", voters), count, count / 2 + 1);
    for (int id = 1; id <= count; id++) {
      try (Writer file = Files.newBufferedWriter(Path.of(settingsOf(id)))) {
        file.write(shared);
        nodes.get(id - 1).store(file, null);
      }
    }
  }

  private IntStream ids() {
    return IntStream.rangeClosed(1, count);
  }

  private String settingsOf(int id) {
    return folder.resolve("broker-" + id + ".properties").toString();
  }

  private Program java(String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Program.java(),
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + folder,
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-cp",
                classpath));
    command.addAll(List.of(arguments));
    return new Program(folder, Map.of(), command);
  }
}
