package dev.soar.topics.internal;

import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.RegistryConfig;
import dev.soar.serde.internal.Spelling;
import dev.soar.store.internal.Format;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Range;
import org.apache.kafka.common.config.ConfigDef.ValidString;
import org.apache.kafka.common.config.ConfigException;

/** SOAR's own settings, declared once, beside the registry's and Kafka's, which pass through. */
public final class SoarConfig extends AbstractConfig {
  public static final String TOPIC_PREFIX = "soar.topic.prefix";
  public static final String TOPIC_CREATE = "soar.topic.create";
  public static final String TOPIC_PARTITIONS = "soar.topic.partitions";
  public static final String OUTPUT_FORMAT = "soar.output.format";
  public static final String SERDE_CLASS = RegistryConfig.SERDE_CLASS;
  public static final String INBOX_PARTITIONS = "soar.inbox.partitions";
  public static final String STATUS_INTERVAL = "soar.status.interval.ms";
  public static final String HOLD = "soar.hold.ms";
  public static final String CACHE_BYTES = "soar.cache.bytes";
  public static final String ROCKSDB_BYTES = "soar.rocksdb.bytes";
  public static final String UPGRADE_FROM = "soar.upgrade.from";
  public static final String FEEDS = "soar.feeds";
  public static final String HTTP_HOST = "soar.http.host";
  public static final String HTTP_PORT = "soar.http.port";
  public static final String HTTP_READ_TOKEN = "soar.http.read.token";
  public static final String HTTP_WRITE_TOKEN = "soar.http.write.token";

  public static final long DEFAULT_ROCKSDB_BYTES = 256L << 20;
  private static final Pattern PREFIX = Pattern.compile("[A-Za-z0-9._-]{0,150}");

  private final RegistryConfig registry;
  private final Topics topics;

  public SoarConfig(Map<?, ?> settings) {
    super(declarations(), settings, false);
    Set<String> declared = declarations().names();
    for (String key : originals().keySet()) {
      if (key.startsWith("soar.") && !declared.contains(key)) {
        throw new ConfigException(
            "unknown setting "
                + key
                + Spelling.nearest(key, declared)
                    .map(it -> ": did you mean " + it + "?")
                    .orElse(""));
      }
    }
    if (!PREFIX.matcher(getString(TOPIC_PREFIX)).matches()) {
      throw new ConfigException(
          TOPIC_PREFIX, getString(TOPIC_PREFIX), "use letters, digits, dots, dashes and _");
    }
    registry = new RegistryConfig(settings);
    topics = Topics.withPrefix(getString(TOPIC_PREFIX));
  }

