package embedding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.client.Assignment;
import dev.soar.client.SoarClient;
import dev.soar.serde.SoarSerde;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Uses each part of the client and the serde, through the broker and the embedded topology. */
record Checks(SoarClient client, Map<String, String> settings) {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);
  private static final byte AVRO_MAGIC_BYTE = 0;

  void decideAndReward() {
    client.define(experiment("checkout").build()).join();
    Assignment assignment = client.decide("checkout", "user-7", TIMEOUT, "fallback").join();
    assertThat(assignment.failure()).isEmpty();
    client.reward(assignment, 0.5).join();
    awaitRewards("checkout", 1);

    boolean isJson = "json".equals(settings.get("soar.output.format"));
    assertThat(firstValue("decisions")[0]).isEqualTo(isJson ? (byte) '{' : AVRO_MAGIC_BYTE);
    assertThat(first("decisions", Decision.class).getArm()).isEqualTo(assignment.arm());
    assertThat(first("outcomes", Outcome.class).getArm()).isEqualTo(assignment.arm());

    Reward unsolicited =
        Reward.newBuilder().setExperiment("checkout").setArm("low").setValue(0.25).build();
    try (SoarSerde<Reward> serde = SoarSerde.of(Reward.class, settings)) {
      send("rewards", serde.serializer().serialize(topic("rewards"), unsolicited));
    }
    awaitRewards("checkout", 2);
  }

  void serveSensors() {
    List<String> probes = List.of("probe-1", "probe-2");
    client.serve(
        probes,
        decision -> (decision.getArm().equals("high") ? 10 : 0) + decision.getRound() % 3 * 0.1);
    client.define(experiment("river").setSources(probes).setInFlight(4).setRounds(40L).build());

    assertThat(awaitRewards("river", 40).getBestArm()).isEqualTo("high");
  }

  void assignLocally() {
    client.define(experiment("banner").build()).join();
    String arm = client.assign("banner", "user-7", "fallback");
    assertThat(arm).isIn("low", "high");

    client.report("banner", arm, null, 1);
    awaitRewards("banner", 1);
  }

  void rejectABadRecord() {
    send("rewards", "{not JSON".getBytes(UTF_8));

    Reject reject = first("rejects", Reject.class);
    assertThat(reject.getCause()).isEqualTo("malformed");
    assertThat(UTF_8.decode(reject.getValue()).toString()).isEqualTo("{not JSON");
  }

  private static Experiment.Builder experiment(String id) {
    return Experiment.newBuilder().setId(id).setArms(List.of("low", "high")).setTimeout("5m");
  }

  private Status awaitRewards(String experiment, long count) {
    await()
        .untilAsserted(
            () -> assertThat(client.status(experiment).map(Status::getRewards)).contains(count));
    return client.status(experiment).orElseThrow();
  }

  private void send(String name, byte[] value) {
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(brokers(), new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.send(new ProducerRecord<>(topic(name), value));
    }
  }

  private <T extends SpecificRecord> T first(String name, Class<T> type) {
    try (SoarSerde<T> serde = SoarSerde.of(type, settings)) {
      return serde.deserializer().deserialize(topic(name), firstValue(name));
    }
  }

  private byte[] firstValue(String name) {
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(brokers(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic(name)).stream()
              .map(info -> new TopicPartition(info.topic(), info.partition()))
              .toList());
      consumer.seekToBeginning(consumer.assignment());
      ConsumerRecords<byte[], byte[]> records =
          await().until(() -> consumer.poll(Duration.ofMillis(500)), polled -> !polled.isEmpty());
      return records.iterator().next().value();
    }
  }

  private Map<String, Object> brokers() {
    return Map.of("bootstrap.servers", settings.get("bootstrap.servers"));
  }

  private String topic(String name) {
    return settings.get("soar.topic.prefix") + name;
  }
}
