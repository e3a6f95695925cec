package dev.soar.fleet.internal;

import dev.soar.model.internal.Slots;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * When a site, and each source there, was last polled or heard from.
 *
 * <pre>
 * count long, lastRound long, misses int, restsUntil long, list of (source int, visits since its last long)
 * </pre>
 */
final class Visits {
  private final SortedMap<Integer, Long> bySource = new TreeMap<>();
  private long count;

  /** The fleet's round at the latest visit. */
  long lastRound;

  /**
   * The polls in a row that went unanswered, and the round before which the site then gets no more.
   */
  int misses;

  long restsUntil;

  void add(int source, long round, Slots current) {
    if (bySource.put(source, ++count) == null) {
      bySource.keySet().removeIf(known -> known != source && !current.contains(known));
    }
    lastRound = round;
  }

  boolean hasSeen(int source) {
    return bySource.containsKey(source);
  }

  /** The visits since this source's last, with the next one. */
  long age(int source) {
    return count + 1 - bySource.getOrDefault(source, 0L);
  }

  void write(ByteWriter out) {
    out.writeLong(count);
    out.writeLong(lastRound);
    out.writeInt(misses);
    out.writeLong(restsUntil);
    out.writeList(
        List.copyOf(bySource.entrySet()),
        entry -> {
          out.writeInt(entry.getKey());
          out.writeLong(count - entry.getValue());
        });
  }

  void read(ByteReader in) {
    count = in.readLong();
    lastRound = in.readLong();
    misses = in.readInt();
    restsUntil = in.readLong();
    for (int left = in.readSize(); left > 0; left--) {
      bySource.put(in.readInt(), count - in.readLong());
    }
  }
}
