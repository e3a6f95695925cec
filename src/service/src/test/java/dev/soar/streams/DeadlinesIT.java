package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A reward that reached Kafka in time counts, however long it waits there. */
class DeadlinesIT {
  private final Stack stack = new Stack(Map.of("soar.output.format", "json"));

  @AfterEach
  void stop() {
    stack.close();
  }

  /** An open transaction hides all that follows it on its partition, as a long backlog would. */
  @Test
  void shouldExpireNothingWhileARewardIsStuckBehindOtherRecords() throws Exception {
    stack.start();
    KafkaProducer<byte[], byte[]> producer = stack.producer();
    KafkaProducer<byte[], byte[]> blocker = transactional();
    blocker
        .send(
            new ProducerRecord<>(
                stack.topics().rewards(),
                0,
                null,
                Json.bytes("{'experiment':'other','arm':'a','value':1}")))
        .get();
    producer
        .send(
            new ProducerRecord<>(
                stack.topics().experiments(),
                Json.bytes("e"),
                Json.bytes(
                    "{'id':'e','arms':['a'],'inFlight':5,'rounds':5,'timeout':'3s','missingReward':0}")))
        .get();
    List<Decision> decisions =
        Stack.await()
            .until(
                () -> stack.read(stack.topics().decisions(), Decision.class), it -> it.size() == 5);
    for (Decision decision : decisions.subList(0, 4)) {
      producer
          .send(
              new ProducerRecord<>(
                  stack.topics().rewards(),
                  0,
                  null,
                  Json.bytes(
                      "{'experiment':'e','decisionId':'%s','value':1}"
                          .formatted(decision.getDecisionId()))))
          .get();
    }

    Stack.await()
        .until(() -> Instant.now().isAfter(decisions.get(4).getExpiresAt().plusSeconds(5)));
    assertThat(outcomes()).isEmpty();
    blocker.abortTransaction();

    assertThat(Stack.await().until(this::outcomes, it -> it.size() == 5))
        .extracting(Outcome::getResult)
        .containsExactly("rewarded", "rewarded", "rewarded", "rewarded", "expired");
  }

  /** The aborted record is the partition's last, so Kafka Streams never commits past it. */
  @Test
  void shouldStillExpireWhereAPartitionHoldsOnlyAbortedRecords() throws Exception {
    stack.start();
    KafkaProducer<byte[], byte[]> aborting = transactional();
    aborting.send(new ProducerRecord<>(stack.topics().rewards(), 1, null, Json.bytes("{}"))).get();
    aborting.abortTransaction();

    stack
        .producer()
        .send(
            new ProducerRecord<>(
                stack.topics().experiments(),
                Json.bytes("e"),
                Json.bytes("{'id':'e','arms':['a'],'inFlight':1,'rounds':3,'timeout':'100ms'}")))
        .get();

    assertThat(Stack.await().until(this::outcomes, it -> it.size() == 3))
        .extracting(Outcome::getResult)
        .containsOnly("expired");
  }

  private KafkaProducer<byte[], byte[]> transactional() {
    Map<String, Object> settings = stack.config().producerSettings();
    settings.put("transactional.id", stack.topics().rewards());
    KafkaProducer<byte[], byte[]> producer =
        stack.own(
            new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer()));
    producer.initTransactions();
    producer.beginTransaction();
    return producer;
  }

  private List<Outcome> outcomes() {
    return stack.read(stack.topics().outcomes(), Outcome.class);
  }
}
