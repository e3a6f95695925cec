package dev.soar.streams.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.policy.internal.ByteReader;
import dev.soar.policy.internal.ByteWriter;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** For each experiment, a queue of the rewards and requests that overtook its definition. */
final class HeldEvents {
  /** An event counts as one, and one more for each KiB of it. */
  static final long PER_EXPERIMENT = 250_000;

  private static final long PER_PARTITION = 1_000_000;

  /** No experiment has this id. Its queue holds only the partition's total weight. */
  private static final String TOTAL = "";

  private final KeyValueStore<Bytes, byte[]> store;
  private final ByteWriter out = new ByteWriter();

  record Held(Envelope.Decoded input, long since, long weight) {}

  private record Queue(long head, long tail, long weight) {}

  HeldEvents(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
  }

  /** Queues an event, and returns whether it is the first in its queue. */
  boolean add(Envelope.Decoded input, long now) {
    String id = input.event().experiment();
    byte[] envelope = input.toBytes(out);
    Queue queue = queue(id);
    long weight = weightOf(envelope);
    if (queue.weight + weight > PER_EXPERIMENT || queue(TOTAL).weight + weight > PER_PARTITION) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "too many events are waiting for the definition of experiment " + Names.quote(id));
    }
    out.writeLong(now);
    out.writeOptionalBytes(envelope);
    store.put(Space.HELD_EVENTS.key(queue.tail, id), out.finish());
    update(id, new Queue(queue.head, queue.tail + 1, queue.weight + weight), weight);
    return queue.weight == 0;
  }

  @Nullable Held first(String id) {
    Queue queue = queue(id);
    for (long position = queue.head; position < queue.tail; position++) {
      // At least once, a crash can leave a queue that starts with events already taken.
      byte[] row = store.get(Space.HELD_EVENTS.key(position, id));
      if (row != null) {
        if (position > queue.head) {
          put(id, new Queue(position, queue.tail, queue.weight));
        }
        ByteReader in = new ByteReader(row);
        long since = in.readLong();
        byte[] envelope = Objects.requireNonNull(in.readOptionalBytes());
        return new Held((Envelope.Decoded) Envelope.fromBytes(envelope), since, weightOf(envelope));
      }
    }
    if (queue.weight > 0) {
      update(id, new Queue(0, 0, 0), -queue.weight);
    }
    return null;
  }

  /** Removes the event that {@link #first} returned. */
  void remove(Held first) {
    String id = first.input.event().experiment();
    Queue queue = queue(id);
    store.put(Space.HELD_EVENTS.key(queue.head, id), null);
    update(id, new Queue(queue.head + 1, queue.tail, queue.weight - first.weight), -first.weight);
  }

  private void update(String id, Queue queue, long weightChange) {
    put(id, queue);
    put(TOTAL, new Queue(0, 0, queue(TOTAL).weight + weightChange));
  }

  private Queue queue(String id) {
    byte[] row = store.get(Space.HOLD_QUEUES.key(id));
    if (row == null) {
      return new Queue(0, 0, 0);
    }
    ByteReader in = new ByteReader(row);
    return new Queue(in.readLong(), in.readLong(), in.readLong());
  }

  private void put(String id, Queue queue) {
    out.writeLong(queue.head);
    out.writeLong(queue.tail);
    out.writeLong(queue.weight);
    byte[] row = out.finish();
    store.put(Space.HOLD_QUEUES.key(id), queue.weight > 0 ? row : null);
  }

  private static long weightOf(byte[] envelope) {
    return 1L + envelope.length / 1024;
  }
}
