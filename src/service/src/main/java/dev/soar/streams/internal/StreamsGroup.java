package dev.soar.streams.internal;

import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.AlterConfigsOptions;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The settings that a group has on the brokers under {@code group.protocol=streams}. With that
 * protocol the brokers ignore an instance's own session timeout, heartbeat and standby replicas.
 */
final class StreamsGroup {
  private static final Logger log = LoggerFactory.getLogger(StreamsGroup.class);

  /**
   * By the group's setting, the instance's that stands for it. The session comes last, since it
   * must exceed the heartbeat.
   */
  private static final List<Map.Entry<String, String>> SETTINGS =
      List.of(
          Map.entry("streams.num.standby.replicas", StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG),
          Map.entry("streams.heartbeat.interval.ms", ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG),
          Map.entry("streams.session.timeout.ms", ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG));

  private final SoarConfig config;
  private final Admin admin;
  private final ConfigResource group;

  private StreamsGroup(SoarConfig config, Admin admin) {
    this.config = config;
    this.admin = admin;
    group =
        new ConfigResource(ConfigResource.Type.GROUP, new StreamsSettings(config).applicationId());
  }

  /** Gives the group the instance's settings, and logs those that the brokers refuse. */
  static void configure(SoarConfig config, Admin admin) {
    if (isUsed(config)) {
      for (Finding finding : new StreamsGroup(config, admin).alter(false)) {
        if (finding.level() != Finding.Level.OK) {
          log.warn("{}: {}. To fix it, {}", finding.subject(), finding.message(), finding.fix());
        }
      }
    }
  }

  /** Says what {@link #configure} would find, and changes nothing. */
  static List<Finding> examine(SoarConfig config, Admin admin) {
    return isUsed(config) ? new StreamsGroup(config, admin).alter(true) : List.of();
  }

  private static boolean isUsed(SoarConfig config) {
    return String.valueOf(config.originals().get(ConsumerConfig.GROUP_PROTOCOL_CONFIG))
        .strip()
        .equalsIgnoreCase("streams");
  }

  private List<Finding> alter(boolean trial) {
    Config present = describe();
    Properties instance = new StreamsSettings(config).properties();
    List<Finding> findings = new ArrayList<>();
    for (Map.Entry<String, String> setting : SETTINGS) {
      String wanted = valueOf(instance, setting.getValue());
      ConfigEntry now = present.get(setting.getKey());
      // What an operator has set on the group gives way to the user's settings, not to defaults.
      boolean operators =
          now != null
              && now.source() == ConfigEntry.ConfigSource.DYNAMIC_GROUP_CONFIG
              && valueOf(config.originals(), setting.getValue()) == null;
      if (now != null && (operators || now.value().equals(wanted))) {
        findings.add(Finding.ok(subject(), "has " + now.name() + "=" + now.value()));
      } else if (wanted != null) {
        findings.add(set(setting.getKey(), wanted, now, trial));
      }
    }
    return findings;
  }

  private Finding set(String name, String value, @Nullable ConfigEntry now, boolean trial) {
    String lack =
        now == null
            ? "may lack %s=%s".formatted(name, value)
            : "has %s=%s, and not %s".formatted(name, now.value(), value);
    AlterConfigOp change =
        new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET);
    try {
      KafkaCalls.await(
          admin
              .incrementalAlterConfigs(
                  Map.of(group, List.of(change)), new AlterConfigsOptions().validateOnly(trial))
              .all());
      return Finding.ok(subject(), "will be given " + name + "=" + value);
    } catch (AuthorizationException denied) {
      return Finding.warn(
          subject(),
          lack,
          ("grant DescribeConfigs and AlterConfigs on it, or run: kafka-configs --entity-type groups"
                  + " --entity-name %s --alter --add-config %s=%s")
              .formatted(group.name(), name, value));
    } catch (KafkaException refused) {
      String limit =
          name.endsWith(".ms")
              ? name.replace("streams.", "group.streams.min.")
              : "group.streams.max.standby.replicas";
      return Finding.warn(
          subject(),
          lack + ", which the brokers refuse: " + refused.getMessage(),
          "set %s=%s on the brokers and restart SOAR, or remove group.protocol"
              .formatted(limit, value));
    }
  }

  /** Empty where it may not be read. */
  private Config describe() {
    try {
      return KafkaCalls.await(admin.describeConfigs(List.of(group)).all())
          .values()
          .iterator()
          .next();
    } catch (KafkaException hidden) {
      log.debug("The settings of {} cannot be read", subject(), hidden);
      return new Config(List.of());
    }
  }

  private String subject() {
    return "group " + group.name();
  }

  private static @Nullable String valueOf(Map<?, ?> settings, String name) {
    return Stream.of(StreamsConfig.MAIN_CONSUMER_PREFIX, StreamsConfig.CONSUMER_PREFIX, "")
        .map(prefix -> settings.get(prefix + name))
        .filter(Objects::nonNull)
        .map(value -> value.toString().strip())
        .findFirst()
        .orElse(null);
  }
}
