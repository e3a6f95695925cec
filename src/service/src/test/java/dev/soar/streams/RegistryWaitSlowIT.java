package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.streams.internal.Observer;
import dev.soar.streams.internal.Service;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import dev.soar.testing.RegistryProxy;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The registry is away for one of two instances, and for the sensors. */
class RegistryWaitSlowIT {
  private static final int EXPERIMENTS = 8;
  private static final String SCHEMA =
      Json.text(
          "{'type':'record','name':'New','fields':[{'name':'experiment','type':'string'},{'name':'arm','type':'string'},{'name':'value','type':'double'}]}");

  private final Stack stack = new Stack(Map.of("soar.output.format", "json"));

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldExpireNothingOnEitherInstanceUntilTheSendersHaveHadTimeToAnswer() {
    String registry = stack.settings().get("schema.registry.url");
    RegistryProxy proxy = stack.own(new RegistryProxy(registry));
    Service cutOff = start("a", proxy.url());
    Service other = start("b", registry);
    Admin admin = stack.own(Admin.create(stack.config().adminSettings()));
    Stack.await()
        .until(
            () ->
                eachReadsRewardsAndRunsExperiments(admin)
                    && cutOff.whyNotReady() == null
                    && other.whyNotReady() == null);
    KafkaProducer<byte[], byte[]> producer = stack.producer();
    for (int number = 0; number < EXPERIMENTS; number++) {
      String json =
          "{'id':'e%d','arms':['a'],'inFlight':1,'rounds':1,'timeout':'10s'}".formatted(number);
      KafkaCalls.await(
          producer.send(
              new ProducerRecord<>(
                  stack.topics().experiments(), Json.bytes("e" + number), Json.bytes(json))));
    }
    List<Decision> decisions =
        Stack.await()
            .until(
                () -> stack.read(stack.topics().decisions(), Decision.class),
                it -> it.size() == EXPERIMENTS);

    proxy.set(RegistryProxy.Fault.ANSWERS_503);
    byte[] unreadable =
        Avro.framed(
            Avro.register(registry, stack.topics().rewards() + "-new", SCHEMA),
            Avro.body(SCHEMA, Map.of("experiment", "e0", "arm", "a", "value", 1.0)));
    for (int partition = 0; partition < 2; partition++) {
      KafkaCalls.await(
          producer.send(
              new ProducerRecord<>(stack.topics().rewards(), partition, null, unreadable)));
    }
    Instant deadline =
        decisions.stream().map(Decision::getExpiresAt).max(Instant::compareTo).orElseThrow();
    Stack.await().until(() -> Instant.now().isAfter(deadline.plusSeconds(5)));
    assertThat(cutOff.whyNotReady()).contains("schema registry");
    assertThat(other.whyNotReady()).isNull();

    proxy.set(RegistryProxy.Fault.NONE);
    Stack.await().until(() -> results().stream().filter("unsolicited"::equals).count() == 2);
    Instant caughtUp = Instant.now();
    Stack.await().until(() -> Instant.now().isAfter(caughtUp.plusSeconds(2)));
    for (Decision decision : decisions) {
      String json =
          "{'experiment':'%s','decisionId':'%s','value':1}"
              .formatted(decision.getExperiment(), decision.getDecisionId());
      KafkaCalls.await(
          producer.send(new ProducerRecord<>(stack.topics().rewards(), Json.bytes(json))));
    }

    assertThat(Stack.await().until(this::results, it -> it.size() == EXPERIMENTS + 2))
        .containsOnly("unsolicited", "rewarded");
  }

  private Service start(String name, String registry) {
    Map<String, String> settings = stack.settings();
    settings.put("schema.registry.url", registry);
    settings.put("state.dir", settings.get("state.dir") + "-waits-" + name);
    return stack.own(Service.start(new SoarConfig(settings), Observer.NONE));
  }

  private boolean eachReadsRewardsAndRunsExperiments(Admin admin) {
    StreamsSettings streams = new StreamsSettings(stack.config());
    try {
      return KafkaCalls.await(admin.describeConsumerGroups(List.of(streams.applicationId())).all())
              .get(streams.applicationId())
              .members()
              .stream()
              .map(
                  member ->
                      member.assignment().topicPartitions().stream()
                          .map(TopicPartition::topic)
                          .toList())
              .filter(
                  topics ->
                      topics.containsAll(List.of(stack.topics().rewards(), streams.inboxTopic())))
              .count()
          == 2;
    } catch (GroupIdNotFoundException notYet) {
      return false;
    }
  }

  private List<String> results() {
    return stack.read(stack.topics().outcomes(), Outcome.class).stream()
        .map(Outcome::getResult)
        .toList();
  }
}
