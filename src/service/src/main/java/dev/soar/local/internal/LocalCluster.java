package dev.soar.local.internal;

import dev.soar.serde.internal.RegistryConfig;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/** A broker and a registry on one data folder. */
public final class LocalCluster implements AutoCloseable {
  /** Fixed for the life of a data folder, like any store's partition count. */
  private static final String PARTITIONS = "2";

  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private final Map<String, String> settings = new HashMap<>();

  private LocalCluster() {}

  /**
   * Starts both. Port 0 picks a free one.
   *
   * @param dataFolder null for a temporary folder, which is removed on close
   */
  public static LocalCluster start(@Nullable Path dataFolder, int kafkaPort, int registryPort) {
    LocalCluster cluster = new LocalCluster();
    try {
      cluster.open(dataFolder, kafkaPort, registryPort);
      return cluster;
    } catch (IOException failed) {
      cluster.close();
      throw new UncheckedIOException("cannot use the data folder: " + failed.getMessage(), failed);
    } catch (RuntimeException failed) {
      cluster.close();
      throw failed;
    }
  }

  /** These settings, pointed at this cluster whatever other one they name. */
  public Map<String, String> settingsWith(Map<String, String> given) {
    Map<String, String> all = new HashMap<>();
    all.put(SoarConfig.INBOX_PARTITIONS, PARTITIONS);
    all.put(SoarConfig.TOPIC_PARTITIONS, PARTITIONS);
    all.putAll(given);
    all.putAll(settings);
    return all;
  }

  public String bootstrapServers() {
    return String.valueOf(settings.get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG));
  }

  @Override
  public void close() {
    while (!parts.isEmpty()) {
      Utils.closeQuietly(parts.pop(), "a part of the local cluster");
    }
  }

  private void open(@Nullable Path dataFolder, int kafkaPort, int registryPort) throws IOException {
    Path folder =
        dataFolder == null ? Files.createTempDirectory("soar-") : dataFolder.toAbsolutePath();
    if (dataFolder == null) {
      parts.push(() -> Utils.delete(folder.toFile()));
    } else if (Files.isRegularFile(folder)) {
      throw new IOException(folder + " is a file");
    } else if (folder.toString().contains(",")) {
      throw new IOException("Kafka would read the comma in " + folder + " as two folders");
    }
    Files.createDirectories(folder);
    FileChannel lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    parts.push(lock);
    if (lock.tryLock() == null) {
      throw new IOException(folder + " is in use by another soar process");
    }
    EmbeddedRegistry registry =
        EmbeddedRegistry.start(folder.resolve("schemas.json"), registryPort);
    parts.push(registry);
    EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), kafkaPort, Map.of());
    parts.push(broker);
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, broker.bootstrapServers());
    settings.put(RegistryConfig.URL, registry.url());
    settings.put(StreamsConfig.STATE_DIR_CONFIG, folder.resolve("state").toString());
  }
}
