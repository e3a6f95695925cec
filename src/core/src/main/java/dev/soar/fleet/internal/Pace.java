package dev.soar.fleet.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * Measures a site's time in steps, where one step is the usual time between its readings. So
 * nothing depends on whether they come every millisecond or every day. Stored as its fields, in
 * order.
 */
final class Pace {
  /**
   * A reading with no time of its own may have waited in a queue, so it is at least this far on.
   */
  private static final double LEAST_UNTIMED_STEP = 0.3;

  private static final int MEMORY = 200;

  /** An outage counts for this many steps at most, so that it does not become the usual pace. */
  private static final double LONGEST_USUAL = 150;

  private static final double MOST_STEPS = 1e6;

  private long count;
  private double interval;

  /** The mean of the squared gaps. */
  private double squares;

  void add(long millis) {
    double gap =
        count < 10
            ? (double) millis
            : Math.min((double) millis, LONGEST_USUAL * Math.max(1, interval));
    count = Math.min(MEMORY, count + 1);
    interval += (gap - interval) / (double) count;
    squares += (gap * gap - squares) / (double) count;
  }

  /** The steps in this much time. */
  double steps(double millis) {
    return interval > 0 ? Math.max(-MOST_STEPS, Math.min(MOST_STEPS, millis / interval)) : 0;
  }

  /**
   * The steps from a time to the next reading. While the clock stands still, each reading is one.
   */
  double stepsTo(Reading next, long from) {
    double steps = interval > 0 ? steps((double) Math.max(0, next.time() - from)) : 1;
    return next.timed() ? steps : LEAST_UNTIMED_STEP + (1 - LEAST_UNTIMED_STEP) * steps;
  }

  /**
   * The steps in the gap that a random moment falls in. It is above 1 where readings come in
   * bursts.
   */
  double usualWait() {
    return interval > 0 ? Math.max(1, squares / (interval * interval)) : 1;
  }

  void write(ByteWriter out) {
    out.writeLong(count);
    out.writeDouble(interval);
    out.writeDouble(squares);
  }

  void read(ByteReader in) {
    count = in.readLong();
    interval = in.readDouble();
    squares = in.readDouble();
  }
}
