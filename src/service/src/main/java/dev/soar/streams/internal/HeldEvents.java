package dev.soar.streams.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * For each experiment, a queue of the events that cannot be applied yet.
 *
 * <pre>
 * queue, by id              = head long, tail long, weight long, [DELETED_BEFORE]
 * event, by position and id = since long, Envelope bytes, [KEPT]
 * </pre>
 */
final class HeldEvents {
  /** For an experiment that is not defined. An event counts as one, and one more for each KiB. */
  private static final long PER_EXPERIMENT = 250_000;

  /** For all those of a partition together. */
  private static final long PER_PARTITION = 1_000_000;

  /** For an experiment that exists. These do not count toward the partition's limit. */
  private static final long PER_KNOWN_EXPERIMENT = 5_000_000;

  /** No experiment has this id. Its queue holds only the partition's total weight. */
  private static final String TOTAL = "";

  private static final Queue EMPTY = new Queue(0, 0, 0, 0);

  private final BufferedStore store;

  /**
   * An event at the head of its queue.
   *
   * @param kept whether its experiment existed when it came
   * @param orphaned whether that experiment has been deleted since
   */
  record Held(Envelope.Decoded input, long since, long weight, boolean kept, boolean orphaned) {}

  private record Queue(long head, long tail, long weight, long deletedBefore) {
    Queue plus(long taken, long added, long weightChange) {
      return new Queue(head + taken, tail + added, weight + weightChange, deletedBefore);
    }
  }

  HeldEvents(BufferedStore store) {
    this.store = store;
  }

  boolean any(String id) {
    return queue(id).weight > 0;
  }

  /**
   * Queues an event, and returns whether it is the first in its queue.
   *
   * @param kept whether its experiment exists
   */
  boolean add(Envelope.Decoded input, boolean kept, long now) {
    String id = input.event().experiment();
    ByteWriter out = new ByteWriter();
    byte[] envelope = input.toBytes(out);
    Queue queue = queue(id);
    long weight = weightOf(envelope);
    if (kept && queue.weight + weight > PER_KNOWN_EXPERIMENT) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "experiment %s has the most events waiting that it can keep, %d: if it is parked, resume it"
              .formatted(Names.quote(id), PER_KNOWN_EXPERIMENT));
    }
    if (!kept
        && (queue.weight + weight > PER_EXPERIMENT
            || queue(TOTAL).weight + weight > PER_PARTITION)) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "too many events are waiting for the definition of experiment " + Names.quote(id));
    }
    out.writeLong(now);
    out.writeOptionalBytes(envelope);
    if (kept) {
      out.writeSection(Section.KEPT, content -> {});
    } else {
      addToTotal(weight);
    }
    store.put(Space.HELD_EVENTS.key(queue.tail, id), out.finish());
    put(id, queue.plus(0, 1, weight));
    return queue.weight == 0;
  }

  @Nullable Held first(String id) {
    Queue queue = queue(id);
    for (long position = queue.head; position < queue.tail; position++) {
      // At least once, a crash can leave a queue that starts with events already taken.
      byte[] row = store.get(Space.HELD_EVENTS.key(position, id));
      if (row != null) {
        if (position > queue.head) {
          put(id, queue.plus(position - queue.head, 0, 0));
        }
        ByteReader in = new ByteReader(row);
        long since = in.readLong();
        byte[] envelope = in.readBytes();
        boolean kept = in.readSection(Section.KEPT) != null;
        return new Held(
            (Envelope.Decoded) Envelope.fromBytes(envelope),
            since,
            weightOf(envelope),
            kept,
            position < queue.deletedBefore);
      }
    }
    if (queue.weight > 0) {
      put(id, EMPTY);
      addToTotal(-queue.weight);
    }
    return null;
  }

  /** Removes the event that {@link #first} returned. */
  void remove(Held first) {
    String id = first.input.event().experiment();
    Queue queue = queue(id);
    store.put(Space.HELD_EVENTS.key(queue.head, id), null);
    put(id, queue.plus(1, 0, -first.weight));
    if (!first.kept) {
      addToTotal(-first.weight);
    }
  }

  /** Marks all that is queued now, so that a new experiment with the same id does not learn it. */
  void orphan(String id) {
    Queue queue = queue(id);
    put(id, new Queue(queue.head, queue.tail, queue.weight, queue.tail));
  }

  private void addToTotal(long weight) {
    put(TOTAL, queue(TOTAL).plus(0, 0, weight));
  }

  private Queue queue(String id) {
    byte[] row = store.get(Space.HOLD_QUEUES.key(id));
    if (row == null) {
      return EMPTY;
    }
    ByteReader in = new ByteReader(row);
    long head = in.readLong();
    long tail = in.readLong();
    long weight = in.readLong();
    // Every event weighs at least one, so damaged bytes cannot make the queue endless.
    Objects.checkIndex(tail - head, 2 * PER_KNOWN_EXPERIMENT);
    ByteReader deleted = in.readSection(Section.DELETED_BEFORE);
    return new Queue(head, tail, weight, deleted == null ? 0 : deleted.readLong());
  }

  private void put(String id, Queue queue) {
    ByteWriter out = new ByteWriter();
    out.writeLong(queue.head);
    out.writeLong(queue.tail);
    out.writeLong(queue.weight);
    if (queue.deletedBefore > queue.head) {
      out.writeSection(Section.DELETED_BEFORE, content -> content.writeLong(queue.deletedBefore));
    }
    store.put(Space.HOLD_QUEUES.key(id), queue.weight > 0 ? out.finish() : null);
  }

  private static long weightOf(byte[] envelope) {
    return 1L + envelope.length / 1024;
  }
}
