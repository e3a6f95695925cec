package dev.soar.experiment.internal;

import dev.soar.model.internal.Features;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a request or a reward had under the key {@code context}. It may be a field of the sender's
 * own, so a fault in it counts only once a contextual experiment asks for it.
 *
 * @param fault why it is no context, or null
 */
public record SentContext(Features features, @Nullable String fault, boolean tooLarge) {
  public static final SentContext NONE = new SentContext(Features.NONE, null, false);

  public static SentContext of(Map<?, ?> object) {
    try {
      return new SentContext(Features.of(object), null, false);
    } catch (Features.TooLarge limit) {
      return new SentContext(Features.NONE, "the context " + limit.getMessage(), true);
    }
  }

  public static SentContext invalid(String fault) {
    return new SentContext(Features.NONE, fault, false);
  }

  /** The context, or a refusal. */
  public Features checked() {
    if (fault != null) {
      throw new Refusal(tooLarge ? Refusal.Kind.LIMIT : Refusal.Kind.INVALID, fault);
    }
    return features;
  }

  /** The same where the experiment is contextual, and else nothing. */
  Features readBy(Definition definition) {
    return definition.strategy().contextual() ? checked() : Features.NONE;
  }

  /** Stored in a section, as its components in order, unless there is none. */
  void write(ByteWriter value) {
    if (!equals(NONE)) {
      value.writeSection(
          Section.CONTEXT,
          out -> {
            features.write(out);
            out.writeOptionalString(fault);
            out.writeBoolean(tooLarge);
          });
    }
  }

  static SentContext read(ByteReader value) {
    ByteReader in = value.readSection(Section.CONTEXT);
    return in == null
        ? NONE
        : new SentContext(Features.read(in), in.readOptionalString(), in.readBoolean());
  }
}
