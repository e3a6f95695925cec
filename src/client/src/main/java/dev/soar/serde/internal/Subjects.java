package dev.soar.serde.internal;

import dev.soar.serde.internal.Transport.Answer;
import java.util.Locale;
import java.util.Objects;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Names the subject of a topic's schemas, by the strategy in the settings. */
record Subjects(RegistryConfig config, RegistryHttp http) {
  String toWrite(String topic, Schema schema) {
    String associated = associated(topic, "value");
    return associated != null
        ? associated
        : switch (strategy()) {
          case "RECORD", "RecordNameStrategy" -> schema.getFullName();
          case "TOPIC_RECORD", "TopicRecordNameStrategy" -> topic + "-" + schema.getFullName();
          case "NONE" ->
              throw new RegistryUnavailableException(
                  "the schema registry associates no subject with topic " + topic);
          default -> topic + "-value";
        };
  }

  /**
   * Ids are numbered within each context, and the registry finds the context by the subject. One
   * that does not have the id leads to the default context, so the topic's own name is always worth
   * sending.
   *
   * @param part {@code key} or {@code value}
   */
  String toRead(String topic, String part) {
    return Objects.requireNonNullElse(associated(topic, part), topic + "-" + part);
  }

  /** A reference is in the context of the schema that makes it, unless it names another. */
  static String qualified(String subject, String parent) {
    int end = parent.startsWith(":.") ? parent.indexOf(':', 1) : -1;
    return end < 0 || subject.startsWith(":.") ? subject : parent.substring(0, end + 1) + subject;
  }

  private String strategy() {
    String name = config.choice(RegistryConfig.SUBJECT_STRATEGY);
    return name.equals(RegistryConfig.ASSOCIATED)
        ? config.getString(RegistryConfig.FALLBACK_STRATEGY).toUpperCase(Locale.ROOT)
        : name;
  }

  /** A registry that has no associations answers 404. */
  private @Nullable String associated(String topic, String part) {
    if (!config.choice(RegistryConfig.SUBJECT_STRATEGY).equals(RegistryConfig.ASSOCIATED)) {
      return null;
    }
    String cluster = Objects.requireNonNullElse(config.getString(RegistryConfig.CLUSTER_ID), "-");
    Answer answer =
        http.call(
            "/associations/resources/%s/%s?resourceType=topic&associationType=%s"
                .formatted(RegistryHttp.encode(cluster), RegistryHttp.encode(topic), part),
            null);
    if (answer.ok() && answer.body().size() > 1) {
      throw new RegistryUnavailableException(
          "the schema registry associates several subjects with topic %s: set %s"
              .formatted(topic, RegistryConfig.CLUSTER_ID));
    }
    return answer.ok() ? answer.body().path(0).path("subject").textValue() : null;
  }
}
