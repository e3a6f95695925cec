package dev.soar.faults;

import dev.soar.avro.Decision;
import dev.soar.client.internal.Records;
import dev.soar.client.internal.Tail;
import dev.soar.client.internal.TopicReader;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Asks each {@link Kind} for decisions and answers them. It hears every experiment's decisions. */
final class Visitors implements AutoCloseable {
  /** On a slow machine, a load that never waited would only build a backlog. */
  private static final int MOST_WAITING = 25;

  private final AtomicInteger waiting = new AtomicInteger();
  private final List<Kind> kinds = new CopyOnWriteArrayList<>();
  private final Map<String, Long> lastDecidedAt = new ConcurrentHashMap<>();
  private final Map<String, Long> lastHeardAt = new HashMap<>();
  private final AtomicLong longestStall = new AtomicLong();
  private final Random random = new Random(2);
  private final BiConsumer<String, String> send;
  private final Codec<Decision> codec;
  private final Tail decisions;

  /** The sender takes a topic, and JSON with single quotes. */
  Visitors(SoarConfig config, BiConsumer<String, String> send) {
    this.send = send;
    codec = config.codec(Decision.class);
    decisions = Tail.start(config, List.of("soar.decisions"), TopicReader.EVERYTHING, this::hear);
  }

  void add(Kind kind) {
    kinds.add(kind);
  }

  /** Sends a request to one of the kinds, which take turns. */
  void visit(long number) {
    if (!kinds.isEmpty()) {
      Kind kind = kinds.get((int) (number % kinds.size()));
      String id = "v" + number;

      ask(
          "{'experiment':'%s','requestId':'%s'%s}"
              .formatted(kind.id(), id, kind.request().formatted(id)));
    }
  }

  void ask(String request) {
    waiting.incrementAndGet();
    send.accept("soar.requests", request);
  }

  boolean areKeptWaiting() {
    return waiting.get() >= MOST_WAITING;
  }

  boolean hasEachKindDecidedSince(long time) {
    return kinds.stream().allMatch(kind -> hasDecidedSince(kind.id(), time));
  }

  boolean hasDecidedSince(String experiment, long time) {
    return lastDecidedAt.getOrDefault(experiment, 0L) > time;
  }

  /** The longest that any experiment has gone without a decision since the last call. */
  Duration longestStall() {
    return Duration.ofMillis(longestStall.getAndSet(0));
  }

  @Override
  public void close() {
    decisions.close();
    codec.close();
  }

  private void hear(ConsumerRecord<byte[], byte[]> record) {
    Decision made = Records.value(record, codec);
    long now = System.currentTimeMillis();
    Long before = lastHeardAt.put(made.getExperiment(), now);
    longestStall.accumulateAndGet(before == null ? 0 : now - before, Math::max);
    waiting.addAndGet(made.getRequestId() == null ? 0 : -1);
    lastDecidedAt.put(made.getExperiment(), record.timestamp());
    for (Kind kind : kinds) {
      if (kind.id().equals(made.getExperiment())) {

        for (String answer : kind.answers().apply(made, random)) {
          send.accept(kind.topic(), "{'experiment':'%s',%s}".formatted(kind.id(), answer));
        }
      }
    }
  }
}
