package dev.soar.client;

import dev.soar.avro.Decision;

/** Takes the reading that a decision asks for. */
@FunctionalInterface
public interface Sensor {
  /**
   * Reads the decision's arm with the decision's source.
   *
   * @return the reading, or {@link Double#NaN} for none, in which case the decision expires
   * @throws Exception which is logged, and has the same effect as NaN
   */
  double read(Decision decision) throws Exception;
}
