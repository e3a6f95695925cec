package dev.soar.experiment.internal;

import java.util.List;

/** Takes what an experiment emits. It must not call back into the experiment. */
public interface Output {
  void decided(Decision decision);

  /** A request came again, and this is the decision that it got before. */
  default void repeated(Decision decision) {}

  default void settled(Outcome outcome) {}

  /** Refuses a request whose outcome would be too large to emit, before anything is decided. */
  default void checkRoomFor(List<Member> eligibleArms) {}
}
