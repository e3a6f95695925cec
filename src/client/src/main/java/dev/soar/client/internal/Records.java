package dev.soar.client.internal;

import dev.soar.serde.internal.Codec;
import java.nio.charset.StandardCharsets;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** The parts of a record that the service wrote. A missing key or header reads as empty. */
public final class Records {
  private Records() {}

  public static String key(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
  }

  public static String header(ConsumerRecord<byte[], byte[]> record, String name) {
    Header header = record.headers().lastHeader(name);
    return header == null || header.value() == null
        ? ""
        : new String(header.value(), StandardCharsets.UTF_8);
  }

  public static <T extends SpecificRecord> T value(
      ConsumerRecord<byte[], byte[]> record, Codec<T> codec) {
    if (record.value() == null) {
      throw new IllegalArgumentException("the record is a tombstone");
    }
    return codec.read(record.topic(), record.headers(), record.value());
  }
}
