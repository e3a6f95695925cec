package dev.soar.streams;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import dev.soar.client.SoarClient;
import dev.soar.client.internal.TopicReader;
import dev.soar.http.internal.Metrics;
import dev.soar.streams.internal.Service;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.streams.internal.Wiring;
import dev.soar.testing.Avro;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.RegistryProxy;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The topology against a real broker. */
class ServiceIT {
  private Stack stack = new Stack();

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldFindTheBestArmAndTheQuietSourceThroughKafka() {
    stack.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    Random random = new Random(1);
    client.serve(
        List.of("loud", "quiet"),
        decision ->
            (decision.getArm().equals("good") ? 2 : 0)
                + random.nextGaussian() * (decision.getSource().equals("loud") ? 5 : 0.5));

    client
        .define(
            Json.experiment(
                "{'id':'e','arms':['bad','good'],'sources':['loud','quiet'],'inFlight':20,'rounds':600,'seed':1}"))
        .join();

    Status status =
        await().until(() -> client.status("e").orElseThrow(), it -> it.getRewards() == 600);
    assertThat(status.getBestArm()).isEqualTo("good");
    assertThat(status.getSources().get(1).getShare()).isGreaterThan(0.7);
    assertThat(stack.read(stack.topics().outcomes(), Outcome.class))
        .extracting(Outcome::getRound)
        .containsExactlyInAnyOrderElementsOf(LongStream.rangeClosed(1, 600).boxed().toList());
  }

  @Test
  void shouldReachTheExperimentFromAnyKeyOrPartitionAndSurviveAResize() {
    stack = new Stack(Map.of("metadata.max.age.ms", "500"));
    Topics topics = stack.topics();
    Admin admin = stack.own(Admin.create(stack.config().adminSettings()));
    KafkaCalls.await(
        admin.createTopics(List.of(new NewTopic(topics.rewards(), 15, (short) 1))).all());
    TopicAdmin.ensureTopics(stack.config());
    byte[] id = "TT0124".getBytes(UTF_8);
    byte[] reward = Json.bytes("{'experiment':'TT0124','arm':'a','value':1}");
    KafkaProducer<byte[], byte[]> producer = stack.producer();

    // The topics are full before the first start, and the rewards came first.
    send(producer, new ProducerRecord<>(topics.rewards(), 9, id, reward));
    send(producer, new ProducerRecord<>(topics.rewards(), 10, id, reward));
    send(producer, new ProducerRecord<>(topics.rewards(), null, reward));
    send(
        producer,
        new ProducerRecord<>(
            topics.rewards(), HexFormat.of().parseHex("00000000010c545430313234"), reward));
    send(
        producer,
        new ProducerRecord<>(topics.experiments(), id, Json.bytes("{'id':'TT0124','arms':['a']}")));
    stack.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    await().until(() -> client.status("TT0124").map(Status::getRewards), Optional.of(4L)::equals);

    KafkaCalls.await(
        admin.createPartitions(Map.of(topics.rewards(), NewPartitions.increaseTo(17))).all());
    send(stack.producer(), new ProducerRecord<>(topics.rewards(), 16, id, reward));

    await().until(() -> client.status("TT0124").map(Status::getRewards), Optional.of(5L)::equals);
    assertThat(stack.read(topics.rejects(), Reject.class)).isEmpty();
  }

  @Test
  void shouldKeepTheInboxThatItFindsWhereNoSizeIsSet() {
    Stack.Instance first = stack.start();
    Http api = new Http(first.url());
    api.put("/api/experiments/e", "{'arms':['a']}");
    first.service().close();
    Map<String, String> settings = new HashMap<>(stack.settings());
    assertThat(settings.remove(SoarConfig.INBOX_PARTITIONS)).isNotEqualTo("6");

    stack.own(Service.start(new SoarConfig(settings), new Metrics())).running().join();

    assertThat(api.post("/api/experiments/e/decisions", "").status()).isEqualTo(200);
  }

  @Test
  void shouldProcessARecordWithNoTimestamp() {
    Http api = new Http(stack.start().url());
    api.put("/api/experiments/e", "{'arms':['a']}");
    byte[] reward = Json.bytes("{'experiment':'e','arm':'a','value':1}");

    // The constructor refuses -1, which older and other clients send.
    send(
        stack.producer(),
        new ProducerRecord<byte[], byte[]>(stack.topics().rewards(), reward) {
          @Override
          public Long timestamp() {
            return -1L;
          }
        });

    await().until(() -> api.get("/api/experiments/e").json().path("rewards").asInt() == 1);
    List<Long> timestamps = new ArrayList<>();
    TopicReader.readAll(
        stack.config(), stack.topics().rewards(), it -> timestamps.add(it.timestamp()));
    assertThat(timestamps).containsExactly(-1L);
  }

