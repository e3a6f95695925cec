package dev.soar.client;

import dev.soar.avro.Decision;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The arm to show: the service's decision, or the caller's fallback where none came. */
public final class Assignment {
  private final String arm;
  private final @Nullable Decision decision;
  private final @Nullable Throwable failure;

  Assignment(String arm, @Nullable Decision decision, @Nullable Throwable failure) {
    this.arm = arm;
    this.decision = decision;
    this.failure = failure;
  }

  public String arm() {
    return arm;
  }

  /** The decision, which is empty for a fallback. Keep its id to reward it from elsewhere. */
  public Optional<Decision> decision() {
    return Optional.ofNullable(decision);
  }

  /** Why this is a fallback: a timeout, the service's refusal, or a failure of Kafka's. */
  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public String toString() {
    return arm
        + (decision == null
            ? " (fallback: " + failure + ")"
            : " (" + decision.getDecisionId() + ")");
  }
}
