package dev.soar.streams.internal;

import static dev.soar.topics.internal.KafkaCalls.await;

import dev.soar.client.internal.Records;
import dev.soar.client.internal.TopicReader;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.feeds.internal.Feed;
import dev.soar.feeds.internal.FeedFile;
import dev.soar.feeds.internal.FeedPreview;
import dev.soar.feeds.internal.Mapped;
import dev.soar.topics.internal.SoarConfig;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsSpec;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Utils;

/**
 * The users' topics that feeds read: where each starts, and whether it can be read.
 *
 * <p>A reset to the latest offset would skip what came while the service was down, until its first
 * commit. So a new topic's start is committed for the group, once, and the source node always
 * resets to the earliest. That commit is made in a transaction, which Kafka allows while the group
 * has members. All instances use one transactional id, so that of two which start together only one
 * can commit.
 */
public final class FeedTopics {
  private static final int ATTEMPTS = 5;
  private static final long PAUSE_MILLIS = 500;

  private final SoarConfig config;
  private final Admin admin;
  private final String group;

  private FeedTopics(SoarConfig config, Admin admin) {
    this.config = config;
    this.admin = admin;
    group = new StreamsSettings(config).applicationId();
  }

  static void place(SoarConfig config, List<Feed> feeds) {
    if (feeds.isEmpty()) {
      return;
    }
    try (Admin admin = Admin.create(config.adminSettings())) {
      FeedTopics topics = new FeedTopics(config, admin);
      for (int attempt = 1; !topics.newStarts(feeds).isEmpty(); attempt++) {
        try {
          topics.commitStarts(feeds);
        } catch (KafkaException failed) {
          if (attempt >= ATTEMPTS || failed instanceof AuthorizationException) {
            throw new KafkaException(
                "the feeds' starting offsets could not be committed: " + failed.getMessage(),
                failed);
          }
          // Another instance may have fenced this one, to commit them itself.
          Utils.sleep(PAUSE_MILLIS * attempt);
        }
      }
    }
  }

  /** For trials on a broker of our own. The service never calls this. */
  public static void createMissing(SoarConfig config) {
    Set<String> topics = new HashSet<>(FeedFile.starts(FeedFile.of(config)).keySet());
    if (topics.isEmpty()) {
      return;
    }
    try (Admin admin = Admin.create(config.adminSettings())) {
      topics.removeAll(await(admin.listTopics().names()));
      int partitions = config.getInt(SoarConfig.TOPIC_PARTITIONS);
      TopicAdmin.create(
          admin, topics.stream().map(name -> new NewTopic(name, partitions, (short) 1)).toList());
    }
  }

  /** The doctor's checks: the file, each topic, and what its latest records would become. */
  static List<Finding> examine(SoarConfig config, Admin admin) {
    List<Feed> feeds;
    try {
      feeds = FeedFile.of(config);
    } catch (KafkaException bad) {
      return List.of(
          Finding.fail(
              "feeds", bad.getMessage(), "correct the file that " + SoarConfig.FEEDS + " names"));
    }
    String file = config.getString(SoarConfig.FEEDS);
    if (feeds.isEmpty()) {
      return file == null || file.isBlank()
          ? List.of()
          : List.of(
              Finding.warn("feeds", file + " has none", "add one, or unset " + SoarConfig.FEEDS));
    }
    return Stream.concat(
            feeds.stream().map(new FeedTopics(config, admin)::examine),
            unknownExperiments(config, feeds))
        .toList();
  }

  private static Stream<Finding> unknownExperiments(SoarConfig config, List<Feed> feeds) {
    Set<String> known = new HashSet<>();
    try {
      TopicReader.readAll(
          config,
          config.topics().status(),
          status -> {
            if (status.value() == null) {
              known.remove(Records.key(status));
            } else {
              known.add(Records.key(status));
            }
          });
    } catch (TopicReader.MissingTopic neverRun) {
      // Before the service has run, it has no experiments.
    } catch (KafkaException unreadable) {
      return Stream.of(
          Finding.warn(
              "feeds",
              "their experiments cannot be looked up: " + unreadable.getMessage(),
              "grant Read on " + config.topics().status()));
    }
    return feeds.stream()
        .flatMap(
            feed ->
                feed.constantExperiments().stream()
                    .filter(id -> !known.contains(id))
                    .map(
                        id ->
                            Finding.warn(
                                "feed " + feed.name(),
                                "the service has no experiment %s, so its events would be rejected"
                                    .formatted(Names.quote(id)),
                                "define it with `soar apply`, or correct the feed")));
  }

