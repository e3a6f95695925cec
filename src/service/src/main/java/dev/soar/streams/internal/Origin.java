package dev.soar.streams.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Reject;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.Framing;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.topics.internal.BatchReceipt;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Where an input came from, and as much of it as a reject would carry. */
@SuppressWarnings("ArrayRecordComponent") // Passed along and never compared.
record Origin(
    String topic,
    int partition,
    long offset,
    byte @Nullable [] key,
    byte @Nullable [] value,
    byte @Nullable [] schemaIdHeader,
    int size,
    boolean truncated) {

  private static final int KEY_BYTES = 1 << 10;
  private static final int PART_KEY_BYTES = 64;
  private static final int VALUE_BYTES = 64 << 10;

  static Origin of(RecordMetadata from, Record<byte[], byte[]> record) {
    int size = record.value() == null ? 0 : record.value().length;
    return new Origin(
        from.topic(),
        from.partition(),
        from.offset(),
        cut(record.key(), KEY_BYTES),
        cut(record.value(), VALUE_BYTES),
        cut(Framing.idHeader(record.headers()), KEY_BYTES),
        size,
        size > VALUE_BYTES || (record.key() != null && record.key().length > KEY_BYTES));
  }

  /** For one of several events in the record, so that each does not carry them all. */
  Origin forPart(JsonNode part) {
    byte[] json = part.toString().getBytes(StandardCharsets.UTF_8);
    return new Origin(
        topic,
        partition,
        offset,
        cut(key, PART_KEY_BYTES),
        cut(json, VALUE_BYTES),
        null,
        size,
        true);
  }

  Origin withoutContent() {
    return new Origin(topic, partition, offset, null, null, null, size, true);
  }

  Reject reject(Refusal why, @Nullable String experiment, @Nullable String requestId, long now) {
    return new Reject(
        why.kind().label(),
        why.getMessage(),
        experiment,
        requestId,
        topic,
        partition,
        offset,
        wrap(key),
        wrap(value),
        wrap(schemaIdHeader),
        size,
        truncated,
        Instant.ofEpochMilli(now));
  }

  /**
   * Whether the input is the copy that ends a batch, and is to be answered with a {@link
   * BatchReceipt}.
   */
  boolean asksForReceipt(Refusal why) {
    return why.kind() == Refusal.Kind.DUPLICATE && BatchReceipt.isAskedBy(key);
  }

  Headers receipt() {
    return new BatchReceipt(partition, offset).toHeaders();
  }

  /** Stored as its components, in order. */
  void write(ByteWriter out) {
    out.writeString(topic);
    out.writeInt(partition);
    out.writeLong(offset);
    out.writeOptionalBytes(key);
    out.writeOptionalBytes(value);
    out.writeOptionalBytes(schemaIdHeader);
    out.writeInt(size);
    out.writeBoolean(truncated);
  }

  static Origin read(ByteReader in) {
    return new Origin(
        in.readString(),
        in.readInt(),
        in.readLong(),
        in.readOptionalBytes(),
        in.readOptionalBytes(),
        in.readOptionalBytes(),
        in.readInt(),
        in.readBoolean());
  }

  private static byte @Nullable [] cut(byte @Nullable [] bytes, int limit) {
    return bytes == null || bytes.length <= limit ? bytes : Arrays.copyOf(bytes, limit);
  }

  private static @Nullable ByteBuffer wrap(byte @Nullable [] bytes) {
    return bytes == null ? null : ByteBuffer.wrap(bytes);
  }
}
