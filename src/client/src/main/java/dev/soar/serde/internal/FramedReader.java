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

/** Reads values that name a schema in the registry: as one record class, or as trees. */
final class FramedReader<T extends SpecificRecord> {
  private static final int MAX_CACHED_IDS = 10_000;

  /** An unknown id may be registered later, so it is asked about again after this long. */
  private static final Duration REMEMBER_UNKNOWN = Duration.ofSeconds(5);

  private final Class<T> type;
  private final SchemaRegistry registry;
  private final Map<Object, Resolved<T>> known = new ConcurrentHashMap<>();
  private final Map<Object, Unknown> unknown = new ConcurrentHashMap<>();

  FramedReader(Class<T> type, SchemaRegistry registry) {
    this.type = type;
    this.registry = registry;
  }

  Content<T> read(String topic, Framing framing, byte[] value) {
    return resolved(topic, framing).read(value, framing.bodyStart());
  }

  Content.Trees<T> readTrees(String topic, Framing framing, byte[] value) {
    return resolved(topic, framing).readTrees(value, framing.bodyStart());
  }

  /** Whether the value is Avro that needs no rule but Avro's own. */
  boolean isPlain(String topic, Framing framing) {
    return resolved(topic, framing).direct != null;
  }

  /** The same id may mean another schema on another topic, whose subject is in another context. */
  private Resolved<T> resolved(String topic, Framing framing) {
    SchemaRegistry.Wanted id =
        new SchemaRegistry.Wanted(framing.schemaId(), topic, framing.ofKey() ? "key" : "value");
    Resolved<T> resolved = known.get(id);
    return resolved == null ? fetch(id) : resolved;
  }

  private Resolved<T> fetch(SchemaRegistry.Wanted id) {
    Unknown before = unknown.get(id);
    if (before != null && System.nanoTime() - before.askedAt < REMEMBER_UNKNOWN.toNanos()) {
      throw before.refusal;
    }
    try {
      // An output has no rejects topic, so its reader waits until it is allowed the schema.
      WriterSchema writer =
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
      WriterSchema writer, Class<T> type, @Nullable DatumReader<T> direct) {
    static <T extends SpecificRecord> Resolved<T> of(WriterSchema writer, Class<T> type) {
      Schema ours = RecordModel.schemaOf(type);
      return new Resolved<>(
          writer,
          type,
          writer instanceof WriterSchema.Avro avro
                  && (!RecordModel.isInput(type) || isPlain(avro.schema(), ours))
              ? new SpecificDatumReader<>(avro.schema(), ours, new RecordModel())
              : null);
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
      if (direct == null || !(writer instanceof WriterSchema.Avro avro)) {
        return readTrees(value, start);
      }
      AvroBounds.check(avro.schema(), value, start);
      T record;
      try {
        record =
            direct.read(
                null, DecoderFactory.get().binaryDecoder(value, start, value.length - start, null));
      } catch (IOException | RuntimeException misfit) {
        throw new Refusal(
            Kind.INVALID,
            "a value written as %s cannot be read as a %s: %s"
                .formatted(avro.schema().getFullName(), type.getSimpleName(), misfit.getMessage()));
      }
      return new Content.Direct<>(RecordModel.isInput(type) ? withoutEmptyText(record) : record);
    }

    Content.Trees<T> readTrees(byte[] value, int start) {
      return new Content.Trees<>(
          List.of(writer.read(value, start)), !(writer instanceof WriterSchema.Json));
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
