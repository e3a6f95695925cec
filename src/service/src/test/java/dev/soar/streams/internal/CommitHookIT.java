package dev.soar.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.client.internal.TopicReader;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * What SOAR relies on in Kafka Streams without a promise. If a new release fails here, look at
 * {@link CommitHook} and {@link CommitPacer} before adding it to {@link DeferredSaving}.
 */
class CommitHookIT {
  private final Stack stack = new Stack(Map.of("soar.output.format", "json"));
  private final SoarConfig config = stack.config();

  /** At each call of the hook: the records processed, and what others could see by then. */
  private final List<Call> calls = new CopyOnWriteArrayList<>();

  private record Call(int processed, long committedInputs, long committedWrites) {}

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldKnowThisReleaseAndNoLaterOne() {
    assertThat(new DeferredSaving().isSupported()).isTrue();
    assertThat(new DeferredSaving("4.5.0").isSupported()).isFalse();
  }

  /** The interval is ten minutes, so every commit here is the pacer's. */
  @Test
  void shouldWriteInsideTheTransactionAndCommitSeldomForABacklog() {
    TopicAdmin.ensureTopics(config);
    KafkaProducer<byte[], byte[]> producer = stack.producer();
    send(producer, 2_500);
    Admin admin = stack.own(Admin.create(config.adminSettings()));
    start(admin);

    Stack.await().until(() -> committedInputs(admin) == 2_500);
    Stack.await().until(() -> committedWrites() == 2_500);
    send(producer, 1);
    Stack.await().until(() -> committedInputs(admin) == 2_501);

    Stack.await().until(() -> committedWrites() == 2_501);
    // The backlog is three polls. A pause of the thread can bring a commit between two of them.
    assertThat(calls).hasSizeBetween(2, 4).endsWith(new Call(2_501, 2_500, 2_500));
    int committed = 0;
    for (Call call : calls) {
      assertThat(call).isEqualTo(new Call(call.processed(), committed, committed));
      committed = call.processed();
    }
  }

  private void start(Admin admin) {
    CommitPacer pacer = new CommitPacer(config);
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(CommitHook.builder());
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(Wiring.STORE), Serdes.String(), Serdes.String()));
    builder.stream(config.topics().experiments(), Consumed.with(Serdes.ByteArray(), pacer.values()))
        .process(() -> new Counter(pacer, admin), Wiring.STORE, CommitHook.NAME);
    Properties properties = new StreamsSettings(config).properties();
    properties.put("commit.interval.ms", "600000");
    properties.put("producer.transaction.timeout.ms", "600000");
    stack.own(new KafkaStreams(builder.build(), properties)).start();
  }

  private void send(KafkaProducer<byte[], byte[]> producer, int count) {
    for (int number = 0; number < count; number++) {
      var unused =
          producer.send(
              new ProducerRecord<>(config.topics().experiments(), new byte[1], new byte[1]));
    }
    producer.flush();
  }

  private long committedInputs(Admin admin) {
    return KafkaCalls.await(
            admin
                .listConsumerGroupOffsets(new StreamsSettings(config).applicationId())
                .partitionsToOffsetAndMetadata())
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  private long committedWrites() {
    long[] last = {0};
    TopicReader.readAll(
        config,
        new StreamsSettings(config).changelogTopic(),
        record -> last[0] = Long.parseLong(new String(record.value(), UTF_8)));
    return last[0];
  }

  /** Counts records in memory, and stores the count only when the hook is called. */
  private final class Counter extends ContextualProcessor<byte[], byte[], Void, Void> {
    private final CommitPacer pacer;
    private final Admin admin;
    private CommitPacer.Task commits;
    private int processed;
    private int stored;

    Counter(CommitPacer pacer, Admin admin) {
      this.pacer = pacer;
      this.admin = admin;
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
      super.init(context);
      commits = pacer.new Task(context, true, 1_000, Long.MAX_VALUE);
      KeyValueStore<String, String> store = context.getStateStore(Wiring.STORE);
      context
          .<CommitHook>getStateStore(CommitHook.NAME)
          .beforeCommit(
              () -> {
                if (stored < processed) {
                  stored = processed;
                  store.put("count", String.valueOf(processed));
                  calls.add(new Call(processed, committedInputs(admin), committedWrites()));
                }
              });
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      processed++;
      commits.processed();
    }
  }
}
