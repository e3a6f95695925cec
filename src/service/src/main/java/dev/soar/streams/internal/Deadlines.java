package dev.soar.streams.internal;

/** Says when a deadline may be enforced: once all that reached Kafka before it has been read. */
final class Deadlines {
  /** A deadline that has to wait is looked at again after a quarter of the wait so far. */
  private static final long SHORTEST_RECHECK_MILLIS = 40;

  private static final long LONGEST_RECHECK_MILLIS = 5_000;

  private final Watermark watermark;
  private long resumedAt;

  Deadlines(Watermark watermark) {
    this.watermark = watermark;
  }

  /** See {@link Experiment#resumedAt}. It delays the rejection of held events too. */
  void resume(long time) {
    resumedAt = time;
  }

  long resumedAt() {
    return Math.max(resumedAt, watermark.stalledAt());
  }

  long readUntil() {
    return watermark.time();
  }

  /** When to act on a deadline. That is after now, unless it can be enforced at once. */
  long checkAt(long deadline, long now) {
    if (deadline > now || deadline <= watermark.time()) {
      return deadline;
    }
    watermark.request(deadline);
    return now
        + Math.max(SHORTEST_RECHECK_MILLIS, Math.min((now - deadline) / 4, LONGEST_RECHECK_MILLIS));
  }
}
