package dev.soar.serde;

import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.RegistryConfig;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * A value serde for the records in {@code dev.soar.avro}, which takes Confluent's setting names.
 *
 * <p>It reads Confluent-framed Avro and plain JSON, told apart record by record. It writes Avro
 * where {@code schema.registry.url} is set, and JSON otherwise. A bad record throws a {@link
 * SerializationException}; a registry that cannot answer throws a {@link
 * org.apache.kafka.common.errors.RetriableException}. It is safe for use by many threads.
 *
 * @param <T> the record's class
 */
public final class SoarSerde<T extends SpecificRecord> implements Serde<T> {
  private final Codec<T> codec;

  private SoarSerde(Codec<T> codec) {
    this.codec = codec;
  }

  /** A serde that is ready for use: {@link #configure} does nothing more. */
  public static <T extends SpecificRecord> SoarSerde<T> of(Class<T> type, Map<?, ?> settings) {
    return new SoarSerde<>(new Codec<>(type, new RegistryConfig(settings), false, null));
  }

  @Override
  public Serializer<T> serializer() {
    return (topic, record) ->
        record == null ? null : codec.write(topic, new RecordHeaders(), record);
  }

  @Override
  public Deserializer<T> deserializer() {
    return new Deserializer<>() {
      @Override
      public @Nullable T deserialize(String topic, byte @Nullable [] value) {
        return read(topic, new RecordHeaders(), value);
      }

      @Override
      public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] value) {
        return read(topic, headers, value);
      }
    };
  }

  private @Nullable T read(String topic, Headers headers, byte @Nullable [] value) {
    try {
      return value == null ? null : codec.read(topic, headers, value);
    } catch (IllegalArgumentException bad) {
      throw new SerializationException(bad.getMessage(), bad);
    }
  }
}
