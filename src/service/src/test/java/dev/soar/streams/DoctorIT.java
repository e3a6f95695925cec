package dev.soar.streams;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.streams.internal.Doctor;
import dev.soar.streams.internal.Finding;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;

class DoctorIT {
  @Test
  void shouldPassAnEmptyClusterAndChangeNothing() {
    try (Stack stack = new Stack()) {
      assertThat(failures(stack.settings())).isEmpty();

      Admin admin = stack.own(Admin.create(stack.config().adminSettings()));
      assertThat(KafkaCalls.await(admin.listTopics().names()))
          .doesNotContainAnyElementsOf(stack.topics().all());
    }
  }

  @Test
  void shouldSayHowToFixEachFault() {
    try (Stack stack =
        new Stack(Map.of("soar.topic.create", "false", "auto.register.schemas", "false"))) {
      Topics topics = stack.topics();
      Admin admin = stack.own(Admin.create(stack.config().adminSettings()));
      KafkaCalls.await(
          admin
              .createTopics(
                  List.of(
                      new NewTopic(topics.rewards(), 1, (short) 1)
                          .configs(Map.of("cleanup.policy", "compact")),
                      new NewTopic(
                              new StreamsSettings(stack.config()).changelogTopic(), 7, (short) 1)
                          .configs(Map.of("cleanup.policy", "compact"))))
              .all());

      await()
          .untilAsserted(
              () ->
                  assertThat(failures(stack.settings()))
                      .containsEntry(topics.rewards(), "set cleanup.policy=delete")
                      .containsEntry(topics.status(), "create it, or set soar.topic.create=true")
                      .hasEntrySatisfying(
                          new StreamsSettings(stack.config()).changelogTopic(),
                          fix -> assertThat(fix).contains("soar.inbox.partitions"))
                      .containsKey("registry"));
    }
  }

  @Test
  void shouldNameBrokersThatDoNotAnswer() throws IOException {
    try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(
              failures(
                  Map.of(
                      "bootstrap.servers",
                      "127.0.0.1:" + deaf.getLocalPort(),
                      "request.timeout.ms",
                      "300",
                      "soar.output.format",
                      "json")))
          .containsOnlyKeys("brokers");
    }
  }

  @Test
  void shouldSayHowToShortenTheSessionUnderTheStreamsProtocol() {
    try (Stack stack =
        new Stack(Map.of("group.protocol", "streams", "num.standby.replicas", "1"))) {
      List<Finding> findings = Doctor.examine(stack.config());

      assertThat(findings)
          .extracting(Finding::message)
          .contains("will be given streams.num.standby.replicas=1");
      assertThat(findings)
          .filteredOn(finding -> finding.level() == Finding.Level.WARN)
          .extracting(Finding::fix)
          .anyMatch(
              fix ->
                  fix.startsWith("set group.streams.min.session.timeout.ms=10000 on the brokers"));
    }
  }

  private static Map<String, String> failures(Map<String, String> settings) {
    return Doctor.examine(new SoarConfig(settings)).stream()
        .filter(finding -> finding.level() == Finding.Level.FAIL)
        .collect(Collectors.toMap(Finding::subject, Finding::fix));
  }
}
