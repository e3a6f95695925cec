package dev.soar.bandit;

import dev.soar.experiment.internal.Member;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which arm to try, and which source to ask. */
public final class Decision {
  private final dev.soar.experiment.internal.Decision made;
  private final @Nullable String payload;

  Decision(dev.soar.experiment.internal.Decision made, @Nullable String payload) {
    this.payload = payload;
    this.made = made;
  }

  /** What its reward must name. */
  public String id() {
    return made.id();
  }

  public String arm() {
    return made.arm().name();
  }

  /** With {@link Settings#slate}, the ranked list, which starts with {@link #arm}. Else empty. */
  public List<String> slate() {
    return made.details().slate().stream().map(entry -> entry.arm().name()).toList();
  }

  /** For each arm of the list, the chance that it had of its place, given the arms above. */
  public List<Double> slateProbabilities() {
    return made.details().slate().stream().map(entry -> entry.place().probability()).toList();
  }

  /** With {@link Settings#comparison}, the arm to show second. Else null. */
  public @Nullable String against() {
    Member against = made.details().against();
    return against == null ? null : against.name();
  }

  public String source() {
    return made.source().name();
  }

  /** The chance that this arm had of being chosen. */
  public double probability() {
    return made.probability();
  }

  /** One word, such as {@code explore} or {@code sticky}. */
  public String reason() {
    return made.reason();
  }

  /** When it stops waiting for its reward. */
  public Instant expiresAt() {
    return Instant.ofEpochMilli(made.expiresAt());
  }

  /** Its arm's payload, if it has one. */
  public @Nullable String payload() {
    return payload;
  }

  @Override
  public String toString() {
    return "%s from %s (%s)".formatted(arm(), source(), id());
  }
}
