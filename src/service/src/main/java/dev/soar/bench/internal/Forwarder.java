package dev.soar.bench.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.serde.internal.Codec;
import dev.soar.streams.internal.CommitPacer;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/**
 * The baseline: SOAR's hops and settings with no decoding, no store and no deciding. For each
 * reward it writes a decision and an outcome that were encoded beforehand. An experiment's first
 * record stands for its definition, and releases its first decisions.
 */
final class Forwarder extends ContextualProcessor<String, byte[], String, byte[]> {
  private static final String DECISIONS = "decisions";
  private static final String OUTCOMES = "outcomes";
  private static final String SOURCE = "source-0";
  private static final byte[] SOURCE_BYTES = SOURCE.getBytes(StandardCharsets.UTF_8);

  private final Topics topics;
  private final int inFlight;
  private final Codec<Decision> decisions;
  private final Codec<Outcome> outcomes;
  private final Map<String, byte[][]> canned = new HashMap<>();

  private Forwarder(SoarConfig config, int inFlight) {
    this.inFlight = inFlight;
    topics = config.topics();
    decisions = config.codec(Decision.class);
    outcomes = config.codec(Outcome.class);
  }

  static KafkaStreams start(SoarConfig config, int inFlight) {
    TopicAdmin.ensureTopics(config);
    Topics topics = config.topics();
    StreamsBuilder builder = new StreamsBuilder();
    CommitPacer pacer = new CommitPacer(config);
    KStream<String, byte[]> outputs =
        builder.stream(topics.inputs(), Consumed.with(Serdes.String(), pacer.values()))
            .process(() -> pacer.around(new PassOn()))
            .repartition(
                Repartitioned.with(Serdes.String(), pacer.values())
                    .withNumberOfPartitions(config.getInt(SoarConfig.INBOX_PARTITIONS)))
            .process(() -> pacer.around(new Forwarder(config, inFlight)));
    outputs.to(
        topics.decisions(), Produced.with(Serdes.String(), Serdes.ByteArray()).withName(DECISIONS));
    outputs.to(
        topics.outcomes(), Produced.with(Serdes.String(), Serdes.ByteArray()).withName(OUTCOMES));
    KafkaStreams streams =
        new KafkaStreams(builder.build(), new StreamsSettings(config).pacedProperties());
    streams.start();
    return streams;
  }

  @Override
  public void process(Record<String, byte[]> record) {
    byte[][] values = canned.get(record.key());
    int released = 1;
    if (values == null) {
      values = encode(record.key());
      canned.put(record.key(), values);
      released = inFlight;
    } else {
      context().forward(record.withValue(values[1]), OUTCOMES);
    }
    for (; released > 0; released--) {
      context()
          .forward(
              new Record<>(
                  record.key(),
                  values[0],
                  record.timestamp(),
                  new RecordHeaders().add(Topics.SOURCE_HEADER, SOURCE_BYTES)),
              DECISIONS);
    }
  }

  private byte[][] encode(String experiment) {
    String id = "0123456789abcdef-10000";
    Instant now = Instant.now();
    Decision decision =
        new Decision(experiment, id, 10_000L, "arm-0", SOURCE, 1.0, "exploit", now, null, null);
    Outcome outcome =
        new Outcome(
            experiment,
            "rewarded",
            "arm-0",
            SOURCE,
            0.5,
            1L,
            null,
            now,
            id,
            10_000L,
            1.0,
            "exploit",
            10,
            null,
            null,
            null,
            now);
    return new byte[][] {
      decisions.write(topics.decisions(), new RecordHeaders(), decision),
      outcomes.write(topics.outcomes(), new RecordHeaders(), outcome)
    };
  }

  private static final class PassOn extends ContextualProcessor<String, byte[], String, byte[]> {
    @Override
    public void process(Record<String, byte[]> record) {
      context().forward(record);
    }
  }
}
