package dev.soar.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Reads topics as {@code read_committed}, with a plain consumer and Avro's generic reader, so it
 * shares no code with what wrote them.
 */
final class TopicRows {
  private final String brokers;
  private final Http registry;
  private final Map<Integer, GenericDatumReader<GenericRecord>> readers = new HashMap<>();

  /** The JSON is missing for a record that cannot be read. */
  record Row(String origin, JsonNode json, boolean repeat) {
    String text(String field) {
      return json.path(field).asText();
    }
  }

  TopicRows(String brokers, String registryUrl) {
    this.brokers = brokers;
    registry = new Http(registryUrl);
  }

  List<Row> read(String topic) {
    List<Row> rows = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(
            Map.<String, Object>of(
                "bootstrap.servers", brokers, "isolation.level", "read_committed"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(it -> new TopicPartition(topic, it.partition()))
              .toList());
      consumer.seekToBeginning(consumer.assignment());
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      while (ends.entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(ofMillis(200))) {
          rows.add(
              new Row(
                  topic + "/" + record.partition() + "/" + record.offset(),
                  decode(record.value()),
                  record.headers().lastHeader("soar.repeat") != null));
        }
      }
    }
    return rows;
  }

  private JsonNode decode(byte[] value) {
    if (value[0] != 0) {
      return Json.parse(value[0] == '{' ? new String(value, UTF_8) : "{}");
    }
    GenericDatumReader<GenericRecord> reader =
        readers.computeIfAbsent(
            ByteBuffer.wrap(value).getInt(1),
            id ->
                new GenericDatumReader<>(
                    new Schema.Parser()
                        .parse(registry.get("/schemas/ids/" + id).json().path("schema").asText())));
    try {
      return Json.parse(
          reader
              .read(null, DecoderFactory.get().binaryDecoder(value, 5, value.length - 5, null))
              .toString());
    } catch (IOException broken) {
      throw new AssertionError(broken);
    }
  }
}
