package dev.soar.streams.internal;

import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Refusal;
import dev.soar.feeds.internal.Mapped;

/**
 * Hears what the stream threads do, for metrics. Work that is aborted and redone is heard twice.
 */
public interface Observer {
  Observer NONE = new Observer() {};

  default void decided() {}

  default void settled(Outcome outcome) {}

  default void rejected(Refusal.Kind cause) {}

  default void fed(String feed, Mapped result) {}

  default void quarantined(int sources) {}

  /** An experiment had to be loaded from the store. */
  default void missedCache() {}
}
