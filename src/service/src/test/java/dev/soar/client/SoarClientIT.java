package dev.soar.client;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.Decision;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SoarClientIT {
  private static final Stack STACK = new Stack();
  private static SoarClient client;

  @BeforeAll
  static void start() {
    STACK.start();
    client = STACK.own(new SoarClient(STACK.settings()));
  }

  @AfterAll
  static void stop() {
    STACK.close();
  }

  @Test
  void shouldDecideAndLearnTheReward() {
    client
        .define(Json.experiment("{'id':'shop','arms':['a','b'],'policy':'soar-thompson'}"))
        .join();

    Assignment first = client.decide("shop", "u1", ofSeconds(60), "fallback").join();
    client.reward(first, 1).join();

    assertThat(first.decision().orElseThrow().getProbability()).isCloseTo(0.5, within(1e-6));
    assertThat(client.decide("shop", "u1", ofSeconds(60), "fallback").join().arm())
        .isEqualTo(first.arm());
    await().until(() -> client.status("shop").orElseThrow().getRewards() == 1);
  }

  @Test
  void shouldFallBackWithTheReasonOfARefusalOrATimeout() {
    client.define(Json.experiment("{'id':'closed','arms':['a'],'paused':true}")).join();

    Assignment refused = client.decide("closed", null, ofSeconds(60), "safe").join();
    Assignment unanswered = client.decide("undefined", null, ofMillis(50), "safe").join();

    assertThat(List.of(refused.arm(), unanswered.arm())).containsOnly("safe");
    assertThat(refused.failure().orElseThrow()).hasMessageContaining("paused");
    assertThat(unanswered.failure().orElseThrow()).isInstanceOf(TimeoutException.class);
    assertThat(client.reward(refused, 1)).isCompleted();
  }

  @Test
  @Tag("slow")
  void shouldFallBackWhenKafkaIsAway() throws IOException {
    try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        SoarClient cutOff =
            new SoarClient(Map.of("bootstrap.servers", "127.0.0.1:" + deaf.getLocalPort()))) {
      assertThat(cutOff.decide("shop", null, ofMillis(50), "safe").join().arm()).isEqualTo("safe");
      assertThat(cutOff.assign("shop", "u1", "safe")).isEqualTo("safe");
    }
  }

  @Test
  void shouldKeepServingWhenTheSensorThrows() {
    AtomicInteger calls = new AtomicInteger();
    try (SoarClient gateway = new SoarClient(STACK.settings())) {
      gateway.serve(
          List.of("flaky"),
          decision ->
              switch (calls.incrementAndGet()) {
                case 1 -> throw new IOException("unplugged");
                case 2 -> throw new AssertionError("bug");
                case 3 -> Double.POSITIVE_INFINITY;
                default -> 1;
              });
      client
          .define(
              Json.experiment(
                  "{'id':'flaky','arms':['a'],'sources':['flaky'],'inFlight':4,'rounds':10,'timeout':'1h'}"))
          .join();

      await().until(() -> client.status("flaky").orElseThrow().getRewards() == 7);
    }
    assertThat(calls).hasValue(10);
  }

  @Test
  void shouldSkipDecisionsThatAreExpiredAbortedRepeatedOrAnothersSource() {
    Map<String, Object> settings = STACK.config().producerSettings();
    settings.put("transactional.id", "forger");
    List<String> read = new CopyOnWriteArrayList<>();
    try (var producer =
            new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
        SoarClient gateway = new SoarClient(STACK.settings())) {
      Instant later = Instant.now().plusSeconds(600);
      producer.initTransactions();
      producer.beginTransaction();
      KafkaCalls.await(producer.send(decision("aborted", "picky", later)));
      producer.abortTransaction();
      producer.beginTransaction();
      ProducerRecord<byte[], byte[]> repeated = decision("repeated", "picky", later);
      repeated.headers().add("soar.repeat", "true".getBytes(UTF_8));
      for (var record :
          List.of(
              repeated,
              decision("expired", "picky", Instant.EPOCH),
              decision("foreign", "other", later),
              decision("good", "picky", later))) {
        KafkaCalls.await(producer.send(record));
      }
      producer.commitTransaction();

      gateway.serve(
          List.of("picky"), decision -> read.add(decision.getDecisionId()) ? Double.NaN : 0);

      await().until(() -> !read.isEmpty());
    }
    assertThat(read).containsExactly("good");
  }

  @Test
  void shouldShareWorkAmongReplicasAndReadEachDecisionOnce() {
    List<String> read = new CopyOnWriteArrayList<>();
    Set<Integer> working = ConcurrentHashMap.newKeySet();
    try (SoarClient one = new SoarClient(STACK.settings());
        SoarClient two = new SoarClient(STACK.settings())) {
      one.serve(List.of("s1", "s2"), decision -> note(read, decision, working, 1));
      two.serve(List.of("s2", "s1"), decision -> note(read, decision, working, 2));
      for (int field = 0; field < 6; field++) {
        client
            .define(
                Json.experiment(
                    "{'id':'field-%d','arms':['a'],'sources':['s1','s2'],'inFlight':1,'interval':'50ms'}"
                        .formatted(field)))
            .join();
      }

      await().until(() -> working.size() == 2 && read.size() > 60);
    }
    assertThat(read).doesNotHaveDuplicates();
  }

  @Test
  void shouldAssignLocallyAndReportInSummaries() {
    client
        .define(Json.experiment("{'id':'busy','arms':['a','b'],'policy':'soar-thompson'}"))
        .join();
    Map<String, Long> assigned = new HashMap<>();
    try (SoarClient edge = new SoarClient(STACK.settings())) {
      await().until(() -> !edge.assign("busy", "warm-up", "none").equals("none"));
      for (int unit = 0; unit < 10_000; unit++) {
        String arm = edge.assign("busy", "u" + unit, "none");
        assigned.merge(arm, 1L, Long::sum);
        edge.report("busy", arm, null, unit % 4);
      }
    }

    Status status =
        await().until(() -> client.status("busy").orElseThrow(), it -> it.getRewards() == 10_000);
    assertThat(status.getArms())
        .allSatisfy(arm -> assertThat(arm.getCount()).isEqualTo(assigned.get(arm.getId())));
    assertThat(status.getSources().get(0).getVariance())
        .as("of 0, 1, 2 and 3")
        .isCloseTo(1.25, within(0.02));
    assertThat(STACK.read(STACK.topics().rewards(), Reward.class))
        .filteredOn(it -> it.getExperiment().equals("busy"))
        .hasSizeLessThan(100);
  }

  private static double note(
      List<String> read, Decision decision, Set<Integer> working, int replica) {
    read.add(decision.getDecisionId());
    working.add(replica);
    return (double) decision.getRound();
  }

  private static ProducerRecord<byte[], byte[]> decision(
      String id, String source, Instant expiresAt) {
    Decision decision =
        new Decision("forged", id, 1L, "a", source, 1.0, "test", expiresAt, null, null);
    return new ProducerRecord<>(
        STACK.topics().decisions(),
        0,
        new byte[0],
        JsonWriter.toBytes(decision),
        new RecordHeaders().add("soar.source", source.getBytes(UTF_8)));
  }
}
