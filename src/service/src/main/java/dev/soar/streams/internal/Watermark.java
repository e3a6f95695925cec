package dev.soar.streams.internal;

import dev.soar.experiment.internal.Experiment;

/** How far one inbox partition has got. Any thread may use it. */
interface Watermark extends AutoCloseable {
  /** For Kafka's test driver, which processes each record as it is sent. */
  Watermark ALWAYS_CURRENT = () -> Experiment.NEVER;

  /** Every input that was in Kafka at this time, and is for this partition, has been processed. */
  long time();

  /**
   * The last time at which an input partition was seen to stand still, on this instance or another,
   * as it does in a wait for the registry.
   */
  default long stalledAt() {
    return 0;
  }

  /** Asks for the watermark to be moved up to this time, which has passed. */
  default void request(long time) {}

  @Override
  default void close() {}
}
