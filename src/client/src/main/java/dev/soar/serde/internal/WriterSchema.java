package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.experiment.internal.Refusal;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** The schema that a framed value was written with, in any of the registry's three formats. */
interface WriterSchema {
  JsonNode read(byte[] value, int start);

  /**
   * A schema and those that it refers to, each after any that it needs, under the names that they
   * are imported by.
   */
  static WriterSchema parse(String type, String what, Map<String, String> references, String text) {
    try {
      return switch (type) {
        case "AVRO" -> avro(references.values(), text);
        case "JSON" -> new Json();
        case "PROTOBUF" -> ProtobufSchema.parse(references, text);
        default -> throw new IllegalArgumentException("only AVRO, JSON and PROTOBUF are read");
      };
    } catch (RuntimeException invalid) {
      throw new Refusal(
          Refusal.Kind.UNKNOWN_SCHEMA,
          "%s is not a valid %s schema: %s".formatted(what, type, invalid.getMessage()));
    } catch (NoClassDefFoundError lacking) {
      throw new Refusal(
          Refusal.Kind.UNKNOWN_SCHEMA,
          what + " is Protobuf, which needs protobuf-java and wire-schema-jvm on the class path");
    }
  }

  private static Avro avro(Collection<String> references, String text) {
    Schema.Parser parser =
        new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
    references.forEach(parser::parse);
    return new Avro(parser.parse(text));
  }

  record Avro(Schema schema) implements WriterSchema {
    @Override
    public JsonNode read(byte[] value, int start) {
      return AvroTree.read(schema, value, start);
    }
  }

  /** Its producer has checked the value against the schema, and reading needs none. */
  record Json() implements WriterSchema {
    @Override
    public JsonNode read(byte[] value, int start) {
      return JsonReader.parse(Arrays.copyOfRange(value, start, value.length));
    }
  }
}
