package dev.soar.streams.internal;

import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;

/** What the settings mean for Kafka Streams: its properties, and the names that it derives. */
public record StreamsSettings(SoarConfig config) {
  private static final String COMMIT_INTERVAL = "100";

  /** Where all of an application's processors are paced, the interval is only a backstop. */
  private static final String BACKSTOP_INTERVAL = "1000";

  private static final String LINGER =
      StreamsConfig.producerPrefix(ProducerConfig.LINGER_MS_CONFIG);

  /** Where SOAR's defaults for Kafka Streams differ from Kafka's. */
  public static Map<String, Object> defaults(String topicPrefix) {
    return Map.ofEntries(
        // A store's cache need only merge one commit's writes. More would outlive young
        // collections.
        Map.entry(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, String.valueOf(2 << 20)),
        Map.entry(StreamsConfig.APPLICATION_ID_CONFIG, topicPrefix + "service"),
        Map.entry(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2),
        // CommitPacer commits sooner, but not for the rest of an application that embeds SOAR.
        Map.entry(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, COMMIT_INTERVAL),
        // A timer, and a commit that was put off, wait for a poll to end.
        Map.entry(StreamsConfig.POLL_MS_CONFIG, "10"),
        // A commit sends what lingers, and nothing is seen before it.
        Map.entry(LINGER, "20"),
        Map.entry(
            StreamsConfig.producerPrefix(ProducerConfig.BATCH_SIZE_CONFIG),
            String.valueOf(128 << 10)),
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

  /**
   * Whether commits may come before their interval. One that the user has set is kept to, and at
   * least once no output waits for a commit.
   *
   * @param application the settings that Kafka Streams was given
   */
  boolean commitsAdaptively(Map<String, Object> application) {
    String interval = StreamsConfig.COMMIT_INTERVAL_MS_CONFIG;
    return !config.originals().containsKey(interval)
        && Set.of(COMMIT_INTERVAL, BACKSTOP_INTERVAL)
            .contains(application.getOrDefault(interval, COMMIT_INTERVAL).toString())
        && StreamsConfig.EXACTLY_ONCE_V2.equals(
            application.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG));
  }

  /**
   * What a new changelog gets, unless the user's {@code topic.} settings say otherwise. Only closed
   * segments are compacted, and a broker's default is to close one at 1 GiB or after a week.
   */
  Map<String, String> changelogSettings() {
    Map<String, String> settings = new HashMap<>();
    settings.put(TopicConfig.SEGMENT_BYTES_CONFIG, String.valueOf(16 << 20));
    settings.put(TopicConfig.SEGMENT_MS_CONFIG, String.valueOf(Duration.ofHours(1).toMillis()));
    settings.put(TopicConfig.COMPRESSION_TYPE_CONFIG, "lz4");
    settings.keySet().removeAll(config.originalsWithPrefix(StreamsConfig.TOPIC_PREFIX).keySet());
    return settings;
  }

  long cacheBytes() {
    Long given = config.getLong(SoarConfig.CACHE_BYTES);
    return given == null ? Runtime.getRuntime().maxMemory() / 2 : given;
  }

  /** For an application that has no processors but those which a {@link CommitPacer} paces. */
  public Properties pacedProperties() {
    Properties properties = properties();
    if (commitsAdaptively(Utils.propsToMap(properties))) {
      properties.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, BACKSTOP_INTERVAL);
    }
    return properties;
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
    if (StreamsConfig.AT_LEAST_ONCE.equals(given.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG))) {
      // An output is then seen as soon as it is sent.
      properties.replace(LINGER, "1");
    }
    properties.putAll(given);
    return properties;
  }
}
