package dev.soar.streams.internal;

import static dev.soar.streams.internal.TopicAdmin.SOUND_REPLICATION;
import static dev.soar.topics.internal.KafkaCalls.await;

import dev.soar.topics.internal.SoarConfig;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.streams.StreamsConfig;

/**
 * Chooses how many replicas a new topic gets: the user's number, or three where the cluster has
 * that many brokers.
 *
 * <p>Kafka lists only the brokers that are up, and a topic keeps its replicas for good. So with
 * fewer than three in sight, this looks for signs of more, and refuses if it finds any.
 */
final class Replication {
  private static final List<String> BROKER_SETTINGS =
      List.of("offsets.topic.replication.factor", "default.replication.factor");

  private Replication() {}

  /** A topic that was created now would have too few replicas. */
  static final class BrokersDown extends KafkaException {
    private static final long serialVersionUID = 1;

    private final String problem;
    private final String cure;

    private BrokersDown(String topic, String problem, String cure) {
      super("topic %s is missing, and %s. To go on, %s".formatted(topic, problem, cure));
      this.problem = problem;
      this.cure = cure;
    }

    String problem() {
      return problem;
    }

    String cure() {
      return cure;
    }
  }

  /** The number for the brokers that are up, with no regard to any that are down. */
  static short ofLiveBrokers(Admin admin, SoarConfig config) {
    Object given = config.originals().get(StreamsConfig.REPLICATION_FACTOR_CONFIG);
    return given != null
        ? Short.parseShort(given.toString().strip())
        : (short) Math.min(SOUND_REPLICATION, await(admin.describeCluster().nodes()).size());
  }

  /** The number for a topic that does not exist yet. Throws {@link BrokersDown} if any are. */
  static short forNewTopic(Admin admin, SoarConfig config, String topic) {
    if (config.originals().get(StreamsConfig.REPLICATION_FACTOR_CONFIG) != null) {
      return ofLiveBrokers(admin, config);
    }
    Collection<Node> live = await(admin.describeCluster().nodes());
    if (live.size() >= SOUND_REPLICATION) {
      return SOUND_REPLICATION;
    }
    if (couldPlace(admin, topic, live.size() + 1)) {
      throw down(topic, live, "the cluster has more registered");
    }
    try {
      for (ConfigEntry setting : replicationSettings(admin, live.iterator().next())) {
        if (Integer.parseInt(setting.value()) > live.size()) {
          throw down(topic, live, "the brokers have " + setting.name() + "=" + setting.value());
        }
      }
    } catch (TimeoutException silence) {
      throw silence;
    } catch (ApiException hidden) {
      if (bootstrapAddresses(config) > live.size()) {
        throw down(topic, live, "bootstrap.servers lists " + bootstrapAddresses(config));
      }
    }
    return (short) live.size();
  }

  /** A KRaft controller also counts registered brokers that are down when it places replicas. */
  private static boolean couldPlace(Admin admin, String topic, int replicas) {
    try {
      NewTopic trial = new NewTopic(topic, 1, (short) replicas);
      await(admin.createTopics(List.of(trial), new CreateTopicsOptions().validateOnly(true)).all());
      return true;
    } catch (TimeoutException silence) {
      throw silence;
    } catch (ApiException refused) {
      return false;
    }
  }

  /** These tell of brokers that have never started. Reading them takes a permission of its own. */
  private static List<ConfigEntry> replicationSettings(Admin admin, Node broker) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.BROKER, broker.idString());
    Collection<Config> settings = await(admin.describeConfigs(List.of(resource)).all()).values();
    return settings.stream()
        .flatMap(config -> BROKER_SETTINGS.stream().map(config::get))
        .filter(entry -> entry != null && entry.value() != null)
        .toList();
  }

  private static long bootstrapAddresses(SoarConfig config) {
    Object given = config.originals().get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG);
    Stream<?> addresses =
        given instanceof Collection<?> list
            ? list.stream()
            : Arrays.stream(String.valueOf(given).split(",")).map(String::strip);
    return addresses.distinct().count();
  }

  private static BrokersDown down(String topic, Collection<Node> live, String sign) {
    return new BrokersDown(
        topic,
        "would have too few replicas for good: only %d %s up, but %s"
            .formatted(live.size(), live.size() == 1 ? "broker is" : "brokers are", sign),
        "start the other brokers, or set replication.factor to the number that you want");
  }
}
