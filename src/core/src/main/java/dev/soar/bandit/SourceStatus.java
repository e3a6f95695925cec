package dev.soar.bandit;

import dev.soar.policy.internal.Estimates;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What is known of one source. A figure that no reading supports yet is null. */
public final class SourceStatus {
  private final String id;
  private final Estimates.Source source;

  SourceStatus(String id, Estimates.Source source) {
    this.id = id;
    this.source = source;
  }

  public String id() {
    return id;
  }

  /** Its readings. */
  public long count() {
    return source.count();
  }

  /** The decisions that went to it. */
  public long asked() {
    return source.asked();
  }

  /** The variance of its noise. */
  public @Nullable Double variance() {
    return source.variance();
  }

  /** How much higher it reads than the reference, or else than the sources do on average. */
  public @Nullable Double offset() {
    return source.offset();
  }

  /** {@code active}, {@code silent} or {@code quarantined}. */
  public String state() {
    return source.state().name().toLowerCase(Locale.ROOT);
  }

  /** How far it moves when the other sources move by 1. */
  public @Nullable Double gain() {
    return source.gain();
  }

  /** Words for what is wrong with it, such as {@code unresponsive}. */
  public List<String> flags() {
    return source.flags();
  }

  /** What is amiss with it, if anything, as a phrase for people. */
  public @Nullable String reason() {
    return source.reason();
  }

  @Override
  public String toString() {
    return "%s: %s, variance %s, offset %s".formatted(id, state(), variance(), offset());
  }
}
