package dev.soar.client.internal;

import dev.soar.avro.Status;
import dev.soar.serde.internal.Codec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * A status as bytes, which are several times smaller than the decoded record. Most are never read.
 */
final class StoredStatus {
  private static final Header[] NO_HEADERS = {};

  private final byte[] bytes;
  private final boolean deflated;

  /** They may hold the schema's id. */
  private final Header[] headers;

  /** With a deflater, it takes less heap and more time. */
  StoredStatus(ConsumerRecord<byte[], byte[]> record, @Nullable Deflater deflater) {
    deflated = deflater != null;
    bytes = deflater == null ? record.value() : deflate(record.value(), deflater);
    // Kafka's own headers are views of the whole fetch that they came in.
    Header[] copies =
        Arrays.stream(record.headers().toArray())
            .map(header -> new RecordHeader(header.key(), header.value()))
            .toArray(Header[]::new);
    headers = copies.length == 0 ? NO_HEADERS : copies;
  }

  Status decode(String topic, Codec<Status> codec) {
    return codec.read(topic, new RecordHeaders(headers), deflated ? inflated() : bytes);
  }

  private static byte[] deflate(byte[] value, Deflater deflater) {
    deflater.reset();
    ByteArrayOutputStream packed = new ByteArrayOutputStream(value.length / 2);
    try (OutputStream out = new DeflaterOutputStream(packed, deflater)) {
      out.write(value);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return packed.toByteArray();
  }

  private byte[] inflated() {
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
      return in.readAllBytes();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }
}
