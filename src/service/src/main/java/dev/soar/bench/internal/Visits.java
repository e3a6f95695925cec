package dev.soar.bench.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.client.internal.TopicReader;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Visitors of a site, in JSON: each asks for a decision, and later rewards it. The two halves are
 * timed apart. Between calls it is idle.
 */
final class Visits implements AutoCloseable {
  private static final int EXPERIMENTS = 10;
  private static final int ARMS = 5;
  private static final int NUMBERS = 6;
  private static final List<String> COUNTRIES = List.of("br", "de", "in", "jp", "ng", "us");
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final Workload workload = new Workload(ARMS, 1);
  private final Random random = new Random(1);
  private final boolean contextual;
  private final int window;
  private final Topics topics;
  private final Codec<Experiment> experiments;
  private final Codec<Decision> decisions;
  private final KafkaProducer<String, byte[]> producer;
  private final TopicReader decided;
  private final TopicReader settled;
  private final List<String> rewards = new ArrayList<>();
  private long visitors;

  /**
   * Defines its experiments.
   *
   * @param contextual whether a visitor has a context of eight fields, or is a unit
   */
  Visits(SoarConfig config, int window, boolean contextual) {
    this.window = window;
    this.contextual = contextual;
    topics = config.topics();
    experiments = config.codec(Experiment.class);
    decisions = config.codec(Decision.class);
    producer =
        new KafkaProducer<>(
            config.producerSettings(), new StringSerializer(), new ByteArraySerializer());
    decided = new TopicReader(config, List.of(topics.decisions()));
    settled = new TopicReader(config, List.of(topics.outcomes()));
    decided.open(0);
    settled.open(0);
    for (int number = 0; number < EXPERIMENTS; number++) {
      Experiment experiment = workload.experiment("e" + number, 0);
      experiment.setPolicy(contextual ? "soar-contextual" : "soar-thompson");
      send(
          topics.experiments(),
          experiment.getId(),
          experiments.write(topics.experiments(), new RecordHeaders(), experiment));
    }
  }

  /** Asks for this many decisions. */
  double decisionsPerSecond(int count) {
    List<byte[]> made = new ArrayList<>(count);
    double rate = perSecond(count, number -> request(visitors++), decided, made::add);
    made.forEach(
        value ->
            rewards.add(reward(decisions.read(topics.decisions(), new RecordHeaders(), value))));
    return rate;
  }

  /** Rewards every decision that is open, by its unit where it has one. */
  double rewardsPerSecond() {
    double rate =
        perSecond(
            rewards.size(),
            number -> send(topics.rewards(), null, Utils.utf8(rewards.get(number))),
            settled,
            outcome -> {});
    rewards.clear();
    return rate;
  }

  @Override
  public void close() {
    decided.close();
    settled.close();
    producer.close(Duration.ZERO);
  }

  private double perSecond(
      int count, IntConsumer sender, TopicReader answers, Consumer<byte[]> handler) {
    long started = System.nanoTime();
    long heardAt = started;
    for (int sent = 0, answered = 0; answered < count; ) {
      while (sent < count && sent - answered < window) {
        sender.accept(sent++);
      }
      for (ConsumerRecord<byte[], byte[]> record : answers.poll()) {
        handler.accept(record.value());
        answered++;
        heardAt = System.nanoTime();
      }
      if (System.nanoTime() - heardAt > PATIENCE.toNanos()) {
        throw new TimeoutException(
            "the benchmark stalled, with " + (sent - answered) + " answers owed");
      }
    }
    return count * 1e9 / (double) (System.nanoTime() - started);
  }

  private void request(long visitor) {
    // Real ids come in no order, which is harder on the store than a count.
    String id = Long.toHexString(visitor * 0x9E3779B97F4A7C15L);
    StringBuilder json = new StringBuilder("{\"experiment\":\"e").append(visitor % EXPERIMENTS);
    json.append("\",\"requestId\":\"").append(id);
    if (contextual) {
      json.append("\",\"context\":{\"country\":\"")
          .append(COUNTRIES.get(random.nextInt(COUNTRIES.size())));
      json.append("\",\"mobile\":").append(random.nextBoolean());
      for (int field = 0; field < NUMBERS; field++) {
        json.append(",\"n").append(field).append("\":").append(random.nextInt(100));
      }
      json.append("}}");
    } else {
      json.append("\",\"unit\":\"").append(id).append("\"}");
    }
    send(topics.requests(), null, Utils.utf8(json.toString()));
  }

  private String reward(Decision decision) {
    return "{\"experiment\":\"%s\",\"%s\":\"%s\",\"value\":%s}"
        .formatted(
            decision.getExperiment(),
            contextual ? "decisionId" : "unit",
            contextual ? decision.getDecisionId() : decision.getUnit(),
            workload.read(decision.getArm(), decision.getSource()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost record stalls the turn, which then fails.
  private void send(String topic, @Nullable String key, byte[] value) {
    producer.send(new ProducerRecord<>(topic, key, value));
  }
}