  private Finding examine(Feed feed) {
    String subject = "feed " + feed.name();
    List<Mapped> results;
    try {
      partitions(feed.topic());
      results =
          FeedPreview.of(config, feed, FeedPreview.USUAL_RECORDS).stream()
              .flatMap(sample -> sample.results().stream())
              .toList();
    } catch (KafkaException unreadable) {
      return Finding.fail(
          subject, unreadable.getMessage(), "check its topic, and grant Read on it");
    }
    List<Refusal> faults =
        results.stream()
            .flatMap(
                result ->
                    result instanceof Mapped.Failed failed
                        ? Stream.of(failed.why())
                        : Stream.empty())
            .toList();
    long made = results.stream().filter(Mapped.Made.class::isInstance).count();
    String counts =
        "its latest records make %d events, and %d cannot be mapped".formatted(made, faults.size());
    String look = "see them with `soar feeds " + config.getString(SoarConfig.FEEDS) + "`";
    if (!faults.isEmpty()) {
      return new Finding(
          made == 0 ? Finding.Level.FAIL : Finding.Level.WARN,
          subject,
          counts + ": " + faults.get(0).getMessage(),
          look);
    }
    return results.isEmpty()
        ? Finding.ok(subject, "its topic is empty")
        : made == 0
            ? Finding.warn(subject, "all its latest records are left out", look)
            : Finding.ok(subject, counts);
  }

  @SuppressWarnings({"deprecation", "removal"}) // No consumer stands behind this commit.
  private void commitStarts(List<Feed> feeds) {
    Map<String, Object> settings = config.producerSettings();
    settings.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, group + "-feeds");
    try (var producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.initTransactions();
      // Only what is found after the fence counts.
      Map<TopicPartition, OffsetAndMetadata> starts = newStarts(feeds);
      producer.beginTransaction();
      producer.sendOffsetsToTransaction(starts, new ConsumerGroupMetadata(group));
      producer.commitTransaction();
    }
  }

  /**
   * A topic with any committed offset has started. Partitions that it has gained since are read
   * whole.
   */
  private Map<TopicPartition, OffsetAndMetadata> newStarts(List<Feed> feeds) {
    Map<TopicPartition, OffsetAndMetadata> starts = new HashMap<>();
    FeedFile.starts(feeds)
        .forEach(
            (topic, time) -> {
              List<TopicPartition> partitions = partitions(topic);
              if (time != Feed.START && !hasStarted(partitions)) {
                offsets(partitions, OffsetSpec.latest(), starts);
                if (time != Feed.END) {
                  offsets(partitions, OffsetSpec.forTimestamp(time), starts);
                }
              }
            });
    return starts;
  }

  /** Kafka leaves out a partition whose commit is in progress, and gives null for one with none. */
  private boolean hasStarted(List<TopicPartition> partitions) {
    Map<TopicPartition, OffsetAndMetadata> committed =
        await(
            admin
                .listConsumerGroupOffsets(
                    Map.of(group, new ListConsumerGroupOffsetsSpec().topicPartitions(partitions)),
                    new ListConsumerGroupOffsetsOptions().requireStable(true))
                .partitionsToOffsetAndMetadata(group));
    return partitions.stream()
        .anyMatch(
            partition -> !committed.containsKey(partition) || committed.get(partition) != null);
  }

  private void offsets(
      List<TopicPartition> partitions,
      OffsetSpec which,
      Map<TopicPartition, OffsetAndMetadata> into) {
    await(
            admin
                .listOffsets(
                    partitions.stream()
                        .collect(Collectors.toMap(partition -> partition, partition -> which)))
                .all())
        .forEach(
            (partition, found) -> {
              if (found.offset() >= 0) {
                into.put(partition, new OffsetAndMetadata(found.offset()));
              }
            });
  }

  private List<TopicPartition> partitions(String topic) {
    try {
      return await(admin.describeTopics(List.of(topic)).allTopicNames()).values().stream()
          .flatMap(found -> found.partitions().stream())
          .map(it -> new TopicPartition(topic, it.partition()))
          .toList();
    } catch (UnknownTopicOrPartitionException | TopicAuthorizationException missing) {
      throw new KafkaException(
          "topic %s, which a feed reads, does not exist or is hidden from this user. SOAR does not create your topics"
              .formatted(topic));
    }
  }
}
