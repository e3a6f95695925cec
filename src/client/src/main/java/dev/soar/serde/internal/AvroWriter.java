package dev.soar.serde.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;

/** Writes records of one class as Confluent-framed Avro. */
final class AvroWriter {
  private static final byte[] NO_PREFIX = {};

  private final SchemaRegistry registry;
  private final Map<String, Encoding> byTopic = new ConcurrentHashMap<>();

  AvroWriter(SchemaRegistry registry) {
    this.registry = registry;
  }

  byte[] write(String topic, SpecificRecord record) {
    try {
      return byTopic
          .computeIfAbsent(topic, first -> encodingFor(topic, record.getSchema()))
          .apply(record);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private Encoding encodingFor(String topic, Schema ours) {
    SchemaRegistry.Registered target = registry.schemaToWrite(topic, ours);
    byte[] prefix = ByteBuffer.allocate(5).put(Framing.MAGIC_ID).putInt(target.id()).array();
    DatumWriter<Object> writer = new SpecificDatumWriter<>(ours, new RecordModel());
    if (target.schema().equals(ours)) {
      FlatWriter flat = new FlatWriter(ours);
      return record -> {
        byte[] bytes = flat.write(prefix, record);
        return bytes != null ? bytes : encode(prefix, writer, record);
      };
    }
    // use.latest.version or use.schema.id chose another schema, so each record is resolved to it.
    var fit = SchemaCompatibility.checkReaderWriterCompatibility(target.schema(), ours).getResult();
    if (!fit.getIncompatibilities().isEmpty()) {
      throw new RegistryUnavailableException(
          "schema %d, chosen for topic %s, cannot hold a %s: %s"
              .formatted(target.id(), topic, ours.getName(), fit.getIncompatibilities().get(0)));
    }
    DatumReader<Object> resolver = new GenericDatumReader<>(ours, target.schema());
    DatumWriter<Object> theirs = new GenericDatumWriter<>(target.schema());
    return record -> {
      byte[] body = encode(NO_PREFIX, writer, record);
      return encode(
          prefix, theirs, resolver.read(null, DecoderFactory.get().binaryDecoder(body, null)));
    };
  }

  static byte[] encode(byte[] prefix, DatumWriter<Object> writer, Object record)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream(160);
    out.writeBytes(prefix);
    BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(out, null);
    writer.write(record, encoder);
    return out.toByteArray();
  }

  private interface Encoding {
    byte[] apply(SpecificRecord record) throws IOException;
  }
}
