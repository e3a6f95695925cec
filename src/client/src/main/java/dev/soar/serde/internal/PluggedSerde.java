package dev.soar.serde.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLException;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/** Another maker's Avro serde, whose failures are sorted into bad records and registry outages. */
final class PluggedSerde<T extends SpecificRecord> implements Codec.AvroSerde<T> {
  private static final List<Class<? extends Exception>> OUTAGES =
      List.of(
          RetriableException.class,
          AuthenticationException.class,
          AuthorizationException.class,
          SocketException.class,
          InterruptedIOException.class,
          UnknownHostException.class,
          SSLException.class);
  private static final Set<Integer> RECORD_FAULTS = Set.of(400, 404, 422);
  private static final int NOT_FOUND = 404;
  private static final int NO_STATUS = -1;
  private static final int MAX_CAUSES = 20;

  private final Class<T> type;

  private final Serde<Object> serde;

  /** Null where only the other serde can use the registry. */
  private final @Nullable FramedReader<T> own;

  @SuppressWarnings("unchecked") // A serde named in a setting has no static record type.
  PluggedSerde(Class<T> type, Class<?> serdeClass, RegistryConfig config) {
    this.type = type;

    own = config.suitsOwnClient() ? new FramedReader<>(type, new SchemaRegistry(config)) : null;
    try {
      serde = serdeClass.asSubclass(Serde.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException | ClassCastException unusable) {
      throw new ConfigException(
          serdeClass.getName() + " must be a Serde with a public constructor that takes nothing");
    }
    RecordModel.trustEverywhere();
    Map<String, Object> configs = new HashMap<>(config.originals());
    configs.putIfAbsent(RegistryConfig.REMOVE_JAVA_PROPERTIES, true);
    // Confluent's reader otherwise picks the class by the writer's record name.
    configs.put("specific.avro.value.type", type);
    serde.configure(configs, false);
  }

  @Override
  public Content<T> read(String topic, Headers headers, byte[] value) {
    // The other serde would drop a respelt field in silence, and reads only Avro.
    if (own != null
        && RecordModel.isInput(type)
        && !own.isPlain(topic, Framing.of(headers, value))) {
      return own.readTrees(topic, Framing.of(headers, value), value);
    }
    try {
      Object record = serde.deserializer().deserialize(topic, headers, value);
      return type.isInstance(record)
          ? new Content.Direct<>(FramedReader.Resolved.withoutEmptyText(type.cast(record)))
          : resolve(record);
    } catch (Refusal refusal) {
      throw refusal;
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError failure) {
      // This serde has no guard against a body that declares a huge array or nests without end.
      Throwable root = failure;
      for (int depth = 0; depth < MAX_CAUSES; depth++) {
        if (isOutage(root)) {
          throw unavailable(root);
        }
        if (statusOf(root) == NOT_FOUND) {
          throw new Refusal(
              Kind.UNKNOWN_SCHEMA,
              "the schema registry has no schema id " + Framing.schemaIdOf(headers, value));
        }
        root = root.getCause() == null ? root : root.getCause();
      }
      throw new Refusal(Kind.MALFORMED, "the Avro serde cannot read the value: " + root);
    }
  }

  @Override
  public Content.Trees<T> readTrees(String topic, Headers headers, byte[] value) {
    if (own == null) {
      throw new Refusal(
          Kind.UNKNOWN_SCHEMA,
          "a feed needs SOAR's own registry client, which lacks this way to authenticate or to name subjects");
    }
    return own.readTrees(topic, Framing.of(headers, value), value);
  }

  /** Our own records are always valid, so any failure to write one is the registry's. */
  @Override
  public byte[] write(String topic, Headers headers, T record) {
    try {
      return serde.serializer().serialize(topic, headers, record);
    } catch (RuntimeException failure) {
      throw unavailable(failure.getCause() == null ? failure : failure.getCause());
    }
  }

  @Override
  public void close() {
    serde.close();
  }

  private Content<T> resolve(@Nullable Object record) throws IOException {
    if (!(record instanceof GenericRecord generic) || record instanceof SpecificRecord) {
      throw new Refusal(Kind.INVALID, "the value is not a " + type.getSimpleName());
    }
    byte[] body =
        AvroWriter.encode(new byte[0], new GenericDatumWriter<>(generic.getSchema()), generic);
    return FramedReader.Resolved.of(new WriterSchema.Avro(generic.getSchema()), type).read(body, 0);
  }

  private static boolean isOutage(Throwable failure) {
    int status = statusOf(failure);
    return OUTAGES.stream().anyMatch(outage -> outage.isInstance(failure))
        || (status != NO_STATUS && !RECORD_FAULTS.contains(status));
  }

  /** The HTTP status in Confluent's RestClientException, which this project cannot name. */
  private static int statusOf(Throwable failure) {
    try {
      return failure.getClass().getMethod("getStatus").invoke(failure) instanceof Integer status
          ? status
          : NO_STATUS;
    } catch (ReflectiveOperationException noStatus) {
      return NO_STATUS;
    }
  }

  private static RegistryUnavailableException unavailable(Throwable cause) {
    return new RegistryUnavailableException("the Avro serde cannot use the registry: " + cause);
  }
}
