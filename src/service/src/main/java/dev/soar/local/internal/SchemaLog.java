package dev.soar.local.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.serde.internal.ProtoText;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.jspecify.annotations.Nullable;

/** The embedded registry's schemas, in one JSON file. Callers take turns. */
final class SchemaLog {
  static final String AVRO = "AVRO";

  /** Format 1 has only Avro. A file stays in it until it holds anything else. */
  private static final int FORMAT_VERSION = 2;

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path file;
  private final List<Version> versions = new ArrayList<>();

  /**
   * One version of a subject, with the names that the REST API gives its fields. Avro has no type.
   */
  record Version(
      String subject,
      int version,
      int id,
      String guid,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String schemaType,
      String schema,
      List<Reference> references) {
    Text text() {
      return new Text(Objects.requireNonNullElse(schemaType, AVRO), schema, references);
    }

    /** As it is given for {@code format=serialized}. */
    Version serialized() {
      return "PROTOBUF".equals(schemaType)
          ? new Version(
              subject, version, id, guid, schemaType, ProtoText.serialized(schema), references)
          : this;
    }
  }

  /** A schema as it was sent. */
  record Text(String type, String schema, List<Reference> references) {}

  record Reference(String name, String subject, int version) {}

  private record Saved(int formatVersion, List<Version> versions) {}

  /** A request that the registry refuses, with Confluent's code for it. */
  static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1;
    final int code;

    Refused(int code, String message) {
      super(message);
      this.code = code;
    }
  }

  SchemaLog(Path file) throws IOException {
    this.file = file;
    if (Files.exists(file)) {
      JsonNode saved = JSON.readTree(file.toFile());
      int format = saved.path("formatVersion").asInt();
      if (format < 1 || format > FORMAT_VERSION) {
        throw new IOException(
            "%s has format version %d, and this release of SOAR reads up to version %d"
                .formatted(file, format, FORMAT_VERSION));
      }
      versions.addAll(JSON.treeToValue(saved, Saved.class).versions());
    }
  }

  List<String> subjects() {
    return versions.stream().map(Version::subject).distinct().toList();
  }

  List<Version> versionsOf(String subject) {
    List<Version> found = versions.stream().filter(it -> it.subject.equals(subject)).toList();
    if (found.isEmpty()) {
      throw new Refused(40401, "Subject '" + subject + "' not found.");
    }
    return found;
  }

  Version version(String subject, String version) {
    List<Version> all = versionsOf(subject);
    String wanted = version.equals("latest") || version.equals("-1") ? "" + all.size() : version;
    return all.stream()
        .filter(it -> wanted.equals("" + it.version))
        .findFirst()
        .orElseThrow(() -> new Refused(40402, "Version " + version + " not found."));
  }

  Version schema(Predicate<Version> wanted) {
    return versions.stream()
        .filter(wanted)
        .findFirst()
        .orElseThrow(() -> new Refused(40403, "Schema not found"));
  }

  /**
   * As Confluent's registry, it looks for the id under the subject in each context, and then in the
   * subject's own.
   */
  Version byId(String id, String subject) {
    List<Version> withId =
        versions.stream().filter(it -> id.equals(String.valueOf(it.id))).toList();
    return Stream.<Predicate<Version>>of(
            it -> it.subject.equals(subject),
            it -> it.subject.equals(contextOf(it.subject) + subject),
            it -> contextOf(it.subject).equals(contextOf(subject)))
        .flatMap(wanted -> withId.stream().filter(wanted))
        .findFirst()
        .orElseThrow(() -> new Refused(40403, "Schema not found"));
  }

  Version lookUp(String subject, Text text) {
    return same(versionsOf(subject), canonical(subject, text))
        .orElseThrow(() -> new Refused(40403, "Schema not found"));
  }

  /**
   * Adds a version. In Avro it must be able to read the subject's latest, as Confluent's default
   * rule demands.
   */
  Version register(String subject, Text text) throws IOException {
    String canonical = canonical(subject, text);
    List<Version> earlier = versions.stream().filter(it -> it.subject.equals(subject)).toList();
    Optional<Version> known = same(earlier, canonical);
    if (known.isPresent()) {
      return known.get();
    }
    if (!earlier.isEmpty()) {
      checkCompatible(subject, text, earlier.get(earlier.size() - 1).text());
    }
    List<Version> context =
        versions.stream().filter(it -> contextOf(it.subject).equals(contextOf(subject))).toList();
    int id =
        same(context, canonical)
            .map(Version::id)
            .orElse(context.stream().mapToInt(Version::id).max().orElse(0) + 1);
    String guid = UUID.nameUUIDFromBytes(canonical.getBytes(StandardCharsets.UTF_8)).toString();
    Version added =
        new Version(
            subject,
            earlier.size() + 1,
            id,
            guid,
            text.type.equals(AVRO) ? null : text.type,
            text.schema,
            text.references);
    List<Version> all = new ArrayList<>(versions);
    all.add(added);
    Path next = file.resolveSibling(file.getFileName() + ".next");
    Files.write(
        next,
        JSON.writeValueAsBytes(
            new Saved(
                all.stream().allMatch(it -> it.schemaType == null) ? 1 : FORMAT_VERSION, all)));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    versions.add(added);
    return added;
  }

  private void checkCompatible(String subject, Text text, Text latest) {
    String advice =
        ". For a record of your own, use another subject strategy, or a topic of your own with a feed";
    if (!text.type.equals(latest.type)) {
      throw new Refused(409, "The subject's latest schema is " + latest.type + advice);
    }
    if (text.type.equals(AVRO)) {
      var faults =
          SchemaCompatibility.checkReaderWriterCompatibility(
                  parse(subject, text), parse(subject, latest))
              .getResult()
              .getIncompatibilities();
      if (!faults.isEmpty()) {
        throw new Refused(
            409,
            "The schema cannot read the subject's latest: "
                + faults.get(0).getType()
                + ", "
                + faults.get(0).getMessage()
                + advice);
      }
    }
  }

  private Optional<Version> same(List<Version> among, String canonical) {
    return among.stream()
        .filter(it -> canonical(it.subject, it.text()).equals(canonical))
        .findFirst();
  }

  /** Text that two schemas share if they are the same. */
  private String canonical(String subject, Text text) {
    try {
      return switch (text.type) {
        case AVRO -> parse(subject, text).toString();
        case "JSON" -> "JSON " + JSON.readTree(text.schema) + text.references;
        case "PROTOBUF" -> "PROTOBUF " + ProtoText.serialized(text.schema) + text.references;
        default -> throw new IllegalArgumentException("its type must be AVRO, JSON or PROTOBUF");
      };
    } catch (IOException | RuntimeException invalid) {
      throw new Refused(42201, "Invalid schema: " + invalid.getMessage());
    }
  }

  /** Such as {@code :.lab:}, or empty for the default. */
  private static String contextOf(String subject) {
    return subject.startsWith(":.") ? subject.substring(0, subject.indexOf(':', 1) + 1) : "";
  }

  private Schema parse(String subject, Text text) {
    Schema.Parser parser = new Schema.Parser();
    addAll(subject, text.references, parser);
    return parser.parse(text.schema);
  }

  private void addAll(String parent, List<Reference> references, Schema.Parser parser) {
    for (Reference reference : references) {
      if (!parser.getTypes().containsKey(reference.name)) {
        Version referred =
            version(
                (contextOf(reference.subject).isEmpty() ? contextOf(parent) : "")
                    + reference.subject,
                "" + reference.version);
        addAll(referred.subject, referred.references, parser);
        parser.parse(referred.schema);
      }
    }
  }
}
