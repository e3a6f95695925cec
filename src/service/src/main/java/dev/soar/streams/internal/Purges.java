package dev.soar.streams.internal;

import dev.soar.store.internal.Rows;
import java.util.HexFormat;
import java.util.List;

/** Removes deleted experiments' rows, a slice at a time, since there may be millions. */
final class Purges {
  private static final HexFormat HEX = HexFormat.of();
  private static final int INCARNATION_DIGITS = 16;

  private final BufferedStore store;

  /** A timer's name is the incarnation and then the key to go on from, in hexadecimal. */
  final Timers timers;

  Purges(BufferedStore store) {
    this.store = store;
    timers = new Timers(store, Space.PURGE_TIMERS);
  }

  void start(long incarnation, long now) {
    timers.set(now, HEX.toHexDigits(incarnation));
  }

  int run(long now, int limit) {
    return timers.fire(now, limit, (name, steps) -> purge(name, steps, now));
  }

  private int purge(String name, int limit, long now) {
    String incarnation = name.substring(0, INCARNATION_DIGITS);
    StoreRows rows = new StoreRows(store, HexFormat.fromHexDigitsToLong(incarnation));
    List<Rows.Row> slice = rows.scanAll(HEX.parseHex(name.substring(INCARNATION_DIGITS)), limit);
    slice.forEach(row -> rows.delete(row.key()));
    if (slice.size() == limit) {
      timers.set(now + 1, incarnation + HEX.formatHex(slice.get(limit - 1).key()));
    }
    return slice.size();
  }
}
