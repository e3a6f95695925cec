package dev.soar.cli;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.streams.internal.StreamsSettings;
import dev.soar.testing.Http;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the reset steps of docs/operating.md. */
class ResetSlowIT {
  private static final String EXPERIMENT = "/api/experiments/e";

  @TempDir Path folder;

  @Test
  void shouldKeepDefinitionsAndTakeTheEvidenceBackFromAnExport() {
    try (Stack stack = new Stack()) {
      Stack.Instance before = stack.start();
      Http api = new Http(before.url());
      api.put(EXPERIMENT, "{'arms':['a','b']}");
      api.post(EXPERIMENT + "/rewards", "[{'arm':'a','value':1},{'arm':'b','value':4}]");
      await().until(() -> api.get(EXPERIMENT).json().path("rewards").asInt() == 2);
      Path export = folder.resolve("e.csv");
      Invocation.on(stack, "export", "e", "-o", export);
      before.close();

      reset(stack.config());

      Http after = new Http(stack.start().url());
      await().until(() -> after.get(EXPERIMENT).status() == 200);
      assertThat(after.get(EXPERIMENT).json().path("rewards").asInt()).isZero();
      Invocation.on(stack, "import", "e", export);
      await().until(() -> after.get(EXPERIMENT).json().path("rewards").asInt() == 2);
      assertThat(after.get(EXPERIMENT).json().at("/arms/1/mean").asDouble()).isEqualTo(4);
    }
  }

  private static void reset(SoarConfig config) {
    String group = new StreamsSettings(config).properties().getProperty("application.id");
    List<String> doomed =
        List.of(
            new StreamsSettings(config).inboxTopic(),
            new StreamsSettings(config).changelogTopic(),
            config.topics().status());
    var start =
        Map.of(new TopicPartition(config.topics().experiments(), 0), new OffsetAndMetadata(0));
    try (Admin admin = Admin.create(config.adminSettings())) {
      KafkaCalls.await(admin.deleteTopics(doomed).all());
      await()
          .until(
              () ->
                  KafkaCalls.await(admin.listTopics().names()).stream()
                      .noneMatch(doomed::contains));
      // The group refuses this until its last member has left.
      await()
          .ignoreExceptions()
          .untilAsserted(
              () -> KafkaCalls.await(admin.alterConsumerGroupOffsets(group, start).all()));
    }
  }
}
