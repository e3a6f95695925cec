package dev.soar.model.internal;

/** Learns from the observations that passed screening, and says what each arm is worth. */
public interface RewardModel {
  Receipt add(Observation seen);

  /** Takes back what is left of readings that were added, all of which had this value. */
  void retract(Observation earlier, Receipt receipt);

  /** A view for one decision. Reading it changes nothing. */
  Beliefs beliefs(Query query);
}
