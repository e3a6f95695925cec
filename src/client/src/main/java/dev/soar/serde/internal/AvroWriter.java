package dev.soar.serde.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes records of one class as Confluent-framed Avro. */
final class AvroWriter {
  private static final Logger log = LoggerFactory.getLogger(AvroWriter.class);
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
    if (target.earlier()) {
      log.warn(
          "Topic {} is written with an earlier schema, which lacks the newer fields: register schemas/{}.avsc under its subject",
          topic,
          ours.getName());
    }
    // A status or an outcome that lacks a field is still true. Any other record would say something
    // else.
    List<Schema.Field> needed =
        !target.earlier() || Set.of("Status", "Outcome").contains(ours.getName())
            ? List.of()
            : ours.getFields().stream()
                .filter(field -> target.schema().getField(field.name()) == null)
                // A sender may have had a time of its own all along, and a reading is still true
                // without.
                .filter(field -> !field.name().equals("time"))
                .toList();
    return record -> {
      for (Schema.Field field : needed) {
        if (record.get(field.pos()) != null) {
          byTopic.remove(topic);
          throw new RegistryUnavailableException(
              "the registered schema has no field %s: register schemas/%s.avsc under its subject"
                  .formatted(field.name(), ours.getName()));
        }
      }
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
