package dev.soar.report.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.streams.internal.TopicAdmin;
import dev.soar.testing.Stack;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class KeySamplerIT {
  @Test
  @SuppressWarnings("FutureReturnValueIgnored") // The totals would show a lost record.
  void shouldSampleALongHistoryEvenlyAndThenReadOnlyWhatIsNew() {
    try (Stack stack = new Stack()) {
      TopicAdmin.ensureTopics(stack.config());
      String topic = stack.topics().decisions();
      KafkaProducer<byte[], byte[]> producer = stack.producer();
      BiConsumer<String, Integer> send =
          (value, count) -> {
            for (int sent = 0; sent < count; sent++) {
              producer.send(
                  new ProducerRecord<>(topic, "e".getBytes(UTF_8), value.getBytes(UTF_8)));
            }
            producer.flush();
          };
      KeySampler sampler = stack.own(new KeySampler(stack.config(), 2));
      Map<TopicPartition, Long> positions = new HashMap<>();
      Map<String, Double> totals = new HashMap<>();
      List<Long> offsets = new ArrayList<>();
      Runnable read =
          () ->
              sampler.read(
                  topic,
                  "e",
                  positions,
                  (record, weight) -> {
                    offsets.add(record.offset());
                    totals.merge(new String(record.value(), UTF_8), weight, Double::sum);
                  });

      send.accept("early", 1_000);
      send.accept("late", 3_000);
      read.run();
      assertThat(offsets).hasSizeLessThanOrEqualTo(400);
      assertThat(totals.get("early")).isCloseTo(1_000, within(25.0));
      assertThat(totals.get("late")).isCloseTo(3_000, within(25.0));

      send.accept("new", 7);
      read.run();
      assertThat(totals).containsEntry("new", 7.0);
      assertThat(offsets).doesNotHaveDuplicates();

      // A key with few records is read in full, however many its neighbours have.
      int partition = positions.keySet().iterator().next().partition();
      for (int sent = 0; sent < 4_000; sent++) {
        String key = sent >= 1_000 && sent < 1_100 ? "e" : "neighbour";
        producer.send(
            new ProducerRecord<>(topic, partition, key.getBytes(UTF_8), "brief".getBytes(UTF_8)));
      }
      producer.flush();
      offsets.clear();
      read.run();
      assertThat(offsets).hasSize(100);
      assertThat(totals).containsEntry("brief", 100.0);
    }
  }
}
