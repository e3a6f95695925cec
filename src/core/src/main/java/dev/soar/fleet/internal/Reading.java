package dev.soar.fleet.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * One reading of a site.
 *
 * @param timed whether the time is the reading's own, and not that of its arrival
 */
public record Reading(int source, long time, boolean timed, double value) {
  /** Stored as its components, in order, with the time counted from a nearby one. */
  void write(ByteWriter out, long origin) {
    out.writeInt(source);
    out.writeLong(time - origin);
    out.writeBoolean(timed);
    out.writeDouble(value);
  }

  static Reading read(ByteReader in, long origin) {
    return new Reading(in.readInt(), in.readLong() + origin, in.readBoolean(), in.readDouble());
  }
}
