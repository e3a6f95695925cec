package dev.soar.cli;

import dev.soar.feeds.internal.FeedFile;
import dev.soar.local.internal.LocalCluster;
import dev.soar.serde.internal.RegistryConfig;
import dev.soar.streams.internal.FeedTopics;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "local",
    header = "Run Kafka, a schema registry and the service in one process, on loopback.",
    description = {
      "For development: point your own producers and consumers at it. On the default ports, the",
      "other commands find it with no flags. A port of 0 picks a free one.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class LocalCommand extends SoarCommand {
  @Option(
      names = "--data-dir",
      paramLabel = "D",
      description = "Keep topics, schemas and state here across restarts. Default: keep nothing.")
  private @Nullable Path dataDir;

  @Option(names = "--kafka-port", paramLabel = "P", description = "Default: ${DEFAULT-VALUE}.")
  private int kafkaPort = ClusterOptions.LOCAL_KAFKA_PORT;

  @Option(names = "--registry-port", paramLabel = "P", description = "Default: ${DEFAULT-VALUE}.")
  private int registryPort = ClusterOptions.LOCAL_REGISTRY_PORT;

  @Option(names = "--http-port", paramLabel = "P", description = "Default: 8080.")
  private @Nullable Integer httpPort;

  @Mixin private SettingOptions options;

  @Override
  public Integer call() {
    Map<String, String> given =
        options.read(
            this::note,
            httpPort == null ? Map.of() : Map.of(SoarConfig.HTTP_PORT, httpPort.toString()));
    // A fault in the file should not wait for a broker to start.
    FeedFile.of(new SoarConfig(given));
    try (Lifetime lifetime = new Lifetime()) {
      LocalCluster cluster = lifetime.own(LocalCluster.start(dataDir, kafkaPort, registryPort));
      Map<String, String> settings = cluster.settingsWith(given);
      FeedTopics.createMissing(new SoarConfig(settings));
      Node node = Node.start(new SoarConfig(settings), lifetime);
      if (node.awaitReady()) {
        out()
            .printf(
                "SOAR is ready. Ctrl-C stops it.%n  Kafka      %s%n  Registry   %s%n  Dashboard  %s%n  Data       %s%n",
                settings.get(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG),
                settings.get(RegistryConfig.URL),
                node.http().url(),
                dataDir == null ? "removed on exit (see --data-dir)" : dataDir);
        node.awaitEnd();
      }
    }
    return 0;
  }
}
