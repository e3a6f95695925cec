package dev.soar.testing;

import dev.soar.local.internal.Ports;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Properties;
import java.util.TreeMap;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * A real cluster on loopback whose brokers start and stop one by one. Broker 1 is its controller.
 */
public final class Brokers implements AutoCloseable {
  private final String clusterId = Uuid.randomUuid().toString();
  private final String controller = freeAddress();
  private final String firstBroker = freeAddress();
  private final NavigableMap<Integer, KafkaRaftServer> running = new TreeMap<>();
  private final Path folder;
  private final int internalReplicas;

  /** The number of replicas is that of Kafka's own topics, for offsets and transactions. */
  public Brokers(Path folder, int internalReplicas) {
    this.folder = folder;
    this.internalReplicas = internalReplicas;
  }

  public String bootstrapServers() {
    return firstBroker;
  }

  public void start(int... ids) throws Exception {
    for (int id : ids) {
      Path data = folder.resolve("broker-" + id);
      if (!Files.exists(data)) {
        format(id, data);
      }
      KafkaRaftServer server =
          new KafkaRaftServer(new KafkaConfig(settings(id, data), false), Time.SYSTEM);
      running.put(id, server);
      server.startup();
    }
  }

  public void stop(int id) {
    KafkaRaftServer server = running.remove(id);
    server.shutdown();
    server.awaitShutdown();
  }

  @Override
  public void close() {
    List.copyOf(running.descendingKeySet()).forEach(this::stop);
  }

  private Properties settings(int id, Path data) {
    Properties settings = new Properties();
    settings.put("node.id", String.valueOf(id));
    settings.put("process.roles", id == 1 ? "broker,controller" : "broker");
    settings.put(
        "listeners",
        "PLAINTEXT://" + (id == 1 ? firstBroker + ",CONTROLLER://" + controller : freeAddress()));
    settings.put("controller.quorum.voters", "1@" + controller);
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("log.dirs", data.toString());
    settings.put("offsets.topic.replication.factor", String.valueOf(internalReplicas));
    settings.put("transaction.state.log.replication.factor", String.valueOf(internalReplicas));
    settings.put("transaction.state.log.min.isr", "1");
    settings.put("offsets.topic.num.partitions", "1");
    settings.put("transaction.state.log.num.partitions", "1");
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("broker.heartbeat.interval.ms", "250");
    settings.put("log.cleaner.dedupe.buffer.size", String.valueOf(16 << 20));
    return settings;
  }

  private void format(int id, Path data) throws Exception {
    new Formatter()
        .setPrintStream(
            new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
        .setNodeId(id)
        .setClusterId(clusterId)
        .setControllerListenerName("CONTROLLER")
        .setReleaseVersion(MetadataVersion.latestProduction())
        .addDirectory(data.toString())
        .setMetadataLogDirectory(data.toString())
        .run();
  }

  private static String freeAddress() {
    return Ports.LOOPBACK + ":" + Ports.claim(0, "a test's broker");
  }
}
