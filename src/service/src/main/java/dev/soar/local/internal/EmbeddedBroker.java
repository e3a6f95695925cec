package dev.soar.local.internal;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real single-node KRaft broker in this JVM, on loopback. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final int NODE_ID = 1;
  private static final String CONTROLLER = "CONTROLLER";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /**
   * Starts on a folder that is new, or that an earlier broker left.
   *
   * @param port 0 for any
   * @param overrides broker settings; {@code listeners} adds to the two that are always there
   */
  public static EmbeddedBroker start(Path folder, int port, Map<String, String> overrides) {
    int brokerPort = Ports.claim(port, "Kafka");
    int controllerPort;
    do {
      controllerPort = Ports.claim(0, "Kafka's controller");
    } while (controllerPort == brokerPort);
    Properties settings = settings(folder, brokerPort, controllerPort);
    overrides.forEach(
        (key, value) ->
            settings.merge(
                key,
                value,
                (ours, theirs) -> key.equals("listeners") ? ours + "," + theirs : theirs));
    boolean isNew = !Files.exists(folder.resolve("meta.properties"));
    if (isNew) {
      format(folder);
    }
    KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
    EmbeddedBroker broker = new EmbeddedBroker(server, brokerPort);
    try {
      server.startup();
      if (!isNew) {
        LostMarkers.restore(brokerPort);
      }
    } catch (RuntimeException failed) {
      broker.close();
      throw failed;
    }
    return broker;
  }

  public int port() {
    return port;
  }

  public String bootstrapServers() {
    return Ports.LOOPBACK + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  private static Properties settings(Path folder, int brokerPort, int controllerPort) {
    String controller = Ports.LOOPBACK + ":" + controllerPort;
    Properties settings = new Properties();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", String.valueOf(NODE_ID));
    settings.put("controller.quorum.voters", NODE_ID + "@" + controller);
    settings.put("controller.listener.names", CONTROLLER);
    settings.put(
        "listeners",
        "PLAINTEXT://" + Ports.LOOPBACK + ":" + brokerPort + "," + CONTROLLER + "://" + controller);
    settings.put("log.dirs", folder.toString());
    settings.put("auto.create.topics.enable", "false");
    for (String one :
        List.of(
            "offsets.topic.num.partitions",
            "offsets.topic.replication.factor",
            "transaction.state.log.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "share.coordinator.state.topic.replication.factor",
            "share.coordinator.state.topic.min.isr")) {
      settings.put(one, "1");
    }
    // With one node there is nobody to wait for, and little to clean.
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("broker.heartbeat.interval.ms", "250");
    settings.put("log.cleaner.dedupe.buffer.size", String.valueOf(16 << 20));
    settings.put("num.network.threads", "2");
    settings.put("num.io.threads", "2");
    return settings;
  }

  private static void format(Path folder) {
    try {
      new Formatter()
          .setPrintStream(
              new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
          .setNodeId(NODE_ID)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName(CONTROLLER)
          .setReleaseVersion(MetadataVersion.latestProduction())
          .addDirectory(folder.toString())
          .setMetadataLogDirectory(folder.toString())
          .run();
    } catch (Exception failed) {
      throw new KafkaException("cannot set up Kafka in " + folder + ": " + failed, failed);
    }
  }
}