  @Test
  void shouldRejectARecordJustUnderTheBrokersLimitAndGoOn() {
    stack.start();
    KafkaProducer<byte[], byte[]> producer = stack.producer();
    byte[] quotes = new byte[1_048_000];
    Arrays.fill(quotes, (byte) '"');

    send(producer, new ProducerRecord<>(stack.topics().rewards(), quotes));
    send(producer, new ProducerRecord<>(stack.topics().rewards(), Arrays.copyOf(quotes, 700_000)));

    await()
        .untilAsserted(
            () ->
                assertThat(stack.read(stack.topics().rejects(), Reject.class))
                    .extracting(Reject::getSize, Reject::getTruncated)
                    .containsExactlyInAnyOrder(tuple(1_048_000, true), tuple(700_000, true)));
  }

  @Test
  void shouldNameMissingTopicsThatItMayNotCreate() {
    stack = new Stack(Map.of("soar.topic.create", "false"));

    assertThatThrownBy(stack::start)
        .hasMessageContaining(stack.topics().rewards())
        .hasMessageContaining("soar.topic.create");
  }

  @Test
  void shouldCreateDefinitionsAndStatusesCompactedAndTheRestWithARetention() {
    new SoarTopology(stack.settings()).createTopics();
    Admin admin = stack.own(Admin.create(stack.config().adminSettings()));
    Function<String, String> policy =
        topic -> {
          ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
          return await()
              .ignoreExceptions()
              .until(() -> admin.describeConfigs(List.of(resource)).all().get(), it -> true)
              .get(resource)
              .get("cleanup.policy")
              .value();
        };

    assertThat(stack.topics().all().stream().map(policy))
        .containsExactly("compact", "delete", "delete", "delete", "delete", "compact", "delete");
  }

  @Test
  void shouldWaitOutEveryKindOfRegistryOutageAndRejectNothing() {
    String registry = stack.settings().get("schema.registry.url");
    RegistryProxy proxy = new RegistryProxy(registry);
    stack = new Stack(Map.of("schema.registry.url", proxy.url()));
    stack.own(proxy);
    Http api = new Http(stack.start().url());
    api.put("/api/experiments/e", "{'arms':['a']}");
    KafkaProducer<byte[], byte[]> producer = stack.producer();
    int sent = 0;

    for (RegistryProxy.Fault fault : RegistryProxy.Fault.values()) {
      if (fault == RegistryProxy.Fault.NONE) {
        continue;
      }
      int unseenId =
          Avro.register(
              registry, "outage-" + fault, Avro.SMALL_REWARD.replace("Reading", fault.name()));
      proxy.set(fault);
      send(
          producer,
          new ProducerRecord<>(
              stack.topics().rewards(), 1, null, Avro.smallReward(unseenId, "e", "a", 1)));
      await()
          .until(
              () -> api.get("/health/ready"),
              it -> it.status() == 503 && it.text().contains(proxy.url()));
      assertThat(api.get("/health/ready").text())
          .contains(
              "topic %s, partition 1, offset %d needs schema id %d"
                  .formatted(stack.topics().rewards(), sent, unseenId));
      assertThat(api.get("/health/live").status()).isEqualTo(200);

      proxy.set(RegistryProxy.Fault.NONE);
      int expected = ++sent;
      await().until(() -> api.get("/api/experiments/e").json().path("rewards").asInt() == expected);
      await().until(() -> api.get("/health/ready").status() == 200);
    }

    assertThat(stack.read(stack.topics().rejects(), Reject.class)).isEmpty();
  }

  @Test
  void shouldNameTheOutputTopicWhoseSchemaItWaitsFor() {
    RegistryProxy proxy = new RegistryProxy(stack.settings().get("schema.registry.url"));
    stack = new Stack(Map.of("schema.registry.url", proxy.url()));
    stack.own(proxy);
    Service service = stack.start().service();
    await().until(() -> service.whyNotReady() == null);

    proxy.set(RegistryProxy.Fault.ANSWERS_503);
    send(
        stack.producer(),
        new ProducerRecord<>(
            stack.topics().experiments(), new byte[] {'e'}, Json.bytes("{'id':'e','arms':['a']}")));

    assertThat(await().until(service::whyNotReady, why -> why != null))
        .contains("topic " + stack.topics().status() + " needs its schema");
  }

  @Test
  void shouldLoseNothingWhenClosedWhileWaitingForTheRegistry() {
    String registry = stack.settings().get("schema.registry.url");
    RegistryProxy proxy = new RegistryProxy(registry);
    stack =
        new Stack(
            Map.of(
                "schema.registry.url",
                proxy.url(),
                "processing.exception.handler",
                "org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler"));
    stack.own(proxy);
    Stack.Instance first = stack.start();
    new Http(first.url()).put("/api/experiments/e", "{'arms':['a']}");
    int unseenId =
        Avro.register(registry, "closing", Avro.SMALL_REWARD.replace("Reading", "Closing"));
    proxy.set(RegistryProxy.Fault.ANSWERS_503);
    send(
        stack.producer(),
        new ProducerRecord<>(stack.topics().rewards(), Avro.smallReward(unseenId, "e", "a", 1)));
    await().until(() -> first.service().whyNotReady() != null);

    first.close();
    proxy.set(RegistryProxy.Fault.NONE);
    Http api = new Http(stack.start().url());

    assertThat(first.service().failure()).isNotDone();
    await().until(() -> api.get("/api/experiments/e").json().path("rewards").asInt() == 1);
  }

