package dev.soar.streams.internal;

import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Refusal;

/**
 * Hears what the stream threads do, for metrics. Work that is aborted and redone is heard twice.
 */
public interface Observer {
  Observer NONE = new Observer() {};

  default void decided() {}

  default void settled(Outcome outcome) {}

  default void rejected(Refusal.Kind cause) {}

  default void quarantined(int sources) {}
}
