package dev.soar.local.internal;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.client.internal.TopicReader;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A folder as a crash can leave it: transactions that are complete, and have no markers. */
class LostMarkersIT {
  private static final int BATCH_LENGTH_AT = 8;
  private static final int BATCH_PREFIX_BYTES = 12;
  private static final int BATCH_ATTRIBUTES_AT = 21;
  private static final int CONTROL_FLAG = 0x20;

  @TempDir Path folder;

  @Test
  void shouldEndEachTransactionAsItWasDecided() throws IOException {
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0, Map.of())) {
      commitOneAndAbortOne(config(broker));
    }
    for (String partition : List.of("kept-0", "undone-0", "__consumer_offsets-0")) {
      removeLastMarker(folder.resolve(partition));
    }

    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0, Map.of())) {
      SoarConfig config = config(broker);
      try (KafkaProducer<String, String> producer = producer(config.producerSettings())) {
        KafkaCalls.await(producer.send(new ProducerRecord<>("undone", "later")));
      }

      assertThat(committedValues(config, "kept")).containsExactly("committed");
      assertThat(committedValues(config, "undone")).containsExactly("later");
      assertThat(startingOffset(config)).isEqualTo(7);
    }
  }

  @SuppressWarnings({"deprecation", "removal"}) // The group has no consumer to ask.
  private static void commitOneAndAbortOne(SoarConfig config) {
    Map<String, Object> settings = config.producerSettings();
    settings.put("transactional.id", "writer");
    try (Admin admin = Admin.create(config.adminSettings());
        KafkaProducer<String, String> producer = producer(settings)) {
      List<NewTopic> topics =
          List.of(new NewTopic("kept", 1, (short) 1), new NewTopic("undone", 1, (short) 1));
      KafkaCalls.await(admin.createTopics(topics).all());
      producer.initTransactions();

      producer.beginTransaction();
      KafkaCalls.await(producer.send(new ProducerRecord<>("kept", "committed")));
      producer.sendOffsetsToTransaction(
          Map.of(new TopicPartition("kept", 0), new OffsetAndMetadata(7)),
          new ConsumerGroupMetadata("readers"));
      producer.commitTransaction();

      producer.beginTransaction();
      KafkaCalls.await(producer.send(new ProducerRecord<>("undone", "aborted")));
      producer.abortTransaction();

      await()
          .until(
              () -> admin.describeTransactions(List.of("writer")).description("writer").get(),
              it -> it.state().toString().equals("CompleteAbort"));
    }
  }

  /** Also removes the indexes and snapshots, which the broker then builds again from the log. */
  private static void removeLastMarker(Path partition) throws IOException {
    Path segment = partition.resolve("0".repeat(20) + ".log");
    ByteBuffer log = ByteBuffer.wrap(Files.readAllBytes(segment));
    int last = 0;
    for (int at = 0;
        at < log.limit();
        at += BATCH_PREFIX_BYTES + log.getInt(at + BATCH_LENGTH_AT)) {
      last = at;
    }
    assertThat(log.getShort(last + BATCH_ATTRIBUTES_AT) & CONTROL_FLAG).isNotZero();
    Files.write(segment, Arrays.copyOf(log.array(), last));
    try (DirectoryStream<Path> derived = Files.newDirectoryStream(partition, "*{index,snapshot}")) {
      for (Path file : derived) {
        Files.delete(file);
      }
    }
  }

  /** This is the call that waits for as long as the group's offsets are unstable. */
  private static long startingOffset(SoarConfig config) {
    Map<String, Object> settings = config.consumerSettings();
    settings.put("group.id", "readers");
    TopicPartition partition = new TopicPartition("kept", 0);
    try (var consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.assign(List.of(partition));
      return consumer.position(partition);
    }
  }

  private static List<String> committedValues(SoarConfig config, String topic) {
    List<String> values = new ArrayList<>();
    TopicReader.readAll(config, topic, record -> values.add(new String(record.value(), UTF_8)));
    return values;
  }

  private static KafkaProducer<String, String> producer(Map<String, Object> settings) {
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }

  private static SoarConfig config(EmbeddedBroker broker) {
    return new SoarConfig(Map.of("bootstrap.servers", broker.bootstrapServers()));
  }
}
