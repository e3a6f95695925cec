package dev.soar.local.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** The embedded registry's schemas, in one JSON file. Callers take turns. */
final class SchemaLog {
  private static final int FORMAT_VERSION = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path file;
  private final List<Version> versions = new ArrayList<>();

  /** One version of a subject, with the names that the REST API gives its fields. */
  record Version(
      String subject,
      int version,
      int id,
      String guid,
      String schema,
      List<Reference> references) {}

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
      if (format != FORMAT_VERSION) {
        throw new IOException(
            "%s has format version %d, and this release of SOAR reads version %d"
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

  Version lookUp(String subject, String schema, List<Reference> references) {
    String text = parse(schema, references).toString();
    return same(versionsOf(subject), text)
        .orElseThrow(() -> new Refused(40403, "Schema not found"));
  }

  /** Adds a version that can read the subject's latest, as Confluent's default rule demands. */
  Version register(String subject, String schema, List<Reference> references) throws IOException {
    Schema parsed = parse(schema, references);
    List<Version> earlier = versions.stream().filter(it -> it.subject.equals(subject)).toList();
    Optional<Version> known = same(earlier, parsed.toString());
    if (known.isPresent()) {
      return known.get();
    }
    if (!earlier.isEmpty()) {
      Version latest = earlier.get(earlier.size() - 1);
      var faults =
          SchemaCompatibility.checkReaderWriterCompatibility(
                  parsed, parse(latest.schema, latest.references))
              .getResult()
              .getIncompatibilities();
      if (!faults.isEmpty()) {
        throw new Refused(409, "The schema cannot read the subject's latest: " + faults.get(0));
      }
    }
    int nextId = versions.stream().mapToInt(Version::id).max().orElse(0) + 1;
    int id = same(versions, parsed.toString()).map(Version::id).orElse(nextId);
    String guid =
        UUID.nameUUIDFromBytes(parsed.toString().getBytes(StandardCharsets.UTF_8)).toString();
    Version added = new Version(subject, earlier.size() + 1, id, guid, schema, references);
    List<Version> all = new ArrayList<>(versions);
    all.add(added);
    Path next = file.resolveSibling(file.getFileName() + ".next");
    Files.write(next, JSON.writeValueAsBytes(new Saved(FORMAT_VERSION, all)));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    versions.add(added);
    return added;
  }

  private Optional<Version> same(List<Version> among, String text) {
    return among.stream()
        .filter(it -> parse(it.schema, it.references).toString().equals(text))
        .findFirst();
  }

  private Schema parse(String schema, List<Reference> references) {
    try {
      Schema.Parser parser = new Schema.Parser();
      addAll(references, parser);
      return parser.parse(schema);
    } catch (RuntimeException invalid) {
      throw new Refused(42201, "Invalid schema: " + invalid.getMessage());
    }
  }

  private void addAll(List<Reference> references, Schema.Parser parser) {
    for (Reference reference : references) {
      if (!parser.getTypes().containsKey(reference.name)) {
        Version referred = version(reference.subject, "" + reference.version);
        addAll(referred.references, parser);
        parser.parse(referred.schema);
      }
    }
  }
}
