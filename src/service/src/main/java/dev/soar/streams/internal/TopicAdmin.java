package dev.soar.streams.internal;

import static dev.soar.topics.internal.KafkaCalls.await;

import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidMetadataException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;

/** Creates the seven topics, or says which of them are missing. */
public final class TopicAdmin {
  static final int SOUND_REPLICATION = 3;

  private static final int LEADER_ATTEMPTS = 100;
  private static final long LEADER_PAUSE_MILLIS = 50;

  private TopicAdmin() {}

  public static void ensureTopics(SoarConfig config) {
    try (Admin admin = Admin.create(config.adminSettings())) {
      List<String> missing = missing(admin, config);
      if (missing.isEmpty()) {
        return;
      }
      if (!config.getBoolean(SoarConfig.TOPIC_CREATE)) {
        throw new KafkaException(
            "these topics are missing, or hidden from this user: %s. Create them, or set %s=true"
                .formatted(String.join(", ", missing), SoarConfig.TOPIC_CREATE));
      }
      short replicas = Replication.forNewTopic(admin, config, missing.get(0));
      create(admin, missing.stream().map(name -> topic(name, replicas, config)).toList());
    }
  }

  /**
   * Returns once the new partitions' leaders answer. Before that, a leader can refuse a producer's
   * first batch and then take its second, and the first is lost as out of sequence.
   */
  static void create(Admin admin, List<NewTopic> topics) {
    admin.createTopics(topics).values().forEach(TopicAdmin::awaitCreation);
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    for (NewTopic topic : topics) {
      for (int partition = 0; partition < topic.numPartitions(); partition++) {
        ends.put(new TopicPartition(topic.name(), partition), OffsetSpec.latest());
      }
    }
    for (int attempt = 0; attempt < LEADER_ATTEMPTS && !ends.isEmpty(); attempt++) {
      try {
        await(admin.listOffsets(ends).all());
        return;
      } catch (InvalidMetadataException notYetKnown) {
        Utils.sleep(LEADER_PAUSE_MILLIS);
      } catch (TimeoutException | AuthorizationException cannotTell) {
        // The topics exist, and any lasting fault is reported by whatever uses them.
        return;
      }
    }
  }

  private static List<String> missing(Admin admin, SoarConfig config) {
    try {
      Set<String> present = await(admin.listTopics().names());
      return config.topics().all().stream().filter(name -> !present.contains(name)).toList();
    } catch (TimeoutException silence) {
      throw new KafkaException(
          "no Kafka broker answered at %s: check bootstrap.servers and security.protocol"
              .formatted(config.originals().get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG)));
    }
  }

  /** The settings, where an unset number of inbox partitions is that of the first start. */
  static SoarConfig withExistingInbox(Admin admin, SoarConfig config) {
    Map<String, Object> settings = config.originals();
    String inbox = new StreamsSettings(config).inboxTopic();
    if (settings.containsKey(SoarConfig.INBOX_PARTITIONS)
        || !await(admin.listTopics().names()).contains(inbox)) {
      return config;
    }
    await(admin.describeTopics(List.of(inbox)).allTopicNames())
        .values()
        .forEach(topic -> settings.put(SoarConfig.INBOX_PARTITIONS, topic.partitions().size()));
    return new SoarConfig(settings);
  }

  /** The internal topics that Kafka Streams has yet to create. */
  static List<String> missingInternal(Admin admin, SoarConfig config) {
    StreamsSettings streams = new StreamsSettings(config);
    Set<String> present = await(admin.listTopics().names());
    return Stream.of(streams.inboxTopic(), streams.changelogTopic())
        .filter(name -> !present.contains(name))
        .toList();
  }

  private static NewTopic topic(String name, short replicas, SoarConfig config) {
    Topics topics = config.topics();
    boolean definitions = name.equals(topics.experiments());
    int partitions = definitions ? 1 : config.getInt(SoarConfig.TOPIC_PARTITIONS);
    Map<String, String> settings = new HashMap<>(durability(replicas));
    if (topics.isCompacted(name)) {
      // Only closed segments are compacted, and every reader of these topics starts at the top.
      settings.put(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT);
      settings.put(TopicConfig.SEGMENT_BYTES_CONFIG, String.valueOf(16 << 20));
      settings.put(TopicConfig.SEGMENT_MS_CONFIG, String.valueOf(Duration.ofHours(1).toMillis()));
    } else {
      int days = name.equals(topics.outcomes()) || name.equals(topics.rejects()) ? 30 : 7;
      settings.put(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_DELETE);
      settings.put(
          TopicConfig.RETENTION_MS_CONFIG, String.valueOf(Duration.ofDays(days).toMillis()));
    }
    return new NewTopic(name, partitions, replicas).configs(settings);
  }

  /** With three copies, a write is acknowledged only once two brokers have it. */
  static Map<String, String> durability(short replicas) {
    return replicas >= SOUND_REPLICATION
        ? Map.of(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, "2")
        : Map.of();
  }

  private static void awaitCreation(String name, Future<Void> creation) {
    try {
      await(creation);
    } catch (TopicExistsException madeByAnotherInstance) {
      // That is all that was wanted.
    } catch (KafkaException refused) {
      throw new KafkaException(
          "topic " + name + " is missing and could not be created: " + refused.getMessage());
    }
  }
}
