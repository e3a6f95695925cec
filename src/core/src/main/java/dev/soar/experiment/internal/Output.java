package dev.soar.experiment.internal;

/** Takes what an experiment emits. It must not call back into the experiment. */
public interface Output {
  void decided(Decision decision);

  /** A request came again, and this is the decision that it got before. */
  default void repeated(Decision decision) {}

  default void settled(Outcome outcome) {}
}