  @Test
  void shouldTellAnEmbeddingApplicationThatItWaitsForTheRegistry() {
    RegistryProxy proxy = stack.own(new RegistryProxy(stack.settings().get("schema.registry.url")));
    Map<String, String> settings = stack.settings();
    settings.put("schema.registry.url", proxy.url());
    SoarTopology soar = new SoarTopology(settings);
    soar.createTopics();
    StreamsBuilder builder = new StreamsBuilder();
    soar.addTo(builder);
    stack.own(new KafkaStreams(builder.build(), soar.streamsProperties())).start();
    stack.own(soar);

    proxy.set(RegistryProxy.Fault.ANSWERS_503);
    send(
        stack.producer(),
        new ProducerRecord<>(
            stack.topics().experiments(), new byte[] {'e'}, Json.bytes("{'id':'e','arms':['a']}")));
    await().until(soar::isWaitingForRegistry);
    proxy.set(RegistryProxy.Fault.NONE);

    await().until(() -> !soar.isWaitingForRegistry());
    await().until(() -> stack.read(stack.topics().status(), Status.class).size() == 1);
  }

  @Test
  void shouldDropItsCacheWithAnAbortedTransaction() {
    AtomicBoolean armed = new AtomicBoolean();
    Map<String, Object> settings = new HashMap<>(stack.settings());
    settings.put("state.dir", settings.get("state.dir") + "-abort");
    SoarTopology soar = new SoarTopology(settings);
    soar.createTopics();
    StreamsBuilder builder = new StreamsBuilder();
    soar.addTo(builder);
    Properties properties = soar.streamsProperties();
    properties.put(
        "producer." + ProducerConfig.INTERCEPTOR_CLASSES_CONFIG, Saboteur.class.getName());
    properties.put("producer.armed", armed);
    KafkaStreams streams = stack.own(new KafkaStreams(builder.build(), properties));
    AtomicInteger aborts = new AtomicInteger();
    streams.setUncaughtExceptionHandler(
        failure -> {
          aborts.incrementAndGet();
          return StreamThreadExceptionResponse.REPLACE_THREAD;
        });
    streams.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    client.define(Json.experiment("{'id':'e','arms':['a'],'timeout':'1h'}")).join();
    var assignment = client.decide("e", null, ofSeconds(60), "none").join();

    armed.set(true);
    client.reward(assignment, 5).join();

    await().until(() -> client.status("e").map(Status::getRewards), Optional.of(1L)::equals);
    assertThat(aborts).hasValue(1);
    assertThat(stack.read(stack.topics().outcomes(), Outcome.class))
        .extracting(Outcome::getValue)
        .containsExactly(5.0);
    assertThat(stack.read(stack.topics().rejects(), Reject.class))
        .as("a stale cache would call it a duplicate")
        .isEmpty();
  }

  @Test
  @Tag("slow")
  void shouldCarryOnWhenTheBrokerHasEndedItsTransaction() {
    AtomicBoolean armed = new AtomicBoolean(true);
    Map<String, Object> settings = new HashMap<>(stack.settings());
    settings.put("producer." + ProducerConfig.INTERCEPTOR_CLASSES_CONFIG, Saboteur.class.getName());
    settings.put("producer.armed", armed);
    Service service = stack.own(Service.start(new SoarConfig(settings), new Metrics()));
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    client.define(Json.experiment("{'id':'e','arms':['a']}")).join();

    send(
        stack.producer(),
        new ProducerRecord<>(
            stack.topics().rewards(), Json.bytes("{'experiment':'e','arm':'a','value':1}")));

    await().until(() -> client.status("e").map(Status::getRewards), Optional.of(1L)::equals);
    assertThat(armed).isFalse();
    assertThat(service.isLive()).isTrue();
  }

  /** Once, kills the stream thread as it writes its state at a commit. */
  public static final class Saboteur implements ProducerInterceptor<byte[], byte[]> {
    private AtomicBoolean armed;
    private boolean learned;

    @Override
    public void configure(Map<String, ?> configs) {
      armed = (AtomicBoolean) configs.get("armed");
    }

    @Override
    public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
      learned |= record.topic().endsWith("outcomes");
      if (learned && record.topic().contains(Wiring.STORE) && armed.getAndSet(false)) {
        // The producer would swallow an exception.
        throw new AssertionError("sabotage", new InvalidTxnStateException("timed out"));
      }
      return record;
    }

    @Override
    public void onAcknowledgement(RecordMetadata metadata, Exception failure) {}

    @Override
    public void close() {}
  }

  private static void send(
      KafkaProducer<byte[], byte[]> producer, ProducerRecord<byte[], byte[]> record) {
    KafkaCalls.await(producer.send(record));
  }
}
