package dev.soar.streams;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.streams.internal.Doctor;
import dev.soar.streams.internal.Finding;
import dev.soar.streams.internal.Service;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;

/**
 * To a reader, a transaction that its producer keeps open is the same as one that lost a marker.
 */
class HangingTransactionSlowIT {
  @Test
  @SuppressWarnings({"deprecation", "removal"}) // No consumer of the group is at hand to ask.
  void shouldNameTheWaitAndItsCureUntilTheTransactionEnds() {
    try (Stack stack = new Stack()) {
      stack.start().close();
      String group = new StreamsSettings(stack.config()).applicationId();
      KafkaProducer<byte[], byte[]> producer = patientProducer(stack);
      producer.beginTransaction();
      KafkaCalls.await(
          producer.send(new ProducerRecord<>(stack.topics().decisions(), 1, null, new byte[1])));
      producer.sendOffsetsToTransaction(
          Map.of(new TopicPartition(stack.topics().rewards(), 0), new OffsetAndMetadata(0)),
          new ConsumerGroupMetadata(group));
      String onTopic = "at topic %s, partition 1, offset 0".formatted(stack.topics().decisions());
      String onOffset =
          "offset of group %s for topic %s, partition 0 unstable"
              .formatted(group, stack.topics().rewards());

      Service service = stack.launch().service();

      assertThat(failures(stack))
          .satisfiesExactly(
              it -> assertThat(it.message()).contains(onTopic),
              it -> assertThat(it.message()).contains(onOffset))
          .allSatisfy(it -> assertThat(it.fix()).contains("restart `soar local`"));
      await()
          .untilAsserted(
              () ->
                  assertThat(service.whyNotReady())
                      .contains(onTopic, onOffset, "kafka-transactions.sh"));

      producer.abortTransaction();

      await().until(() -> service.whyNotReady() == null);
      assertThat(failures(stack)).isEmpty();
    }
  }

  private static KafkaProducer<byte[], byte[]> patientProducer(Stack stack) {
    Map<String, Object> settings = stack.config().producerSettings();
    settings.put("transactional.id", "patient");
    settings.put("transaction.timeout.ms", 600_000);
    KafkaProducer<byte[], byte[]> producer =
        stack.own(
            new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer()));
    producer.initTransactions();
    return producer;
  }

  private static List<Finding> failures(Stack stack) {
    return Doctor.examine(stack.config()).stream()
        .filter(finding -> finding.level() == Finding.Level.FAIL)
        .toList();
  }
}
