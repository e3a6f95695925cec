package dev.soar.bench.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.client.internal.TopicReader;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Answers decisions in Avro, oldest first, on the caller's thread. Between calls it is idle. */
public final class Load implements AutoCloseable {
  private static final int ARMS = 10;
  private static final int SOURCES = 5;
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int LONGEST_PAUSE_NANOS = 10_000_000;

  static final String FEED =
      """
    - topic: %s
      as: reward
      where: {/status: ok}
      fields: {experiment: /site/id, decisionId: /request, value: /reading/celsius}
    """;

  private final Workload workload = new Workload(ARMS, SOURCES);
  private final int window;
  private final @Nullable String jsonTopic;
  private final Topics topics;
  private final Codec<Experiment> experiments;
  private final Codec<Decision> decisions;
  private final Codec<Reward> rewards;
  private final KafkaProducer<String, byte[]> producer;
  private final TopicReader reader;
  private final Queue<byte[]> waiting = new ArrayDeque<>();
  private final Random pauses = new Random(1);

  /** The decisions that have been asked for and have not come. */
  private long owed;

  /** Keeps up to {@code window} rewards on their way at once. */
  public Load(SoarConfig config, int window) {
    this(config, window, null);
  }

  /**
   * With a topic, it writes its rewards there as JSON: in our shape on our own topic, and else in
   * that of {@link #FEED}.
   */
  Load(SoarConfig config, int window, @Nullable String jsonTopic) {
    this.jsonTopic = jsonTopic;
    this.window = window;
    topics = config.topics();
    experiments = config.codec(Experiment.class);
    decisions = config.codec(Decision.class);
    rewards = config.codec(Reward.class);
    producer =
        new KafkaProducer<>(
            config.producerSettings(), new StringSerializer(), new ByteArraySerializer());
    reader = new TopicReader(config, List.of(topics.decisions()));
    reader.open(0);
  }

  /** Defines closed loops of 10 arms and 5 sources, and waits for their first decisions. */
  public void define(int count, int inFlight) {
    for (int number = 0; number < count; number++) {
      send(
          topics.experiments(),
          "e" + number,
          experiments,
          workload.experiment("e" + number, inFlight));
      owed += inFlight;
    }
    drain();
  }

  /** Answers as fast as it can, and counts the rewards that were answered by a new decision. */
  public double rewardsPerSecond(Duration time) {
    long started = System.nanoTime();
    long done = 0;
    while (System.nanoTime() - started < time.toNanos()) {
      while (owed < window && !waiting.isEmpty()) {
        answer();
      }
      done += receive();
    }
    done += drain();
    return (double) done * 1e9 / (double) (System.nanoTime() - started);
  }

  /** Answers this many decisions, and waits for those that follow them. */
  public int answer(int count) {
    for (int left = count; left > 0; receive()) {
      for (; left > 0 && owed < window && !waiting.isEmpty(); left--) {
        answer();
      }
    }
    drain();
    return count;
  }

  /** Answers this many decisions at a steady rate, and waits for those that follow them. */
  void trickle(int count, int perSecond) {
    long started = System.nanoTime();
    for (int sent = 0; sent < count; sent++) {
      while (waiting.isEmpty()) {
        drain();
      }
      LockSupport.parkNanos(started + sent * 1_000_000_000L / perSecond - System.nanoTime());
      answer();
    }
    drain();
  }

  /** Times single trips in microseconds. Random pauses keep them out of step with the commits. */
  void timeTrips(int trips, Histogram into) {
    for (int trip = 0; trip < trips; trip++) {
      LockSupport.parkNanos(pauses.nextInt(LONGEST_PAUSE_NANOS));
      long started = System.nanoTime();
      answer();
      drain();
      into.recordValue((System.nanoTime() - started) / 1_000);
    }
  }

  @Override
  public void close() {
    reader.close();
    producer.close(Duration.ZERO);
  }

  private void answer() {
    Decision decision = decisions.read(topics.decisions(), new RecordHeaders(), waiting.remove());
    double value = workload.read(decision.getArm(), decision.getSource());
    if (jsonTopic == null) {
      send(topics.rewards(), decision.getExperiment(), rewards, Inputs.answering(decision, value));
    } else {
      sendJson(jsonTopic, decision, value);
    }
    owed++;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost record stalls the drain, which then fails.
  private void sendJson(String topic, Decision decision, double value) {
    String json =
        topic.equals(topics.rewards())
            ? "{\"experiment\":\""
                + decision.getExperiment()
                + "\",\"decisionId\":\""
                + decision.getDecisionId()
                + "\",\"value\":"
                + value
                + "}"
            : "{\"site\":{\"id\":\""
                + decision.getExperiment()
                + "\"},\"request\":\""
                + decision.getDecisionId()
                + "\",\"status\":\"ok\",\"reading\":{\"celsius\":"
                + value
                + "}}";
    producer.send(
        new ProducerRecord<>(
            topic, decision.getExperiment(), json.getBytes(StandardCharsets.UTF_8)));
  }

  private int receive() {
    int received = 0;
    for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
      waiting.add(record.value());
      received++;
    }
    owed -= received;
    return received;
  }

  private long drain() {
    long received = 0;
    for (long heardAt = System.nanoTime(); owed > 0; ) {
      int now = receive();
      received += now;
      if (now > 0) {
        heardAt = System.nanoTime();
      } else if (System.nanoTime() - heardAt > PATIENCE.toNanos()) {
        throw new TimeoutException("the benchmark stalled, with " + owed + " decisions owed");
      }
    }
    return received;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost record stalls the drain, which then fails.
  private <T extends SpecificRecord> void send(String topic, String key, Codec<T> codec, T record) {
    producer.send(
        new ProducerRecord<>(topic, key, codec.write(topic, new RecordHeaders(), record)));
  }
}
