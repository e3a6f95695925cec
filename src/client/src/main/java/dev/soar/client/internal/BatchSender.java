package dev.soar.client.internal;

import dev.soar.avro.Reject;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.JsonReader;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/**
 * Sends a batch of rewards and finds out what became of it. The last reward is sent twice, and the
 * reject of that copy shows that the service has been through all the others.
 */
final class BatchSender {
  /** A wait is allowed this much longer for each reward. */
  private static final Duration PER_REWARD = Duration.ofMillis(1);

  private BatchSender() {}

  /** Returns how many were new, or throws {@link Rejected} if any was refused for another cause. */
  static long send(SoarConfig config, Publisher publisher, List<Reward> batch, Duration patience) {
    try (TopicReader rejects = new TopicReader(config, List.of(config.topics().rejects()))) {
      rejects.open(0);
      long[] offsets =
          publisher.rewards(batch).join().stream().mapToLong(RecordMetadata::offset).toArray();
      RecordMetadata copy = publisher.reward(batch.get(batch.size() - 1)).join();

      long duplicates = 0;
      long deadline =
          System.nanoTime() + patience.plus(PER_REWARD.multipliedBy(batch.size())).toNanos();
      while (System.nanoTime() < deadline) {
        for (ConsumerRecord<byte[], byte[]> record : rejects.poll()) {
          Reject reject = JsonReader.read(Reject.class, record.value());
          if (!reject.getTopic().equals(copy.topic())
              || reject.getPartition() != copy.partition()) {
            continue;
          }
          if (reject.getOffset() == copy.offset()) {
            return batch.size() - duplicates;
          }
          if (Arrays.binarySearch(offsets, reject.getOffset()) >= 0) {
            if (!reject.getCause().equals(Refusal.Kind.DUPLICATE.label())) {
              throw new Rejected(reject);
            }
            duplicates++;
          }
        }
      }
      throw new CompletionException(new TimeoutException());
    }
  }
}
