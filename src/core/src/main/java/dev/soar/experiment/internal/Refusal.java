package dev.soar.experiment.internal;

import java.util.Locale;
import java.util.function.Supplier;

/** Input that cannot be applied. The message says what was wrong and what would be right. */
public final class Refusal extends IllegalArgumentException {
  private static final long serialVersionUID = 1;
  private static final int MAX_LENGTH = 4_000;

  /** The kinds of refusal. Their labels are part of the contract of the rejects topic. */
  public enum Kind {
    MALFORMED,
    UNKNOWN_SCHEMA,
    INVALID,
    LIMIT,
    UNKNOWN_EXPERIMENT,
    UNKNOWN_ARM,
    UNKNOWN_SOURCE,
    UNKNOWN_DECISION,
    DUPLICATE,
    EXPIRED,
    MISMATCH,
    OUT_OF_RANGE,
    NOT_DECIDING,
    /** The input met a fault in SOAR itself. It is never written to the inbox. */
    FAILED;

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final Kind kind;

  public Refusal(Kind kind, String message) {
    // A message may quote a library's, which may quote the whole input.
    super(message.length() <= MAX_LENGTH ? message : message.substring(0, MAX_LENGTH) + "...");
    this.kind = kind;
  }

  /** Treats a constructor's complaint about a value as a refusal of the input that held it. */
  public static Refusal of(IllegalArgumentException complaint) {
    return complaint instanceof Refusal refusal
        ? refusal
        : new Refusal(Kind.INVALID, String.valueOf(complaint.getMessage()));
  }

  /** Refuses input as invalid, unless the condition holds. */
  public static void unless(boolean holds, Supplier<String> otherwise) {
    if (!holds) {
      throw new Refusal(Kind.INVALID, otherwise.get());
    }
  }

  public Kind kind() {
    return kind;
  }

  /** Bad input is routine, and a stack trace would cost more than the refusal. */
  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
