package dev.soar.streams.internal;

import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;

/** What the settings mean for Kafka Streams: its properties, and the names that it derives. */
public record StreamsSettings(SoarConfig config) {
  /** Where SOAR's defaults for Kafka Streams differ from Kafka's. */
  public static Map<String, Object> defaults(String topicPrefix) {
    return Map.ofEntries(
        // The store's cache need only merge one commit's writes. More would outlive young
        // collections.
        Map.entry(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, String.valueOf(2 << 20)),
        Map.entry(StreamsConfig.APPLICATION_ID_CONFIG, topicPrefix + "service"),
        Map.entry(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2),
        // A decision is seen only once it is committed, and a commit waits for a poll to end.
        Map.entry(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, "10"),
        Map.entry(StreamsConfig.POLL_MS_CONFIG, "10"),
        Map.entry(StreamsConfig.producerPrefix(ProducerConfig.LINGER_MS_CONFIG), "1"),
        // Nothing here is ordered by timestamp, so no input waits for another.
        Map.entry(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, "-1"),
        Map.entry(StreamsConfig.consumerPrefix(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG), "10000"),
        Map.entry(
            StreamsConfig.consumerPrefix(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG), "1000"),
        // Even at least once, a reward from a producer's aborted transaction must not be learned.
        Map.entry(
            StreamsConfig.consumerPrefix(ConsumerConfig.ISOLATION_LEVEL_CONFIG), "read_committed"),
        Map.entry(
            StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedRocksDb.class.getName()));
  }

  public String applicationId() {
    return String.valueOf(properties().get(StreamsConfig.APPLICATION_ID_CONFIG));
  }

  public String inboxTopic() {
    return inboxTopic(applicationId());
  }

  static String inboxTopic(String applicationId) {
    return applicationId + "-" + Wiring.INBOX + "-repartition";
  }

  public String changelogTopic() {
    return applicationId() + "-" + Wiring.STORE + "-changelog";
  }

  long cacheBytes() {
    Long given = config.getLong(SoarConfig.CACHE_BYTES);
    return given == null ? Runtime.getRuntime().maxMemory() / 2 : given;
  }

  public Properties properties() {
    Map<String, Object> given = config.originals();
    Properties properties = new Properties();
    defaults(config.getString(SoarConfig.TOPIC_PREFIX))
        .forEach(
            (key, value) -> {
              // A prefixed default would otherwise beat the user's plain setting.
              if (!given.containsKey(key.replaceFirst("^(consumer|producer)\\.", ""))) {
                properties.put(key, value);
              }
            });
    properties.putAll(given);
    return properties;
  }
}
