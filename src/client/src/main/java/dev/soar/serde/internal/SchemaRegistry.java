package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.serde.internal.RegistryHttp.Answer;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.jspecify.annotations.Nullable;

/**
 * A client of Confluent's registry API. It throws a {@link Refusal} where the record is at fault,
 * and a {@link RegistryUnavailableException} in every case of doubt, since that loses nothing.
 */
public final class SchemaRegistry {
  private static final int NO_SUCH_SCHEMA = 40403;
  private static final int MAX_REFERENCES = 200;

  /** How many subjects are tried in search of a schema that may be read. */
  private static final int SAMPLED_SUBJECTS = 10;

  private final RegistryConfig config;
  private final RegistryHttp http;
  private volatile @Nullable Object lastReadId;

  record Registered(int id, Schema schema) {}

  public SchemaRegistry(RegistryConfig config) {
    this.config = config;
    http = new RegistryHttp(config);
  }

  /** Checks that the URL leads to a registry which accepts our credentials. */
  public void ping() {
    Answer answer = http.call("/subjects", null);
    if (!answer.ok() || !answer.body().isArray()) {
      throw new RegistryUnavailableException(
          "%s does not answer as a schema registry (GET /subjects gave %d): check its path"
              .formatted(RegistryConfig.shown(config.urls().get(0)), answer.status()));
    }
  }

  /** Registers or finds the schema that would be written to this topic, and returns its id. */
  public int idFor(String topic, Schema ours) {
    return schemaToWrite(topic, ours).id();
  }

  Schema writerSchema(Object id) {
    Schema schema = parse(fetch(pathOf(id), "schema id " + id), "schema id " + id);
    lastReadId = id;
    return schema;
  }

  /**
   * As {@link #writerSchema}, but a schema that is forbidden while others are not is the record's
   * fault. Any producer could otherwise stop a partition for good.
   */
  Schema inputSchema(Object id) {
    try {
      return writerSchema(id);
    } catch (RegistryUnavailableException first) {
      if (!first.isForbidden() || !servesOthersThan(id)) {
        throw first;
      }
    }
    try {
      // The registry may have begun to accept our credentials between the two calls.
      return writerSchema(id);
    } catch (RegistryUnavailableException again) {
      if (!again.isForbidden() || !servesOthersThan(id)) {
        throw again;
      }
      throw new Refusal(
          Kind.UNKNOWN_SCHEMA,
          ("the schema registry answers 403 for schema id %s, and serves other schemas: let this"
                  + " user read its subject, and any that it refers to")
              .formatted(id));
    }
  }

  Registered schemaToWrite(String topic, Schema ours) {
    String subject = config.subject(topic, ours);
    String path = "/subjects/" + encode(subject);
    String query = "?normalize=" + config.getBoolean(RegistryConfig.NORMALIZE);
    int fixedId = config.getInt(RegistryConfig.USE_ID);
    try {
      if (config.autoRegisters()) {
        Answer answer = post(path + "/versions" + query, ours);
        return idIn(answer, ours)
            .orElseThrow(() -> unfit("would not register subject " + subject, answer));
      }
      if (fixedId >= 0) {
        return new Registered(fixedId, writerSchema(fixedId));
      }
      if (config.getBoolean(RegistryConfig.USE_LATEST)) {
        JsonNode latest = fetch(path + "/versions/latest", "subject " + subject);
        return new Registered(latest.path("id").asInt(), parse(latest, "subject " + subject));
      }
      Answer answer = post(path + query, ours);
      String need =
          "needs schemas/%s.avsc registered under subject %s, since %s is false"
              .formatted(ours.getName(), subject, RegistryConfig.AUTO_REGISTER);
      return idIn(answer, ours)
          .or(() -> sameLayout(path, ours))
          .orElseThrow(() -> unfit(need, answer));
    } catch (Refusal missing) {
      throw new RegistryUnavailableException(String.valueOf(missing.getMessage()));
    }
  }

  /**
   * A list of subjects proves nothing, since a registry gives a user with no rights an empty one.
   * It takes another schema read by its id or, where there is no other, one read by its subject.
   */
  private boolean servesOthersThan(Object id) {
    Object readBefore = lastReadId;
    if (readBefore != null && !readBefore.equals(id) && holdsSchema(pathOf(readBefore))) {
      return true;
    }
    JsonNode subjects = bodyIfAllowed("/subjects");
    boolean readBySubject = false;
    boolean otherIdRefused = false;
    for (int index = 0; index < Math.min(subjects.size(), SAMPLED_SUBJECTS); index++) {
      String subject = encode(subjects.path(index).asText());
      JsonNode latest = bodyIfAllowed("/subjects/" + subject + "/versions/latest").path("id");
      readBySubject |= latest.isInt();
      if (latest.isInt() && !id.equals(latest.intValue())) {
        if (holdsSchema(pathOf(latest.intValue()))) {
          return true;
        }
        otherIdRefused = true;
      }
    }
    return readBySubject && !otherIdRefused;
  }

