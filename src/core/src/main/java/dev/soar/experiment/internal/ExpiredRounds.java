package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.BitSet;

/**
 * Tells a reward that came too late from one that came twice, in bounded space.
 *
 * <p>It is a ring of bitmaps over the last million rounds or so, written only when a decision
 * expires. A closed round that is not marked was answered.
 *
 * <pre>
 * row = round / 2048 long, the marks as BitSet bytes
 * </pre>
 */
record ExpiredRounds(Rows rows) {
  private static final int ROUNDS_PER_ROW = 2048;
  private static final int ROWS = 512;

  void mark(long round) {
    Bitmap held = bitmapFor(round);
    long block = round / ROUNDS_PER_ROW;
    if (held.block <= block) {
      BitSet marks = held.block == block ? held.marks : new BitSet();
      marks.set((int) (round % ROUNDS_PER_ROW));
      ByteWriter out = new ByteWriter();
      out.writeLong(block);
      out.writeOptionalBytes(marks.toByteArray());
      rows.put(key(round), out.finish());
    }
  }

  /** Why a decision that was issued, and is no longer open, takes no reward. */
  Refusal refuse(String decisionId, long round) {
    Bitmap held = bitmapFor(round);
    long block = round / ROUNDS_PER_ROW;
    String decision = "decision " + Names.quote(decisionId);
    if (held.block > block) {
      return new Refusal(Kind.EXPIRED, decision + " expired or was answered, too long ago to tell");
    }
    return held.block == block && held.marks.get((int) (round % ROUNDS_PER_ROW))
        ? new Refusal(
            Kind.EXPIRED,
            decision + " expired before its reward came: a longer timeout would keep it")
        : new Refusal(Kind.DUPLICATE, decision + " was already answered");
  }

  private Bitmap bitmapFor(long round) {
    byte[] value = rows.get(key(round));
    if (value == null) {
      return new Bitmap(-1, new BitSet());
    }
    ByteReader in = new ByteReader(value);
    return new Bitmap(in.readLong(), BitSet.valueOf(in.readBytes()));
  }

  private static byte[] key(long round) {
    return Table.EXPIRED_ROUNDS.key(round / ROUNDS_PER_ROW % ROWS);
  }

  private record Bitmap(long block, BitSet marks) {}
}
