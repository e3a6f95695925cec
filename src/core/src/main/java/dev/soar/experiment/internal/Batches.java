package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;

/**
 * The last sequence number learned from each batch, so that a batch sent again counts once.
 *
 * <pre>
 * in the header = batches int
 * row, by batch = sequence long
 * </pre>
 */
final class Batches {
  private final Rows rows;
  private int count;

  Batches(Rows rows) {
    this.rows = rows;
  }

  /** Records the sequence number, or refuses one that is not past the batch's last. */
  void admit(String batch, long sequence) {
    byte[] key = Table.BATCHES.key(batch);
    byte[] known = rows.get(key);
    if (known == null) {
      if (count >= Limits.BATCHES) {
        throw new Refusal(
            Kind.LIMIT,
            "an experiment can have %d batches: use fewer, with more rewards in each"
                .formatted(Limits.BATCHES));
      }
      count++;
    } else {
      long last = new ByteReader(known).readLong();
      if (sequence <= last) {
        throw new Refusal(
            Kind.DUPLICATE,
            "batch %s was already learned up to sequence %d, and this is %d"
                .formatted(Names.quote(batch), last, sequence));
      }
    }
    ByteWriter out = new ByteWriter();
    out.writeLong(sequence);
    rows.put(key, out.finish());
  }

  void save(ByteWriter header) {
    header.writeInt(count);
  }

  void load(ByteReader header) {
    count = header.readInt();
  }
}
