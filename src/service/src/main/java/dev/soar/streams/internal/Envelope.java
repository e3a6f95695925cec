package dev.soar.streams.internal;

import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.EventCodec;
import dev.soar.experiment.internal.Refusal;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * A record of the inbox: an input after decoding, in a form that needs no registry.
 *
 * <pre>
 * decoded = Origin, true, as EventCodec
 * refused = Origin, false, kind string, message string, experiment string?, requestId string?
 * </pre>
 */
sealed interface Envelope {
  Origin origin();

  /** A valid input. */
  record Decoded(Origin origin, Event event) implements Envelope {
    Refused refused(Refusal why) {
      String requestId = event instanceof Event.Request request ? request.requestId() : null;
      return new Refused(origin, why, event.experiment(), requestId);
    }
  }

  /** An input on its way to the rejects topic. */
  record Refused(
      Origin origin, Refusal why, @Nullable String experiment, @Nullable String requestId)
      implements Envelope {}

  default byte[] toBytes(ByteWriter out) {
    origin().write(out);
    out.writeBoolean(this instanceof Decoded);
    if (this instanceof Decoded decoded) {
      EventCodec.write(decoded.event, out);
    } else if (this instanceof Refused refused) {
      out.writeString(refused.why.kind().name());
      out.writeString(String.valueOf(refused.why.getMessage()));
      out.writeOptionalString(refused.experiment);
      out.writeOptionalString(refused.requestId);
    }
    return out.finish();
  }

  static Envelope fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    Origin origin = Origin.read(in);
    return in.readBoolean()
        ? new Decoded(origin, EventCodec.read(in))
        : new Refused(
            origin,
            new Refusal(Refusal.Kind.valueOf(in.readString()), in.readString()),
            in.readOptionalString(),
            in.readOptionalString());
  }
}
