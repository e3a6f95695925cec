package dev.soar.streams.internal;

import org.jspecify.annotations.Nullable;

/** The result of one of the {@link Doctor}'s checks, with what to do where it is not well. */
public record Finding(Level level, String subject, String message, @Nullable String fix) {

  /** Whether the service would run: soundly, at a risk, or not. */
  public enum Level {
    OK,
    WARN,
    FAIL
  }

  static Finding ok(String subject, String message) {
    return new Finding(Level.OK, subject, message, null);
  }

  static Finding warn(String subject, String message, String fix) {
    return new Finding(Level.WARN, subject, message, fix);
  }

  static Finding fail(String subject, @Nullable String message, String fix) {
    return new Finding(Level.FAIL, subject, String.valueOf(message), fix);
  }
}
