package dev.soar.http.internal;

import dev.soar.avro.Status;
import dev.soar.client.internal.Catalog;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Counts the sources that have each flag, in all experiments. The counts come from the status
 * topic, so they are the same on every instance, and no restart or rebalance loses them.
 */
final class FlaggedSources {
  private final StatusDigests<Map<String, Long>> counts =
      new StatusDigests<>(FlaggedSources::countsOf);

  void onStatus(ConsumerRecord<byte[], byte[]> record) {
    counts.onStatus(record);
  }

  /** NaN until the status topic has been read, since a 0 would say that all is well. */
  double count(Catalog catalog, String flag) {
    return catalog.loaded().isDone()
        ? (double) counts.current(catalog).stream().mapToLong(it -> it.getOrDefault(flag, 0L)).sum()
        : Double.NaN;
  }

  private static Optional<Map<String, Long>> countsOf(Status status) {
    Map<String, Long> byFlag =
        status.getSources().stream()
            .flatMap(source -> source.getFlags().stream())
            .collect(Collectors.groupingBy(flag -> flag, Collectors.counting()));
    return byFlag.isEmpty() ? Optional.empty() : Optional.of(byFlag);
  }
}