  public static ConfigDef declarations() {
    return new ConfigDef()
        .define(
            TOPIC_PREFIX,
            ConfigDef.Type.STRING,
            "soar.",
            Importance.HIGH,
            "Starts the name of each of the seven topics, and the default `application.id`.")
        .define(
            OUTPUT_FORMAT,
            ConfigDef.Type.STRING,
            "avro",
            ValidString.in("avro", "json"),
            Importance.HIGH,
            "What is written: `avro`, or `json`, which needs no registry. Both are always read.")
        .define(
            FEEDS,
            ConfigDef.Type.STRING,
            null,
            Importance.HIGH,
            "A YAML or JSON file of [feeds](feeds.md), which map your own topics to rewards, requests and exposures.")
        .define(
            SERDE_CLASS,
            ConfigDef.Type.CLASS,
            null,
            Importance.LOW,
            "A `Serde` for Avro values in place of SOAR's own, such as Confluent's"
                + " `SpecificAvroSerde`. It is given all these settings.")
        .define(
            TOPIC_CREATE,
            ConfigDef.Type.BOOLEAN,
            true,
            Importance.MEDIUM,
            "Creates the topics that are missing. If false, a missing topic is an error.")
        .define(
            TOPIC_PARTITIONS,
            ConfigDef.Type.INT,
            3,
            Range.atLeast(1),
            Importance.MEDIUM,
            "Partitions of each created topic, except experiments, which has one so that"
                + " definitions stay in order. They can be raised later.")
        .define(
            INBOX_PARTITIONS,
            ConfigDef.Type.INT,
            6,
            Range.atLeast(1),
            Importance.HIGH,
            "Partitions of the store, and so the most threads that can share the experiments."
                + " It cannot change without a reset, so where it is unset `soar run` keeps"
                + " the number that it finds.")
        .define(
            STATUS_INTERVAL,
            ConfigDef.Type.LONG,
            1_000L,
            Range.between(10, 3_600_000),
            Importance.LOW,
            "The least time between two statuses of one experiment. A definition is always"
                + " answered at once.")
        .define(
            HOLD,
            ConfigDef.Type.LONG,
            30_000L,
            Range.between(0, 86_400_000),
            Importance.LOW,
            "How long a reward or a request waits for its experiment's definition before it is"
                + " rejected.")
        .define(
            CACHE_BYTES,
            ConfigDef.Type.LONG,
            null,
            Importance.LOW,
            "Heap for experiments that are kept decoded. Unset, it is half of the JVM's maximum.")
        .define(
            ROCKSDB_BYTES,
            ConfigDef.Type.LONG,
            DEFAULT_ROCKSDB_BYTES,
            Range.atLeast(16 << 20),
            Importance.MEDIUM,
            "RocksDB's off-heap caches and write buffers, for all partitions in the JVM together.")
        .define(
            UPGRADE_FROM,
            ConfigDef.Type.INT,
            null,
            (name, value) -> {
              if (value != null) {
                Range.between(Format.FIRST, Format.CURRENT).ensureValid(name, value);
              }
            },
            Importance.MEDIUM,
            "During a rolling upgrade, the stored format of the old instances, such as `1`. New instances then write only what those can read, and refuse the features that need more.")
        .define(
            HTTP_HOST,
            ConfigDef.Type.STRING,
            "127.0.0.1",
            Importance.MEDIUM,
            "The address of the REST API and the dashboard. Any but loopback needs both tokens.")
        .define(
            HTTP_PORT,
            ConfigDef.Type.INT,
            8080,
            Range.between(0, 65_535),
            Importance.MEDIUM,
            "Their port. 0 picks a free one.")
        .define(
            HTTP_READ_TOKEN,
            ConfigDef.Type.PASSWORD,
            null,
            Importance.MEDIUM,
            "The bearer token that may read the API and the metrics.")
        .define(
            HTTP_WRITE_TOKEN,
            ConfigDef.Type.PASSWORD,
            null,
            Importance.MEDIUM,
            "The bearer token that may read and write.");
  }

  public Topics topics() {
    return topics;
  }

  public RegistryConfig registry() {
    return registry;
  }

  public int newestAllowedFormat() {
    return Objects.requireNonNullElse(getInt(UPGRADE_FROM), Format.CURRENT);
  }

  public boolean writesJson() {
    return getString(OUTPUT_FORMAT).equals("json");
  }

  public <T extends SpecificRecord> Codec<T> codec(Class<T> type) {
    return new Codec<>(type, registry, writesJson(), getClass(SERDE_CLASS));
  }

  /** Kafka's settings for a consumer of our own, which is not part of the topology. */
  public Map<String, Object> consumerSettings() {
    Map<String, Object> settings = clientSettings(ConsumerConfig.configNames(), "consumer.");
    settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    // These belong to the service's group, or to the user's application.
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    settings.remove(ConsumerConfig.GROUP_PROTOCOL_CONFIG);
    return settings;
  }

  public Map<String, Object> producerSettings() {
    Map<String, Object> settings = clientSettings(ProducerConfig.configNames(), "producer.");
    settings.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, 0);
    settings.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    settings.remove(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
    return settings;
  }

  public Map<String, Object> adminSettings() {
    Map<String, Object> settings = clientSettings(AdminClientConfig.configNames(), "admin.");
    settings.putIfAbsent(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, 10_000);
    settings.putIfAbsent(
        AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG,
        settings.get(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG));
    return settings;
  }

  private Map<String, Object> clientSettings(Set<String> names, String prefix) {
    Map<String, Object> settings = new HashMap<>(originals());
    settings.keySet().retainAll(names);
    settings.putAll(originalsWithPrefix(prefix));
    // Several clients share these settings, and each needs an id of its own.
    settings.remove(AdminClientConfig.CLIENT_ID_CONFIG);
    return settings;
  }
}
