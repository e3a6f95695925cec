package dev.soar.serde.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Presentation;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.SentContext;
import dev.soar.model.internal.Features;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns contexts and arms' features from JSON text and back. No message quotes them. */
public final class ContextJson {
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build());

  private ContextJson() {}

  public static SentContext read(@Nullable String text) {
    if (text == null || text.isEmpty()) {
      return SentContext.NONE;
    }
    Map<?, ?> object = parse(text);
    return object == null
        ? SentContext.invalid("context must be a JSON object, such as {\"device\": \"phone\"}")
        : SentContext.of(object);
  }

  static Map<String, Features> byArm(Map<String, String> texts) {
    Map<String, Features> features = new HashMap<>();
    texts.forEach(
        (arm, text) -> {
          Map<?, ?> object = parse(text);
          if (object == null) {
            throw new Refusal(
                Refusal.Kind.INVALID,
                "the features of arm %s must be a JSON object".formatted(Names.quote(arm)));
          }
          features.put(arm, Presentation.featuresOf(arm, object));
        });
    return features;
  }

  /** Null for an empty context. */
  public static @Nullable String write(Features context) {
    try {
      return context.isEmpty() ? null : JSON.writeValueAsString(context.toMap());
    } catch (JsonProcessingException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private static @Nullable Map<?, ?> parse(String text) {
    try {
      return JSON.readValue(text, Object.class) instanceof Map<?, ?> object ? object : null;
    } catch (JsonProcessingException broken) {
      return null;
    }
  }
}
