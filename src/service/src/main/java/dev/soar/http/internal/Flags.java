package dev.soar.http.internal;

import dev.soar.avro.Status;
import dev.soar.client.internal.Catalog;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The experiments that have a control. */
final class Flags {
  private final StatusDigests<Flag> flags = new StatusDigests<>(Flags::flagOf);

  /** {@code answers} is false where a request would only be rejected, or wait. */
  record Flag(String id, String state, boolean answers) {}

  void onStatus(ConsumerRecord<byte[], byte[]> record) {
    flags.onStatus(record);
  }

  /** In order of id. */
  List<Flag> current(Catalog catalog) {
    return flags.current(catalog);
  }

  private static Optional<Flag> flagOf(Status status) {
    String state = status.getState();
    boolean answers =
        state.equals("running") || (state.equals("finished") && status.getServingWinner());
    return status.getControl() == null
        ? Optional.empty()
        : Optional.of(new Flag(status.getId(), state, answers));
  }
}
