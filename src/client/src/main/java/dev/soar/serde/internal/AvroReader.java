package dev.soar.serde.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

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

  Content<T> read(Framing framing, byte[] value) {
    return resolved(framing).read(value, framing.bodyStart());
  }

  Content.Trees<T> readTrees(Framing framing, byte[] value) {
    return resolved(framing).readTrees(value, framing.bodyStart());
  }

  private Resolved<T> resolved(Framing framing) {
    Resolved<T> resolved = known.get(framing.schemaId());
    return resolved == null ? fetch(framing.schemaId()) : resolved;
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

  /**
   * One writer's schema, matched to ours.
   *
   * @param direct null unless Avro's own resolution, which is faster, reads it by the same rules
   */
  record Resolved<T extends SpecificRecord>(
      Schema writer, Class<T> type, @Nullable DatumReader<T> direct) {
    static <T extends SpecificRecord> Resolved<T> of(Schema writer, Class<T> type) {
      Schema ours = RecordModel.schemaOf(type);
      return new Resolved<>(
          writer,
          type,
          RecordModel.isInput(type) && !isPlain(writer, ours)
              ? null
              : new SpecificDatumReader<>(writer, ours, new RecordModel()));
    }

    /** Whether it has every required field, and each that could be ours has our name and type. */
    private static boolean isPlain(Schema writer, Schema ours) {
      return writer.getType() == Schema.Type.RECORD
          && ours.getFields().stream()
              .allMatch(field -> field.hasDefaultValue() || writer.getField(field.name()) != null)
          && writer.getFields().stream()
              .allMatch(
                  field -> {
                    Schema.Field like = RecordModel.fieldLike(ours, field.name());
                    return like == null
                        ? !field.name().startsWith("__")
                        : like.name().equals(field.name())
                            && SchemaNormalization.toParsingForm(like.schema())
                                .equals(SchemaNormalization.toParsingForm(field.schema()));
                  });
    }

    Content<T> read(byte[] value, int start) {
      if (direct == null) {
        return readTrees(value, start);
      }
      AvroBounds.check(writer, value, start);
      T record;
      try {
        record =
            direct.read(
                null, DecoderFactory.get().binaryDecoder(value, start, value.length - start, null));
      } catch (IOException | RuntimeException misfit) {
        throw new Refusal(
            Kind.INVALID,
            "a value written as %s cannot be read as a %s: %s"
                .formatted(writer.getFullName(), type.getSimpleName(), misfit.getMessage()));
      }
      return new Content.Direct<>(RecordModel.isInput(type) ? withoutEmptyText(record) : record);
    }

    Content.Trees<T> readTrees(byte[] value, int start) {
      return new Content.Trees<>(List.of(AvroTree.read(writer, value, start)), true);
    }

    static <T extends SpecificRecord> T withoutEmptyText(T record) {
      for (Schema.Field field : record.getSchema().getFields()) {
        if (field.schema().isUnion() && "".equals(record.get(field.pos()))) {
          record.put(field.pos(), null);
        }
      }
      return record;
    }
  }
}
