package dev.soar.streams.internal;

import static dev.soar.topics.internal.KafkaCalls.await;
import static org.apache.kafka.common.acl.AclOperation.DELETE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;

import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The {@link Doctor}'s checks of each topic: presence, permissions, replication and cleanup. */
final class TopicChecks {
  private static final int NEEDED_MESSAGE_BYTES = 1 << 20;

  private final SoarConfig config;
  private final Admin admin;
  private final int brokers;

  private record Need(
      String topic, List<AclOperation> operations, boolean compacted, boolean internal) {}

  TopicChecks(SoarConfig config, Admin admin) {
    this.config = config;
    this.admin = admin;
    brokers = await(admin.describeCluster().nodes()).size();
  }

  List<Finding> examine() {
    Topics topics = config.topics();
    List<Need> needs = new ArrayList<>();
    for (String topic : topics.all()) {
      List<AclOperation> operations =
          topic.equals(topics.outcomes()) ? List.of(WRITE) : List.of(READ, WRITE);
      needs.add(new Need(topic, operations, topics.isCompacted(topic), false));
    }
    needs.add(
        new Need(
            new StreamsSettings(config).inboxTopic(), List.of(READ, WRITE, DELETE), false, true));
    needs.add(
        new Need(new StreamsSettings(config).changelogTopic(), List.of(READ, WRITE), true, true));
    return needs.stream().flatMap(need -> examine(need).stream()).toList();
  }

  private List<Finding> examine(Need need) {
    TopicDescription topic;
    try {
      topic =
          await(
                  admin
                      .describeTopics(
                          List.of(need.topic),
                          new DescribeTopicsOptions().includeAuthorizedOperations(true))
                      .allTopicNames())
              .values()
              .iterator()
              .next();
    } catch (UnknownTopicOrPartitionException missing) {
      return List.of(missing(need));
    } catch (KafkaException failed) {
      return List.of(
          Finding.fail(
              need.topic,
              failed instanceof AuthorizationException
                  ? "is hidden from this user"
                  : failed.getMessage(),
              grant(need.operations)));
    }
    List<Finding> faults = new ArrayList<>();
    Set<AclOperation> allowed = topic.authorizedOperations();
    List<AclOperation> lacking =
        need.operations.stream().filter(it -> allowed != null && !allowed.contains(it)).toList();
    if (!lacking.isEmpty()) {
      faults.add(Finding.fail(need.topic, "may not be used in full", grant(lacking)));
    }
    int partitions = topic.partitions().size();
    if (need.internal && partitions != config.getInt(SoarConfig.INBOX_PARTITIONS)) {
      faults.add(
          Finding.fail(
              need.topic,
              "has " + partitions + " partitions, which is not what the settings say",
              "set " + SoarConfig.INBOX_PARTITIONS + " back to what it was at the first start"));
    }
    int replicas = topic.partitions().stream().mapToInt(it -> it.replicas().size()).min().orElse(0);
    int inSync = topic.partitions().stream().mapToInt(it -> it.isr().size()).min().orElse(0);
    if (replicas < Math.min(TopicAdmin.SOUND_REPLICATION, brokers)) {
      faults.add(
          Finding.warn(
              need.topic,
              "has a replication factor of " + replicas,
              "raise it with kafka-reassign-partitions"));
    } else if (inSync < replicas) {
      faults.add(
          Finding.warn(
              need.topic, "has replicas that are out of sync", "look at the brokers' health"));
    }
    settings(need.topic).ifPresent(settings -> checkSettings(need, settings, replicas, faults));
    return faults.isEmpty()
        ? List.of(Finding.ok(need.topic, "partitions: " + partitions + ", replicas: " + replicas))
        : faults;
  }

  private static void checkSettings(
      Need need, Config settings, int replicas, List<Finding> faults) {
    String cleanup = settings.get(TopicConfig.CLEANUP_POLICY_CONFIG).value();
    String wanted =
        need.compacted ? TopicConfig.CLEANUP_POLICY_COMPACT : TopicConfig.CLEANUP_POLICY_DELETE;
    if (!cleanup.equals(wanted)) {
      faults.add(
          Finding.fail(
              need.topic,
              "has cleanup.policy=" + cleanup + ", which would lose records",
              "set cleanup.policy=" + wanted));
    }
    if (Integer.parseInt(settings.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG).value())
        < NEEDED_MESSAGE_BYTES) {
      faults.add(
          Finding.warn(
              need.topic,
              "would refuse the records of a large experiment",
              "set max.message.bytes to " + NEEDED_MESSAGE_BYTES + " or more"));
    }
    if (replicas >= TopicAdmin.SOUND_REPLICATION
        && settings.get(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG).value().equals("1")) {
      faults.add(
          Finding.warn(
              need.topic,
              "can acknowledge a write that one broker holds",
              "set min.insync.replicas=2"));
    }
  }

  /** The service itself does not need to read a topic's settings, so this user may not. */
  private Optional<Config> settings(String topic) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try {
      return Optional.ofNullable(
          await(admin.describeConfigs(List.of(resource)).all()).get(resource));
    } catch (AuthorizationException hidden) {
      return Optional.empty();
    }
  }

  private Finding missing(Need need) {
    if (!need.internal && !config.getBoolean(SoarConfig.TOPIC_CREATE)) {
      return Finding.fail(
          need.topic, "is missing", "create it, or set " + SoarConfig.TOPIC_CREATE + "=true");
    }
    try {
      NewTopic trial =
          new NewTopic(need.topic, 1, Replication.forNewTopic(admin, config, need.topic));
      await(admin.createTopics(List.of(trial), new CreateTopicsOptions().validateOnly(true)).all());
      return Finding.ok(need.topic, "will be created at the first start");
    } catch (Replication.BrokersDown down) {
      return Finding.fail(need.topic, "is missing, and " + down.problem(), down.cure());
    } catch (KafkaException refused) {
      return Finding.fail(
          need.topic,
          "is missing, and cannot be created: " + refused.getMessage(),
          refused instanceof AuthorizationException
              ? "grant Create on it"
              : "check replication.factor");
    }
  }

  private static String grant(List<AclOperation> operations) {
    return operations.stream()
        .map(it -> it.name().charAt(0) + it.name().substring(1).toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(" and ", "grant ", " on it"));
  }
}
