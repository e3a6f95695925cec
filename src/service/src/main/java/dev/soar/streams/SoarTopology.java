package dev.soar.streams;

import dev.soar.streams.internal.Observer;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.streams.internal.Wiring;
import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.streams.StreamsBuilder;

/**
 * SOAR inside your own Kafka Streams application.
 *
 * <pre>{@code
 * SoarTopology soar = new SoarTopology(settings);
 * soar.createTopics();
 * StreamsBuilder builder = new StreamsBuilder();
 * soar.addTo(builder);
 * KafkaStreams streams = new KafkaStreams(builder.build(), soar.streamsProperties());
 * }</pre>
 *
 * <p>Every node, store and internal topic that it adds has a fixed name that starts with {@code
 * soar-}, so the rest of your topology can change around it.
 */
public final class SoarTopology implements AutoCloseable {
  private final SoarConfig config;
  private final Wiring wiring;

  /**
   * Takes SOAR's, the schema registry's and Kafka's settings together.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is misspelt or invalid
   */
  public SoarTopology(Map<?, ?> settings) {
    config = new SoarConfig(settings);
    wiring = new Wiring(config, Observer.NONE);
  }

  /**
   * Creates those of the seven topics that are missing, and fixes where each new feed starts.
   * Without this call, a new feed reads its topic from the start.
   *
   * @throws org.apache.kafka.common.KafkaException naming the topics, if that is not allowed
   */
  public void createTopics() {
    TopicAdmin.ensureTopics(config);
    wiring.placeFeeds();
  }

  /** Adds SOAR's sources, processors, store and sinks. Call it once for a builder. */
  public void addTo(StreamsBuilder builder) {
    wiring.addTo(builder);
  }

  /**
   * Your settings, over SOAR's defaults for Kafka Streams: exactly-once, short commits and bounded
   * RocksDB memory.
   */
  public Properties streamsProperties() {
    return new StreamsSettings(config).properties();
  }

  /** Whether a stream thread is waiting for the schema registry, for your readiness check. */
  public boolean isWaitingForRegistry() {
    return wiring.registryProblem() != null;
  }

  /**
   * The experiments on this instance that an unexpected error has stopped, each with the reason.
   */
  public Map<String, String> parkedExperiments() {
    return wiring.parked();
  }

  /** Ends any wait for the registry. Call it just before you close {@code KafkaStreams}. */
  @Override
  public void close() {
    wiring.stopWaiting();
  }
}
