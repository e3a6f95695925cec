package dev.soar.streams;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.http.internal.Metrics;
import dev.soar.streams.internal.Doctor;
import dev.soar.streams.internal.Finding;
import dev.soar.streams.internal.Service;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.testing.Brokers;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A topic keeps the replicas that it is created with, so none is created with a broker down. */
class BrokerDownSlowIT {
  @TempDir Path folder;

  @Test
  void shouldRefuseAFirstStartUntilAllThreeAreUpAndThenStartWithTwo() throws Exception {
    try (Brokers brokers = new Brokers(folder, 2)) {
      brokers.start(1, 2, 3);
      SoarConfig config = config(brokers, Map.of());
      brokers.stop(3);
      awaitLiveBrokers(config, 2);

      assertThatThrownBy(() -> Service.start(config, new Metrics()))
          .hasMessageContaining("only 2 brokers are up, but the cluster has more registered")
          .hasMessageContaining("start the other brokers, or set replication.factor");
      assertThat(Doctor.examine(config))
          .filteredOn(it -> it.subject().equals("soar.rewards"))
          .singleElement()
          .satisfies(it -> assertThat(it.level()).isEqualTo(Finding.Level.FAIL))
          .satisfies(it -> assertThat(it.fix()).startsWith("start the other brokers"));
      assertThat(replication(config)).isEmpty();

      brokers.start(3);
      awaitLiveBrokers(config, 3);
      runUntilReady(config);
      assertThat(replication(config).values()).hasSize(9).containsOnly("3 replicas, 2 in sync");

      brokers.stop(3);
      awaitLiveBrokers(config, 2);
      runUntilReady(config);
    }
  }

  @Test
  void shouldRefuseWhereTheThirdHasNeverStartedUnlessToldHowManyReplicas() throws Exception {
    try (Brokers brokers = new Brokers(folder, 3)) {
      brokers.start(1, 2);
      SoarConfig config = config(brokers, Map.of());
      awaitLiveBrokers(config, 2);

      assertThatThrownBy(() -> Service.start(config, new Metrics()))
          .hasMessageContaining("the brokers have offsets.topic.replication.factor=3");

      TopicAdmin.ensureTopics(config(brokers, Map.of("replication.factor", "2")));
      await()
          .ignoreExceptions()
          .untilAsserted(
              () ->
                  assertThat(replication(config).values())
                      .hasSize(7)
                      .containsOnly("2 replicas, 1 in sync"));

      // The service's own two topics are still missing.
      assertThatThrownBy(() -> Service.start(config, new Metrics()))
          .hasMessageContaining("topic soar.service-soar-inbox-repartition is missing");
    }
  }

  private SoarConfig config(Brokers brokers, Map<String, String> more) {
    Map<String, String> settings = new HashMap<>(more);
    settings.put("bootstrap.servers", brokers.bootstrapServers());
    settings.put("soar.output.format", "json");
    settings.put("soar.inbox.partitions", "1");
    settings.put("state.dir", folder.resolve("state").toString());
    return new SoarConfig(settings);
  }

  private static void runUntilReady(SoarConfig config) {
    try (Service service = Service.start(config, new Metrics())) {
      await().until(() -> service.whyNotReady() == null);
    }
  }

  private static void awaitLiveBrokers(SoarConfig config, int count) {
    try (Admin admin = Admin.create(config.adminSettings())) {
      await().until(() -> admin.describeCluster().nodes().get().size() == count);
    }
  }

  private static Map<String, String> replication(SoarConfig config) {
    Map<String, String> found = new HashMap<>();
    try (Admin admin = Admin.create(config.adminSettings())) {
      Set<String> topics = KafkaCalls.await(admin.listTopics().names());
      for (var topic : KafkaCalls.await(admin.describeTopics(topics).allTopicNames()).values()) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
        String inSync =
            KafkaCalls.await(admin.describeConfigs(List.of(resource)).all())
                .get(resource)
                .get("min.insync.replicas")
                .value();
        int replicas = topic.partitions().get(0).replicas().size();
        found.put(topic.name(), replicas + " replicas, " + inSync + " in sync");
      }
    }
    return found;
  }
}
