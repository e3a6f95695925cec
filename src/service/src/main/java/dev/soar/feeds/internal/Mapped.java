package dev.soar.feeds.internal;

import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Refusal;
import org.apache.avro.specific.SpecificRecord;

/** What a feed makes of a record, or of one element of it. */
public sealed interface Mapped {
  /** A valid reward, request or exposure. */
  record Made(SpecificRecord record, Event event) implements Mapped {}

  /** Nothing, and rightly so. */
  record LeftOut(String why) implements Mapped {}

  /** Nothing, because it could not be mapped. The message names the feed. */
  record Failed(Refusal why) implements Mapped {}
}
