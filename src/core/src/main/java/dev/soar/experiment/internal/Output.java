package dev.soar.experiment.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes what an experiment emits. It must not call back into the experiment. */
public interface Output {
  void decided(Decision decision);

  /** The same, with its arm's payload. An output that has a use for payloads overrides this one. */
  default void decided(Decision decision, @Nullable String payload) {
    decided(decision);
  }

  /** A request came again, and this is the decision that it got before. */
  default void repeated(Decision decision) {}

  default void repeated(Decision decision, @Nullable String payload) {
    repeated(decision);
  }

  default void settled(Outcome outcome) {}

  /** Refuses a request whose outcome would be too large to emit, before anything is decided. */
  default void checkRoomFor(List<Member> eligibleArms) {}
}
