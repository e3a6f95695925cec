package dev.soar.model.internal;

/** Learns from the observations that passed screening, and says what each arm is worth. */
public interface RewardModel {
  void add(Observation seen);

  /** Takes back readings that were added, all of which had the observation's value. */
  void retract(Observation earlier);

  /** A view for one decision. Reading it changes nothing. */
  Beliefs beliefs(Query query);
}
