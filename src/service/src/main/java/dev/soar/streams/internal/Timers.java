package dev.soar.streams.internal;

import dev.soar.experiment.internal.Experiment;
import dev.soar.store.internal.ByteWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;

/** A durable queue of names in order of time. A timer is a key, with an empty value. */
final class Timers {
  /** The steps that one kind of timer may take before the thread goes back to its records. */
  static final int STEPS_PER_TICK = 1_024;

  /** The most of those that one experiment may take. */
  static final int STEPS_PER_TURN = 256;

  private static final byte[] NO_VALUE = new ByteWriter().finish();

  /** How many timers one scan reads. */
  private static final int SCAN = 200;

  private final BufferedStore store;
  private final Space space;

  /** No timer is earlier. Scans start here, past the tombstones of those that have fired. */
  private long earliest;

  /** Acts on a timer that has fired and been removed. */
  interface Action {
    /** Takes up to {@code limit} steps, and returns how many it took. */
    int run(String name, int limit);
  }

  Timers(BufferedStore store, Space space) {
    this.store = store;
    this.space = space;
  }

  long earliest() {
    return earliest;
  }

  void set(long time, String name) {
    store.put(space.key(time, name), NO_VALUE);
    earliest = Math.min(earliest, time);
  }

  /** Takes {@link Experiment#NEVER} for a timer that was not set. */
  void cancel(long time, String name) {
    if (time != Experiment.NEVER) {
      store.put(space.key(time, name), null);
    }
  }

  /** Fires due timers, oldest first, until they have taken {@code limit} steps, which it counts. */
  int fire(long now, int limit, Action action) {
    if (earliest > now || limit <= 0) {
      return 0;
    }
    List<Bytes> due = takeDue(now, Math.min(limit, SCAN));
    int steps = 0;
    for (Bytes key : due) {
      if (steps >= limit) {
        earliest = Math.min(earliest, Space.numberOf(key));
        break;
      }
      store.put(key, null);
      String name = new String(Space.restOf(key), StandardCharsets.UTF_8);
      steps += 1 + action.run(name, limit - steps);
    }
    return steps;
  }

  /** Returns the first due timers, and moves {@link #earliest} to the one after them. */
  private List<Bytes> takeDue(long now, int most) {
    List<Bytes> due = new ArrayList<>();
    Bytes first = space.key(earliest, "");
    earliest = Experiment.NEVER;
    store.scan(
        first,
        space.key(Experiment.NEVER, ""),
        (key, value) -> {
          if (Space.numberOf(key) > now || due.size() == most) {
            earliest = Space.numberOf(key);
            return false;
          }
          due.add(key);
          return true;
        });
    return due;
  }
}
