package dev.soar.serde.internal;

import static dev.soar.serde.internal.RegistryHttp.encode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.serde.internal.Transport.Answer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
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
  private final Subjects subjects;
  private volatile @Nullable Object lastReadId;

  /**
   * The schema to write with.
   *
   * @param earlier whether it is an earlier release's, because ours is not registered
   */
  record Registered(int id, Schema schema, boolean earlier) {
    Registered(int id, Schema schema) {
      this(id, schema, false);
    }
  }

  /**
   * A schema's id, with what tells the registry its context.
   *
   * @param part {@code key} or {@code value}
   */
  record Wanted(Object id, String topic, String part) {}

  public SchemaRegistry(RegistryConfig config) {
    this.config = config;
    http = new RegistryHttp(config);
    subjects = new Subjects(config, http);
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

  /**
   * Registers an input's schema, for producers that write the latest. A subject that a producer's
   * own record has taken is left alone.
   */
  public void offer(String topic, Schema ours) {
    String path = "/subjects/" + encode(subjects.toWrite(topic, ours)) + "/versions";
    Answer latest = http.call(path + "/latest", null);
    if (!latest.ok() || isVersionOf(ours, latest.body())) {
      idFor(topic, ours);
    }
  }

  WriterSchema writerSchema(Wanted wanted) {
    String what = "schema id " + wanted.id;
    String query =
        wanted.id instanceof Integer
            ? "?subject=" + encode(subjects.toRead(wanted.topic, wanted.part))
            : "";
    JsonNode found = fetch(pathOf(wanted.id) + query, what);
    String subject = found.path("subject").asText();
    if (subject.isEmpty() && !found.path("references").isEmpty() && !query.isEmpty()) {
      // An older registry does not say in which context it found the id.
      subject =
          bodyIfAllowed(pathOf(wanted.id) + "/versions" + query).path(0).path("subject").asText();
    }
    WriterSchema schema = parse(found, subject, what);
    lastReadId = wanted.id;
    return schema;
  }

  /**
   * As {@link #writerSchema}, but a schema that is forbidden while others are not is the record's
   * fault. Any producer could otherwise stop a partition for good.
   */
  WriterSchema inputSchema(Wanted wanted) {
    Object id = wanted.id;
    try {
      return writerSchema(wanted);
    } catch (RegistryUnavailableException first) {
      if (!first.isForbidden() || !servesOthersThan(id)) {
        throw first;
      }
    }
    try {
      // The registry may have begun to accept our credentials between the two calls.
      return writerSchema(wanted);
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
    String subject = subjects.toWrite(topic, ours);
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
        return new Registered(fixedId, avro(writerSchema(new Wanted(fixedId, topic, "value"))));
      }
      if (config.getBoolean(RegistryConfig.USE_LATEST)) {
        JsonNode latest = fetch(path + "/versions/latest", "subject " + subject);
        return new Registered(
            latest.path("id").asInt(), avro(parse(latest, subject, "subject " + subject)));
      }
      Answer answer = post(path + query, ours);
      String need =
          "needs schemas/%s.avsc registered under subject %s, since %s is false"
              .formatted(ours.getName(), subject, RegistryConfig.AUTO_REGISTER);
      return idIn(answer, ours)
          .or(() -> nearestVersion(path, ours))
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
    JsonNode names = bodyIfAllowed("/subjects");
    boolean readBySubject = false;
    boolean otherIdRefused = false;
    for (int index = 0; index < Math.min(names.size(), SAMPLED_SUBJECTS); index++) {
      String subject = encode(names.path(index).asText());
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

  /**
   * Apicurio finds a schema only by its exact text, so this looks for one that has the same bytes.
   * Failing that, the newest of an earlier release will do, so that an upgrade need not wait for an
   * operator.
   */
  private Optional<Registered> nearestVersion(String subjectPath, Schema ours) {
    Answer versions = http.call(subjectPath + "/versions", null);
    String layout = SchemaNormalization.toParsingForm(ours);
    Registered earlier = null;
    for (int index = versions.ok() ? versions.body().size() - 1 : -1; index >= 0; index--) {
      String path = subjectPath + "/versions/" + versions.body().path(index).asInt();
      JsonNode found = fetch(path, path);
      if (!isVersionOf(ours, found)) {
        continue;
      }
      Schema theirs = avro(parse(found, found.path("subject").asText(), path));
      if (SchemaNormalization.toParsingForm(theirs).equals(layout)) {
        return Optional.of(new Registered(found.path("id").asInt(), ours));
      }
      if (earlier == null && canRead(ours, theirs) && canRead(theirs, ours)) {
        earlier = new Registered(found.path("id").asInt(), theirs, true);
      }
    }
    return Optional.ofNullable(earlier);
  }

  private boolean isVersionOf(Schema ours, JsonNode found) {
    return found.path("schemaType").asText("AVRO").equals("AVRO")
        && avro(parse(found, found.path("subject").asText(), "a subject's version"))
            .getFullName()
            .equals(ours.getFullName());
  }

  private static boolean canRead(Schema reader, Schema writer) {
    return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
        .getResult()
        .getIncompatibilities()
        .isEmpty();
  }

  private static Schema avro(WriterSchema schema) {
    if (schema instanceof WriterSchema.Avro avro) {
      return avro.schema();
    }
    throw new Refusal(Kind.UNKNOWN_SCHEMA, "the schema that is chosen for writing is not Avro");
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

  private WriterSchema parse(JsonNode found, String subject, String what) {
    Map<String, String> references = new LinkedHashMap<>();
    addReferences(found, subject, what, new HashSet<>(), references);
    return WriterSchema.parse(
        found.path("schemaType").asText("AVRO"), what, references, found.path("schema").asText());
  }

  private void addReferences(
      JsonNode found,
      String parent,
      String what,
      Set<String> begun,
      Map<String, String> references) {
    for (JsonNode reference :
        found.path("schemaType").asText().equals("JSON")
            ? MissingNode.getInstance()
            : found.path("references")) {
      String subject = Subjects.qualified(reference.path("subject").asText(), parent);
      String version = reference.path("version").asText();
      if (begun.size() >= MAX_REFERENCES) {
        throw new Refusal(Kind.LIMIT, what + " has more than " + MAX_REFERENCES + " references");
      }
      if (begun.add(reference.path("name").asText())) {
        JsonNode referred =
            fetch(
                "/subjects/" + encode(subject) + "/versions/" + encode(version) + "?deleted=true",
                "version " + version + " of subject " + subject);
        addReferences(referred, subject, what, begun, references);
        references.put(reference.path("name").asText(), referred.path("schema").asText());
      }
    }
  }
}
