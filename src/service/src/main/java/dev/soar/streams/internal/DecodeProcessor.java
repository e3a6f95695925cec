package dev.soar.streams.internal;

import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.TraceContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns each input into an envelope keyed by the experiment that its payload names. */
final class DecodeProcessor extends ContextualProcessor<byte[], byte[], String, byte[]> {
  private static final Logger log = LoggerFactory.getLogger(DecodeProcessor.class);

  /** Kafka's default limit of 1 MiB, less room for the key and for the batch around the record. */
  private static final int MAX_ENVELOPE_BYTES = (1 << 20) - (5 << 10);

  private final SoarConfig config;
  private final RegistryGate gate;
  private final Supplier<FeedDecoder> feedDecoders;
  private ByteWriter out = new ByteWriter();

  @SuppressWarnings("NullAway.Init")
  private InputDecoder inputs;

  @SuppressWarnings("NullAway.Init")
  private FeedDecoder feeds;

  DecodeProcessor(SoarConfig config, RegistryGate gate, Supplier<FeedDecoder> feedDecoders) {
    this.feedDecoders = feedDecoders;
    this.config = config;
    this.gate = gate;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    feeds = feedDecoders.get();
    inputs = new InputDecoder(config, new TaskContext(context), gate);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Origin origin = Origin.of(context().recordMetadata().orElseThrow(), record);
    List<Encoded> events = new ArrayList<>(1);
    try {
      List<Envelope> decoded =
          feeds.reads(origin.topic())
              ? feeds.decode(origin, record, context().currentSystemTimeMs())
              : inputs.decode(origin, record);
      decoded.forEach(envelope -> events.add(encode(traced(envelope, record))));
    } catch (KafkaException notTheRecordsFault) {
      throw notTheRecordsFault;
    } catch (RuntimeException | StackOverflowError failure) {
      events.clear();
      events.add(refuse(origin, failure));
    }
    for (Encoded event : events) {
      inputs.forwarded(event.envelope);
      // A new record, so that none of the input's headers follow it to the outputs.
      context()
          .forward(
              new Record<>(keyOf(event.envelope), event.bytes, context().currentSystemTimeMs()));
    }
  }

  @Override
  public void close() {
    inputs.close();
    feeds.close();
  }

  private static Envelope traced(Envelope envelope, Record<byte[], byte[]> record) {
    return envelope instanceof Envelope.Decoded decoded
            && decoded.event() instanceof Event.Request request
        ? new Envelope.Decoded(decoded.origin(), request.traced(TraceContext.of(record.headers())))
        : envelope;
  }

  /** A record can grow as it is decoded, and one that the inbox refused would stop the service. */
  private Encoded encode(Envelope envelope) {
    if (envelope instanceof Envelope.Decoded decoded
        && decoded.event().needsFormat2()
        && config.newestAllowedFormat() < Format.SECOND) {
      return encode(
          decoded.refused(
              new Refusal(
                  Kind.INVALID,
                  "this uses a feature that the previous release lacks: send it again once "
                      + SoarConfig.UPGRADE_FROM
                      + " has been removed")));
    }
    byte[] bytes = envelope.toBytes(out);
    if (bytes.length > MAX_ENVELOPE_BYTES && envelope instanceof Envelope.Decoded decoded) {
      String why =
          ("the record takes %d bytes once its text is in UTF-8, and the limit is %d: use fewer or"
                  + " shorter names")
              .formatted(bytes.length, MAX_ENVELOPE_BYTES);
      return encode(decoded.refused(new Refusal(Kind.LIMIT, why)));
    }
    return new Encoded(envelope, bytes);
  }

  private Encoded refuse(Origin origin, Throwable failure) {
    // The failure may have left half an envelope in the writer.
    out = new ByteWriter();
    if (failure instanceof IllegalArgumentException bad) {
      return encode(
          new Envelope.Refused(origin, Refusal.of(bad), Privacy.ownerOfBroken(origin), null));
    }
    log.warn(
        "Rejecting topic {}, partition {}, offset {}, on an unexpected error",
        origin.topic(),
        origin.partition(),
        origin.offset(),
        failure);
    return encode(
        new Envelope.Refused(
            origin,
            new Refusal(Kind.MALFORMED, "the record cannot be read: " + failure),
            Privacy.ownerOfBroken(origin),
            null));
  }

  private static String keyOf(Envelope envelope) {
    if (envelope instanceof Envelope.Refused refused) {
      return refused.experiment() != null
          ? refused.experiment()
          : refused.origin().topic() + "/" + refused.origin().partition();
    }
    return ((Envelope.Decoded) envelope).event().experiment();
  }

  @SuppressWarnings("ArrayRecordComponent") // Passed along and never compared.
  private record Encoded(Envelope envelope, byte[] bytes) {}
}
