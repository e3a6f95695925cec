package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/** When an arm was read. Stored as its fields, in order. */
final class ArmAge implements RowTable.Stored {
  /** The experiment's age, in half-lives, up to which this arm's evidence has been faded. */
  double fadedAt;

  /** The events that brought readings which no decision asked for, and the sum of their numbers. */
  long unsolicited;

  long unsolicitedAt;

  @Override
  public int footprint() {
    return 40;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDouble(fadedAt);
    out.writeLong(unsolicited);
    out.writeLong(unsolicitedAt);
  }

  @Override
  public void read(ByteReader in) {
    fadedAt = in.readDouble();
    unsolicited = in.readLong();
    unsolicitedAt = in.readLong();
  }
}