  private boolean holdsSchema(String path) {
    return bodyIfAllowed(path).path("schema").isTextual();
  }

  private JsonNode bodyIfAllowed(String path) {
    try {
      Answer answer = http.call(path, null);
      return answer.ok() ? answer.body() : MissingNode.getInstance();
    } catch (RegistryUnavailableException failed) {
      if (failed.isForbidden()) {
        return MissingNode.getInstance();
      }
      throw failed;
    }
  }

  private static String pathOf(Object id) {
    return (id instanceof Integer ? "/schemas/ids/" : "/schemas/guids/") + id;
  }

  private Answer post(String path, Schema ours) {
    String text = ours.toString();
    if (config.getBoolean(RegistryConfig.REMOVE_JAVA_PROPERTIES)) {
      text =
          text.replace("{\"type\":\"string\",\"avro.java.string\":\"String\"}", "\"string\"")
              .replace(",\"avro.java.string\":\"String\"", "");
    }
    return http.call(path, JsonNodeFactory.instance.objectNode().put("schema", text));
  }

  private static Optional<Registered> idIn(Answer answer, Schema ours) {
    return answer.ok() && answer.body().path("id").isInt()
        ? Optional.of(new Registered(answer.body().path("id").asInt(), ours))
        : Optional.empty();
  }

  /** Apicurio finds a schema only by its exact text, so look for one that has the same bytes. */
  private Optional<Registered> sameLayout(String subjectPath, Schema ours) {
    Answer versions = http.call(subjectPath + "/versions", null);
    String layout = SchemaNormalization.toParsingForm(ours);
    for (int index = versions.ok() ? versions.body().size() - 1 : -1; index >= 0; index--) {
      String path = subjectPath + "/versions/" + versions.body().path(index).asInt();
      JsonNode found = fetch(path, path);
      if (SchemaNormalization.toParsingForm(parse(found, path)).equals(layout)) {
        return Optional.of(new Registered(found.path("id").asInt(), ours));
      }
    }
    return Optional.empty();
  }

  private static RegistryUnavailableException unfit(String fault, Answer answer) {
    return new RegistryUnavailableException(
        "the schema registry " + fault + " (it answered " + answer.describe() + ")");
  }

  private JsonNode fetch(String path, String what) {
    Answer answer = http.call(path, null);
    if (answer.ok() && answer.body().path("schema").isTextual()) {
      return answer.body();
    }
    if (answer.ok()) {
      throw new RegistryUnavailableException("the answer for " + what + " is not a registry's");
    }
    if (answer.body().path("error_code").asInt() != NO_SUCH_SCHEMA) {
      // A proxy or a wrong path also answers 404, and must not condemn good records.
      ping();
      Answer again = http.call(path, null);
      if (again.ok()) {
        throw new RegistryUnavailableException("the schema registry is just coming back");
      }
    }
    throw new Refusal(Kind.UNKNOWN_SCHEMA, "the schema registry has no " + what);
  }

  private Schema parse(JsonNode found, String what) {
    Schema.Parser parser =
        new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
    return parse(found, what, parser, new HashSet<>());
  }

  private Schema parse(JsonNode found, String what, Schema.Parser parser, Set<String> fetched) {
    String type = found.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      throw new Refusal(Kind.UNKNOWN_SCHEMA, what + " is " + type + ": send Avro or plain JSON");
    }
    for (JsonNode reference : found.path("references")) {
      String subject = reference.path("subject").asText();
      String version = reference.path("version").asText();
      if (fetched.size() >= MAX_REFERENCES) {
        throw new Refusal(Kind.LIMIT, what + " has more than " + MAX_REFERENCES + " references");
      }
      if (fetched.add(reference.path("name").asText())) {
        String referred = "version " + version + " of subject " + subject;
        String path = "/subjects/" + encode(subject) + "/versions/" + encode(version);
        parse(fetch(path + "?deleted=true", referred), referred, parser, fetched);
      }
    }
    try {
      return parser.parse(found.path("schema").asText());
    } catch (RuntimeException invalid) {
      throw new Refusal(Kind.UNKNOWN_SCHEMA, what + " is not valid Avro: " + invalid.getMessage());
    }
  }

  private static String encode(String segment) {
    return URLEncoder.encode(segment, StandardCharsets.UTF_8).replace("+", "%20");
  }
}
