package dev.soar.experiment.internal;

import java.util.List;
import java.util.Map;

/** Takes what an experiment emits. It must not call back into the experiment. */
public interface Output {
  void decided(Decision decision);

  /**
   * The same, with the payloads of all the arms. An output that has a use for them overrides this
   * one.
   */
  default void decided(Decision decision, Map<String, String> payloads) {
    decided(decision);
  }

  /** A request came again, and this is the decision that it got before. */
  default void repeated(Decision decision, Map<String, String> payloads) {}

  default void settled(Outcome outcome) {}

  /** Refuses a request whose outcome would be too large to emit, before anything is decided. */
  default void checkRoomFor(List<Member> eligibleArms) {}
}
