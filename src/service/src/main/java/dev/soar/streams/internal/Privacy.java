package dev.soar.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Refusal;
import dev.soar.topics.internal.BatchReceipt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an input's own bytes out of the rejects, where its experiment has {@code privateContext}.
 */
final class Privacy {
  private static final Pattern EXPERIMENT =
      Pattern.compile("\"experiment\"\\s*:\\s*\"([^\"\\\\]{1," + Limits.NAME_LENGTH + "})\"");

  /** How a parser's message shows the text at which it stopped. */
  private static final Pattern QUOTED_TEXT = Pattern.compile("(?<!\\w)'[^']*'");

  private final ExperimentCache cache;

  Privacy(ExperimentCache cache) {
    this.cache = cache;
  }

  /**
   * The experiment that a record with a context seems to be for, though it cannot be parsed. Its
   * reject then goes to the partition that knows whether contexts are private.
   */
  static @Nullable String ownerOfBroken(Origin origin) {
    String text = origin.value() == null ? "" : new String(origin.value(), UTF_8);
    Matcher experiment = EXPERIMENT.matcher(text);
    return text.contains("\"context\"") && experiment.find() ? experiment.group(1) : null;
  }

  /** The same for one that was parsed, and has a field missing or of the wrong type. */
  static @Nullable String ownerOf(JsonNode record) {
    String experiment = record.has("context") ? record.path("experiment").asText("") : "";
    return !experiment.isEmpty() && experiment.length() <= Limits.NAME_LENGTH ? experiment : null;
  }

  static Envelope.Refused protect(Envelope.Refused input, CachedExperiment cached) {
    return isPrivate(cached) ? withoutContent(input) : input;
  }

  Envelope.Refused protect(Envelope.Refused input) {
    return isPrivate(input.experiment()) ? withoutContent(input) : input;
  }

  /** For an event that is to wait, since its experiment may be gone by the time it is rejected. */
  Envelope.Decoded protect(Envelope.Decoded input) {
    return !BatchReceipt.isAskedBy(input.origin().key()) && isPrivate(input.event().experiment())
        ? new Envelope.Decoded(input.origin().withoutContent(), input.event())
        : input;
  }

  private boolean isPrivate(@Nullable String id) {
    try {
      CachedExperiment cached = id == null ? null : cache.find(id);
      return cached != null && isPrivate(cached);
    } catch (KafkaException notTheExperimentsFault) {
      throw notTheExperimentsFault;
    } catch (RuntimeException | StackOverflowError unreadable) {
      // It may be. The reject still says where the record is on its own topic.
      return true;
    }
  }

  private static boolean isPrivate(CachedExperiment cached) {
    return cached.experiment.definition().presentation().privateContext();
  }

  private static Envelope.Refused withoutContent(Envelope.Refused input) {
    Refusal why = input.why();
    if (why.kind() == Refusal.Kind.MALFORMED) {
      why =
          new Refusal(
              why.kind(),
              QUOTED_TEXT.matcher(String.valueOf(why.getMessage())).replaceAll("(private)"));
    }
    return new Envelope.Refused(
        input.origin().withoutContent(), why, input.experiment(), input.requestId());
  }
}
