package dev.soar.client.internal;

import dev.soar.avro.Reject;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.JsonReader;
import dev.soar.topics.internal.BatchReceipt;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** Sends a batch of rewards, waits for its {@link BatchReceipt}, and counts its rejects. */
final class BatchSender {
  /** A wait is allowed this much longer for each reward. */
  private static final Duration PER_REWARD = Duration.ofMillis(1);

  private final SoarConfig config;
  private final long[] offsets;
  private final BatchReceipt receipt;
  private boolean finished;
  private long duplicates;

  private BatchSender(SoarConfig config, long[] offsets, BatchReceipt receipt) {
    this.config = config;
    this.offsets = offsets;
    this.receipt = receipt;
  }

  /** Returns how many were new, or throws {@link Rejected} if any was refused for another cause. */
  static long send(SoarConfig config, Publisher publisher, List<Reward> batch, Duration patience) {
    List<String> topics = List.of(config.topics().rejects(), config.topics().status());
    try (TopicReader answers = new TopicReader(config, topics)) {
      answers.open(0);
      List<RecordMetadata> sent = publisher.rewards(batch).join();
      int last = batch.size() - 1;
      RecordMetadata copy =
          publisher.askForReceipt(batch.get(last), sent.get(last).partition()).join();

      BatchSender sender =
          new BatchSender(
              config,
              sent.stream().mapToLong(RecordMetadata::offset).toArray(),
              new BatchReceipt(copy.partition(), copy.offset()));
      sender.awaitEnd(answers, patience.plus(PER_REWARD.multipliedBy(batch.size())));
      // The receipt is on another topic than the rejects, so it may have overtaken some.
      answers.readUntil(sender.endsOfRejects(answers), sender::take);
      return batch.size() - sender.duplicates;
    }
  }

  private void awaitEnd(TopicReader answers, Duration patience) {
    long start = System.nanoTime();
    while (!finished) {
      if (System.nanoTime() - start > patience.toNanos()) {
        throw new CompletionException(new TimeoutException());
      }
      answers.poll().forEach(this::take);
    }
  }

  /** The high watermarks. A consumer's own end offsets stop at any transaction that is open. */
  private Map<TopicPartition, Long> endsOfRejects(TopicReader answers) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    answers.assignment().stream()
        .filter(partition -> partition.topic().equals(config.topics().rejects()))
        .forEach(partition -> latest.put(partition, OffsetSpec.latest()));
    Map<TopicPartition, Long> ends = new HashMap<>();
    try (Admin admin = Admin.create(config.adminSettings())) {
      KafkaCalls.await(admin.listOffsets(latest).all())
          .forEach((partition, end) -> ends.put(partition, end.offset()));
    }
    return ends;
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    if (record.topic().equals(config.topics().status())) {
      finished |= receipt.isIn(record.headers());
      return;
    }
    Reject reject = JsonReader.read(Reject.class, record.value());
    if (!reject.getTopic().equals(config.topics().rewards())
        || reject.getPartition() != receipt.partition()) {
      return;
    }
    if (reject.getOffset() == receipt.offset()) {
      // An older service writes no receipts, and rejects the copy.
      finished = true;
    } else if (Arrays.binarySearch(offsets, reject.getOffset()) >= 0) {
      if (!reject.getCause().equals(Refusal.Kind.DUPLICATE.label())) {
        throw new Rejected(reject);
      }
      duplicates++;
    }
  }
}
