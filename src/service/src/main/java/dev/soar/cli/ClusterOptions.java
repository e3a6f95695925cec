package dev.soar.cli;

import dev.soar.serde.internal.RegistryConfig;
import dev.soar.topics.internal.SoarConfig;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.CommonClientConfigs;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where a cluster is. With none, it is where {@code soar local} puts it. */
final class ClusterOptions extends SettingOptions {
  static final int LOCAL_KAFKA_PORT = 9092;
  static final int LOCAL_REGISTRY_PORT = 8081;

  @Option(
      names = {"-b", "--bootstrap-servers", "--bootstrap-server"},
      paramLabel = "HOST:PORT",
      description = "Kafka's brokers. Default: 127.0.0.1:" + LOCAL_KAFKA_PORT + ".")
  private @Nullable String brokers;

  @Option(
      names = {"-r", "--schema-registry-url"},
      paramLabel = "URL",
      description = "The schema registry.")
  private @Nullable String registry;

  /** The service's settings, with more flags on top. */
  SoarConfig forService(Consumer<String> warnings, Map<String, String> moreFlags) {
    return new SoarConfig(settings(warnings, moreFlags));
  }

  /**
   * A client's settings. Told of no registry, it writes JSON, which every service reads, and looks
   * for the local registry only if it meets Avro.
   */
  SoarConfig forClient(Consumer<String> warnings) {
    Map<String, String> settings = settings(warnings, Map.of());
    if (!settings.containsKey(RegistryConfig.URL)) {
      settings.put(RegistryConfig.URL, "http://127.0.0.1:" + LOCAL_REGISTRY_PORT);
      settings.putIfAbsent(SoarConfig.OUTPUT_FORMAT, "json");
    }
    return new SoarConfig(settings);
  }

  private Map<String, String> settings(Consumer<String> warnings, Map<String, String> moreFlags) {
    Map<String, String> flags = new HashMap<>(moreFlags);
    if (brokers != null) {
      flags.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, brokers);
    }
    if (registry != null) {
      flags.put(RegistryConfig.URL, registry);
    }
    Map<String, String> settings = read(warnings, flags);
    settings.putIfAbsent(
        CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:" + LOCAL_KAFKA_PORT);
    return settings;
  }
}
