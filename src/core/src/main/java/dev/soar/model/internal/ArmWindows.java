package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/** One arm's decisions whose windows have not closed. Stored as its fields, in order. */
final class ArmWindows implements RowTable.Stored {
  long open;

  /** The rewards that have come for them: their number, their sum and their sum of squares. */
  long answered;

  double sum;
  double squares;

  /**
   * Σ exp(−age / delay) over the open decisions at {@link #at}: the part of them still to be heard
   * from.
   */
  double unheard;

  long at;

  /** The mean delay of all its rewards, in milliseconds, and how many there have been. */
  double delay;

  long delays;

  @Override
  public int footprint() {
    return 80;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeLong(open);
    out.writeLong(answered);
    out.writeDouble(sum);
    out.writeDouble(squares);
    out.writeDouble(unheard);
    out.writeLong(at);
    out.writeDouble(delay);
    out.writeLong(delays);
  }

  @Override
  public void read(ByteReader in) {
    open = in.readLong();
    answered = in.readLong();
    sum = in.readDouble();
    squares = in.readDouble();
    unheard = in.readDouble();
    at = in.readLong();
    delay = in.readDouble();
    delays = in.readLong();
  }
}
