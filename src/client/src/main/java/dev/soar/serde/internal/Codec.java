package dev.soar.serde.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * One record class to and from the bytes of a topic. A bad value throws an {@link
 * IllegalArgumentException}, and an outage a {@link RegistryUnavailableException}.
 */
public final class Codec<T extends SpecificRecord> implements AutoCloseable {
  private final Class<T> type;
  private final boolean writeJson;
  private final @Nullable AvroSerde<T> avro;
  private final Set<Object> prepared = ConcurrentHashMap.newKeySet();

  /**
   * Makes a codec, which writes JSON where it is told to or has no registry.
   *
   * @param serdeClass another maker's Avro serde, or null for ours
   */
  public Codec(
      Class<T> type, RegistryConfig config, boolean writeJson, @Nullable Class<?> serdeClass) {
    this.type = type;
    this.writeJson = writeJson;
    if (serdeClass != null) {
      avro = new PluggedSerde<>(type, serdeClass, config);
    } else {
      avro = config.urls().isEmpty() ? null : new OwnSerde<>(type, new SchemaRegistry(config));
    }
  }

  /** The value as exactly one record. */
  public T read(String topic, Headers headers, byte[] value) {
    return InputRecords.only(type, content(topic, headers, value));
  }

  public Content<T> content(String topic, Headers headers, byte[] value) {
    return Framing.isFramed(headers, value)
        ? framed().read(topic, headers, value)
        : new Content.Trees<>(JsonReader.parseAll(value), false);
  }

  /** The value with every field that it has, as a feed needs it. */
  public Content.Trees<T> trees(String topic, Headers headers, byte[] value) {
    return Framing.isFramed(headers, value)
        ? framed().readTrees(topic, headers, value)
        : new Content.Trees<>(JsonReader.parseAll(value), false);
  }

  private AvroSerde<T> framed() {
    if (avro == null) {
      throw new Refusal(
          Kind.UNKNOWN_SCHEMA,
          "the value starts with a Confluent schema id, but schema.registry.url is not set");
    }
    return avro;
  }

  /** Fetches the value's schema if it is new, so that a later read will not call the registry. */
  public void prepare(String topic, Headers headers, byte[] value) {
    if (avro != null
        && Framing.isFramed(headers, value)
        && prepared.add(List.of(topic, Framing.of(headers, value).schemaId()))) {
      try {
        avro.read(topic, headers, value);
      } catch (RuntimeException notYet) {
        prepared.clear();
        throw notYet;
      }
    }
  }

  /** The value's bytes. A plugged-in serde may add to the headers. */
  public byte[] write(String topic, Headers headers, T record) {
    if (writeJson || avro == null) {
      return JsonWriter.toBytes(record);
    }
    try {
      return avro.write(topic, headers, record);
    } catch (RegistryUnavailableException outage) {
      throw new RegistryUnavailableException(
          "topic " + topic + " needs its schema, and " + outage.getMessage());
    }
  }

  @Override
  public void close() {
    if (avro != null) {
      avro.close();
    }
  }

  /** The Avro half of a codec. */
  interface AvroSerde<T> {
    Content<T> read(String topic, Headers headers, byte[] value);

    Content.Trees<T> readTrees(String topic, Headers headers, byte[] value);

    byte[] write(String topic, Headers headers, T record);

    default void close() {}
  }

  private record OwnSerde<T extends SpecificRecord>(FramedReader<T> reader, AvroWriter writer)
      implements AvroSerde<T> {
    OwnSerde(Class<T> type, SchemaRegistry registry) {
      this(new FramedReader<>(type, registry), new AvroWriter(registry));
    }

    @Override
    public Content<T> read(String topic, Headers headers, byte[] value) {
      return reader.read(topic, Framing.of(headers, value), value);
    }

    @Override
    public Content.Trees<T> readTrees(String topic, Headers headers, byte[] value) {
      return reader.readTrees(topic, Framing.of(headers, value), value);
    }

    @Override
    public byte[] write(String topic, Headers headers, T record) {
      return writer.write(topic, record);
    }
  }
}
