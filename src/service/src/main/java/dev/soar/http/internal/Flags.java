package dev.soar.http.internal;

import dev.soar.avro.Status;
import dev.soar.client.internal.Catalog;
import dev.soar.client.internal.Records;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The experiments that have a control. A status is decoded only once it has changed. */
final class Flags {
  private final Set<String> changed = ConcurrentHashMap.newKeySet();
  private final Map<String, Flag> flags = new TreeMap<>();

  /** {@code answers} is false where a request would only be rejected, or wait. */
  record Flag(String id, String state, boolean answers) {}

  void onStatus(ConsumerRecord<byte[], byte[]> record) {
    changed.add(Records.key(record));
  }

  /** In order of id. */
  synchronized List<Flag> current(Catalog catalog) {
    for (String id : List.copyOf(changed)) {
      changed.remove(id);
      Status status;
      try {
        status = catalog.status(id).orElse(null);
      } catch (RuntimeException unreadable) {
        changed.add(id);
        throw unreadable;
      }
      if (status == null || status.getControl() == null) {
        flags.remove(id);
      } else {
        String state = status.getState();
        flags.put(
            id,
            new Flag(
                id,
                state,
                state.equals("running")
                    || (state.equals("finished") && status.getServingWinner())));
      }
    }
    return List.copyOf(flags.values());
  }
}
