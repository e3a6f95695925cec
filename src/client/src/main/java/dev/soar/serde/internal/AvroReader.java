package dev.soar.serde.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecord;

/** Reads Avro bodies into one record class, resolving each writer's schema against ours. */
final class AvroReader<T extends SpecificRecord> {
  private static final int MAX_CACHED_IDS = 10_000;

  /** An unknown id may be registered later, so it is asked about again after this long. */
  private static final Duration REMEMBER_UNKNOWN = Duration.ofSeconds(5);

  private final Class<T> type;
  private final SchemaRegistry registry;
  private final Map<Object, Resolved<T>> known = new ConcurrentHashMap<>();
  private final Map<Object, Unknown> unknown = new ConcurrentHashMap<>();

  AvroReader(Class<T> type, SchemaRegistry registry) {
    this.type = type;
    this.registry = registry;
  }

  T read(Framing framing, byte[] value) {
    Resolved<T> resolved = known.get(framing.schemaId());
    return (resolved == null ? fetch(framing.schemaId()) : resolved)
        .read(value, framing.bodyStart());
  }

  private Resolved<T> fetch(Object id) {
    Unknown before = unknown.get(id);
    if (before != null && System.nanoTime() - before.askedAt < REMEMBER_UNKNOWN.toNanos()) {
      throw before.refusal;
    }
    try {
      // An output has no rejects topic, so its reader waits until it is allowed the schema.
      Schema writer =
          RecordModel.isInput(type) ? registry.inputSchema(id) : registry.writerSchema(id);
      return remember(known, id, Resolved.of(writer, type));
    } catch (Refusal refusal) {
      throw remember(unknown, id, new Unknown(refusal, System.nanoTime())).refusal;
    }
  }

  private static <V> V remember(Map<Object, V> cache, Object id, V value) {
    if (cache.size() >= MAX_CACHED_IDS) {
      cache.clear();
    }
    cache.put(id, value);
    return value;
  }

  private record Unknown(Refusal refusal, long askedAt) {}

  /** One writer's schema, matched to ours. */
  record Resolved<T extends SpecificRecord>(Schema writer, Class<T> type, DatumReader<T> reader) {
    static <T extends SpecificRecord> Resolved<T> of(Schema writer, Class<T> type) {
      return new Resolved<>(
          writer,
          type,
          new SpecificDatumReader<>(
              withoutOwnFields(writer, RecordModel.schemaOf(type)),
              RecordModel.schemaOf(type),
              new RecordModel()));
    }

    /**
     * Renames each field that has one of our later names and another type, so that it is passed
     * over.
     */
    private static Schema withoutOwnFields(Schema writer, Schema ours) {
      Predicate<Schema.Field> own =
          field -> {
            Schema.Field same = ours.getField(field.name());
            return same != null
                && RecordModel.mayBeOwn(same)
                && !SchemaCompatibility.checkReaderWriterCompatibility(
                        same.schema(), field.schema())
                    .getResult()
                    .getIncompatibilities()
                    .isEmpty();
          };
      if (writer.getType() != Schema.Type.RECORD || writer.getFields().stream().noneMatch(own)) {
        return writer;
      }
      return Schema.createRecord(
          writer.getName(),
          null,
          writer.getNamespace(),
          false,
          writer.getFields().stream()
              .map(
                  field ->
                      new Schema.Field(
                          own.test(field) ? field.name() + "__own" : field.name(), field.schema()))
              .toList());
    }

    T read(byte[] value, int start) {
      AvroBounds.check(writer, value, start);
      try {
        return reader.read(
            null, DecoderFactory.get().binaryDecoder(value, start, value.length - start, null));
      } catch (IOException | RuntimeException misfit) {
        throw new Refusal(
            Kind.INVALID,
            "a value written as %s cannot be read as a %s: %s"
                .formatted(writer.getFullName(), type.getSimpleName(), misfit.getMessage()));
      }
    }
  }
}
