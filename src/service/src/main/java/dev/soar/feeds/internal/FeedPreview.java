package dev.soar.feeds.internal;

import dev.soar.avro.Reward;
import dev.soar.client.internal.TopicReader;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** What a feed would make of its topic's latest records. It joins no group, and writes nothing. */
public final class FeedPreview {
  public static final int USUAL_RECORDS = 20;

  /** Transactions' markers take up offsets too, so more are read than there are records to show. */
  private static final int OFFSETS_PER_RECORD = 4;

  private FeedPreview() {}

  /** One record, and what became of it. */
  public record Sample(int partition, long offset, List<Mapped> results) {}

  /** Oldest first. */
  public static List<Sample> of(SoarConfig config, Feed feed, int records) {
    Comparator<ConsumerRecord<byte[], byte[]>> byAge =
        Comparator.<ConsumerRecord<byte[], byte[]>>comparingLong(ConsumerRecord::timestamp)
            .thenComparingLong(ConsumerRecord::offset);
    PriorityQueue<ConsumerRecord<byte[], byte[]>> latest = new PriorityQueue<>(byAge);
    try (TopicReader reader = new TopicReader(config, List.of(feed.topic()));
        Codec<Reward> codec = config.codec(Reward.class)) {
      reader.open((long) OFFSETS_PER_RECORD * records);
      reader.catchUp(
          record -> {
            latest.add(record);
            if (latest.size() > records) {
              latest.remove();
            }
          });
      FeedRecord.Reader decoder =
          (headers, bytes) -> codec.trees(feed.topic(), headers, bytes).trees();
      return latest.stream()
          .sorted(byAge)
          .map(
              record ->
                  new Sample(
                      record.partition(),
                      record.offset(),
                      new Mapper(feed).map(new FeedRecord(record, decoder))))
          .toList();
    }
  }
}
