package dev.soar.streams.internal;

import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Refusal;
import dev.soar.feeds.internal.Feed;
import dev.soar.feeds.internal.FeedRecord;
import dev.soar.feeds.internal.Mapped;
import dev.soar.feeds.internal.Mapper;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.streams.processor.api.Record;

/** Reads a record of a user's topic as the events that its feeds make of it. */
final class FeedDecoder implements AutoCloseable {
  /**
   * A record's own time would change the order in which topics are read, so it travels in this
   * header.
   */
  private static final String TIME_HEADER = "soar.feed.time";

  /** A task writes this many rejects for a feed at once, and then one in each interval. */
  private static final int REJECT_BURST = 100;

  private static final long REJECT_INTERVAL_MILLIS = 10_000;

  private final Map<String, List<Running>> byTopic = new HashMap<>();
  private final Codec<Reward> codec;
  private final RegistryGate gate;
  private final Observer observer;

  FeedDecoder(List<Feed> feeds, SoarConfig config, RegistryGate gate, Observer observer) {
    this.gate = gate;
    this.observer = observer;
    codec = config.codec(Reward.class);
    feeds.forEach(
        feed ->
            byTopic
                .computeIfAbsent(feed.topic(), topic -> new ArrayList<>())
                .add(new Running(feed)));
  }

  static void keepTime(ConsumerRecord<?, ?> record) {
    record
        .headers()
        .add(TIME_HEADER, ByteBuffer.allocate(Long.BYTES).putLong(record.timestamp()).array());
  }

  boolean reads(String topic) {
    return byTopic.containsKey(topic);
  }

  List<Envelope> decode(Origin origin, Record<byte[], byte[]> record, long now) {
    Header time = Objects.requireNonNull(record.headers().lastHeader(TIME_HEADER));
    FeedRecord input =
        new FeedRecord(
            new ConsumerRecord<>(
                origin.topic(),
                origin.partition(),
                origin.offset(),
                ByteBuffer.wrap(time.value()).getLong(),
                TimestampType.CREATE_TIME,
                -1,
                -1,
                record.key(),
                record.value(),
                record.headers(),
                Optional.empty()),
            (headers, bytes) ->
                gate.pass(
                    () -> codec.trees(origin.topic(), headers, bytes).trees(),
                    () ->
                        RegistryGate.describe(
                            origin.topic(), origin.partition(), origin.offset(), headers, bytes)));
    List<Envelope> envelopes = new ArrayList<>(1);
    List<Running> feeds = byTopic.getOrDefault(origin.topic(), List.of());
    for (Running feed : feeds) {
      for (Mapped result : feed.mapper.map(input)) {
        observer.fed(feed.mapper.feed().name(), result);
        if (result instanceof Mapped.Made made) {
          // The rest of the user's record is not ours to keep. Its topic and offset lead to it.
          envelopes.add(new Envelope.Decoded(origin.withoutContent(), made.event()));
        } else if (result instanceof Mapped.Failed failed) {
          // Its experiment is not known, so any context in it may be private.
          Origin shown =
              feeds.stream().anyMatch(it -> it.mapper.feed().mapsContext())
                  ? origin.withoutContent()
                  : origin;
          feed.reject(failed.why(), now)
              .ifPresent(why -> envelopes.add(new Envelope.Refused(shown, why, null, null)));
        }
      }
    }
    return envelopes;
  }

  @Override
  public void close() {
    codec.close();
  }

  /** A feed, with its allowance of rejects. */
  private static final class Running {
    final Mapper mapper;

    /** The time up to which the allowance has been spent. */
    private long spentUntil;

    private long suppressed;

    Running(Feed feed) {
      mapper = new Mapper(feed);
    }

    Optional<Refusal> reject(Refusal why, long now) {
      spentUntil = Math.max(spentUntil, now - REJECT_BURST * REJECT_INTERVAL_MILLIS);
      if (spentUntil + REJECT_INTERVAL_MILLIS > now) {
        suppressed++;
        return Optional.empty();
      }
      spentUntil += REJECT_INTERVAL_MILLIS;
      String more =
          suppressed == 0
              ? ""
              : ". %d more of this partition could not be mapped since the last reject"
                  .formatted(suppressed);
      suppressed = 0;
      return Optional.of(new Refusal(why.kind(), why.getMessage() + more));
    }
  }
}
