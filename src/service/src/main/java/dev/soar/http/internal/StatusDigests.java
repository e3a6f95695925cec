package dev.soar.http.internal;

import dev.soar.avro.Status;
import dev.soar.client.internal.Catalog;
import dev.soar.client.internal.Records;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Something derived from each experiment's latest status. A status is decoded only when the digests
 * are asked for, and only if it has changed.
 */
final class StatusDigests<T> {
  private final Function<Status, Optional<T>> digest;
  private final Set<String> changed = ConcurrentHashMap.newKeySet();
  private final Map<String, T> digests = new TreeMap<>();

  /** An experiment whose digest is empty is left out. */
  StatusDigests(Function<Status, Optional<T>> digest) {
    this.digest = digest;
  }

  void onStatus(ConsumerRecord<byte[], byte[]> record) {
    changed.add(Records.key(record));
  }

  /** In order of id. */
  synchronized List<T> current(Catalog catalog) {
    for (String id : List.copyOf(changed)) {
      changed.remove(id);
      try {
        catalog
            .status(id)
            .flatMap(digest)
            .ifPresentOrElse(it -> digests.put(id, it), () -> digests.remove(id));
      } catch (RuntimeException unreadable) {
        changed.add(id);
        throw unreadable;
      }
    }
    return List.copyOf(digests.values());
  }
}
