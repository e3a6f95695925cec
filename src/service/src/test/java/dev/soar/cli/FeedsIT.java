package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.avro.Outcome;
import dev.soar.client.SoarClient;
import dev.soar.streams.internal.Doctor;
import dev.soar.streams.internal.FeedTopics;
import dev.soar.streams.internal.Finding;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A feed is added to a service that has run without it. */
class FeedsIT {
  private static final String TOPIC = "plant.readings";

  @TempDir Path folder;
  private final Stack plain = new Stack();

  @AfterEach
  void stop() {
    plain.close();
  }

  @Test
  void shouldStartAtTheEndWithNoResetAndMissNothingWhileItIsDown() throws IOException {
    Stack.Instance before = plain.start();
    SoarClient client = plain.own(new SoarClient(plain.settings()));
    client.define(Json.experiment("{'id':'e','arms':['a']}")).join();
    before.close();

    Path file =
        Files.writeString(
            folder.resolve("feeds.yaml"),
            "- {topic: "
                + TOPIC
                + ", as: reward, where: {/ok: true}, fields: {experiment: e, arm: a, value: /v}}");
    Map<String, String> settings = plain.settings();
    settings.put("soar.feeds", file.toString());
    Stack fed = plain.own(new Stack(settings));
    assertThatThrownBy(fed::launch)
        .isInstanceOf(KafkaException.class)
        .hasMessageContaining("SOAR does not create your topics");
    FeedTopics.createMissing(fed.config());
    KafkaProducer<byte[], byte[]> producer = plain.producer();
    Consumer<String> send =
        json -> KafkaCalls.await(producer.send(new ProducerRecord<>(TOPIC, Json.bytes(json))));
    send.accept("{'ok':true,'v':1}");
    send.accept("{'ok':true}");

    Invocation preview =
        Invocation.of("feeds", file.toString(), "-b", settings.get("bootstrap.servers"));
    assertThat(preview.out()).contains("mapped", "\"value\":1.0", "value comes from /v");
    assertThat(Doctor.examine(fed.config()))
        .anyMatch(
            finding ->
                finding.subject().equals("feed " + TOPIC) && finding.level() == Finding.Level.WARN);

    assertThat(Doctor.examine(fed.config()))
        .noneMatch(it -> it.toString().contains("no experiment"));
    showsEachFeedOfAFaultyFile(settings);

    fed.start().close();
    send.accept("{'ok':true,'v':2}");
    send.accept("{'ok':false,'v':9}");
    send.accept("{'ok':true,'v':3}");
    Http api = new Http(fed.start().url());

    assertThat(
            Stack.await()
                .until(
                    () -> plain.read(plain.topics().outcomes(), Outcome.class),
                    outcomes -> outcomes.size() >= 2))
        .extracting(Outcome::getValue)
        .containsExactlyInAnyOrder(2.0, 3.0);
    Stack.await()
        .untilAsserted(
            () ->
                assertThat(api.get("/metrics").text())
                    .contains(
                        "soar_feed_events_total{feed=\"" + TOPIC + "\",result=\"left-out\"} 1.0"));
  }

  private void showsEachFeedOfAFaultyFile(Map<String, String> settings) throws IOException {
    String feed = "- {topic: %s, as: reward, fields: {experiment: typo, arm: a, value: /v}}\n";
    Path file =
        Files.writeString(
            folder.resolve("faulty.yaml"),
            feed.replace("%s", "absent") + feed.replace("%s", TOPIC));
    Map<String, String> faulty = new HashMap<>(settings);
    faulty.put("soar.feeds", file.toString());

    Invocation preview = Invocation.of("feeds", file, "-b", settings.get("bootstrap.servers"));
    assertThat(preview.exit()).isEqualTo(1);
    assertThat(preview.out()).contains("topic absent does not exist", "\"value\":1.0");
    assertThat(Doctor.examine(new SoarConfig(faulty)))
        .anyMatch(
            it ->
                it.level() == Finding.Level.WARN
                    && it.toString().contains("no experiment \"typo\""));
    assertThat(Invocation.of("feeds", Files.writeString(file, "")).err())
        .contains("it has no feeds");
  }
}
