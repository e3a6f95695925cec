package dev.soar.streams.internal;

import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Exposure;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns each input into an envelope keyed by the experiment that its payload names. */
final class DecodeProcessor extends ContextualProcessor<byte[], byte[], String, byte[]> {
  private static final Logger log = LoggerFactory.getLogger(DecodeProcessor.class);

  /** Kafka's default limit of 1 MiB, less room for the key and for the batch around the record. */
  private static final int MAX_ENVELOPE_BYTES = (1 << 20) - (5 << 10);

  private final SoarConfig config;
  private final RegistryGate gate;
  private ByteWriter out = new ByteWriter();

  @SuppressWarnings("NullAway.Init")
  private Codecs codecs;

  @SuppressWarnings("NullAway.Init")
  private Tombstones tombstones;

  DecodeProcessor(SoarConfig config, RegistryGate gate) {
    this.config = config;
    this.gate = gate;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    codecs =
        new Codecs(
            config.codec(Experiment.class),
            config.codec(DecisionRequest.class),
            config.codec(Reward.class),
            config.codec(Exposure.class));
    tombstones =
        new Tombstones(new TaskContext(context).settingsOver(config), gate, codecs.experiments);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Origin origin = Origin.of(context().recordMetadata().orElseThrow(), record);
    Encoded encoded;
    try {
      encoded = encode(decode(origin, record));
    } catch (KafkaException notTheRecordsFault) {
      throw notTheRecordsFault;
    } catch (IllegalArgumentException bad) {
      encoded = refuse(origin, Refusal.of(bad));
    } catch (RuntimeException | StackOverflowError unexpected) {
      log.warn(
          "Rejecting topic {}, partition {}, offset {}, on an unexpected error",
          origin.topic(),
          origin.partition(),
          origin.offset(),
          unexpected);
      encoded =
          refuse(origin, new Refusal(Kind.MALFORMED, "the record cannot be read: " + unexpected));
    }
    if (encoded.envelope instanceof Envelope.Decoded decoded
        && decoded.event() instanceof Event.Define define) {
      tombstones.defined(define.experiment());
    }
    // A new record, so that none of the input's headers follow it to the outputs.
    context()
        .forward(
            new Record<>(keyOf(encoded.envelope), encoded.bytes, context().currentSystemTimeMs()));
  }

  @Override
  public void close() {
    tombstones.close();
    codecs.experiments.close();
    codecs.requests.close();
    codecs.rewards.close();
    codecs.exposures.close();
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

  private Encoded refuse(Origin origin, Refusal why) {
    // The failure may have left half an envelope in the writer.
    out = new ByteWriter();
    return encode(new Envelope.Refused(origin, why, null, null));
  }

  private Envelope decode(Origin origin, Record<byte[], byte[]> record) {
    Topics topics = config.topics();
    if (record.value() == null) {
      return new Envelope.Decoded(origin, deletion(origin, record));
    }
    Inputs.checkSize(origin.size());
    if (origin.topic().equals(topics.rewards())) {
      Reward reward = read(codecs.rewards, origin, record);
      return validated(origin, reward.getExperiment(), null, () -> Inputs.reward(reward));
    }
    if (origin.topic().equals(topics.requests())) {
      DecisionRequest request;
      try {
        request = read(codecs.requests, origin, record);
      } catch (Refusal noRequest) {
        return exposure(origin, record, noRequest);
      }
      return validated(
          origin,
          request.getExperiment(),
          request.getRequestId(),
          () -> requestOrWithdrawal(request, record));
    }
    Experiment experiment = read(codecs.experiments, origin, record);
    return validated(
        origin, experiment.getId(), null, () -> new Event.Define(Inputs.definition(experiment)));
  }

  /** A record that is no request, for want of a requestId, may be an exposure. */
  private Envelope exposure(Origin origin, Record<byte[], byte[]> record, Refusal noRequest) {
    if (noRequest.kind() != Kind.INVALID
        || !String.valueOf(noRequest.getMessage()).contains("requestId")) {
      throw noRequest;
    }
    Exposure exposure;
    try {
      exposure = read(codecs.exposures, origin, record);
    } catch (Refusal noExposure) {
      throw new Refusal(
          Kind.INVALID,
          noRequest.getMessage() + " (and as an exposure: " + noExposure.getMessage() + ")");
    }
    return validated(origin, exposure.getExperiment(), null, () -> Inputs.exposure(exposure));
  }

  private static Event requestOrWithdrawal(DecisionRequest read, Record<byte[], byte[]> record) {
    Event.Request request = Inputs.request(read);
    return record.headers().lastHeader(Topics.WITHDRAW_HEADER) == null
        ? request
        : new Event.Withdraw(request.experiment(), request.requestId());
  }

  private Event deletion(Origin origin, Record<byte[], byte[]> record) {
    if (!origin.topic().equals(config.topics().experiments())) {
      throw new Refusal(
          Kind.MALFORMED,
          "the value is null: a tombstone deletes only on " + config.topics().experiments());
    }
    if (record.key() == null) {
      throw new Refusal(Kind.MALFORMED, "a tombstone needs the experiment's id as its key");
    }
    return new Event.Delete(tombstones.target(ExperimentKey.read(record.key(), record.headers())))
        .checked();
  }

  private <T extends SpecificRecord> T read(
      Codec<T> codec, Origin origin, Record<byte[], byte[]> record) {
    return gate.pass(
        () -> codec.read(origin.topic(), record.headers(), record.value()),
        () ->
            RegistryGate.describe(
                origin.topic(),
                origin.partition(),
                origin.offset(),
                record.headers(),
                record.value()));
  }

  /** A record that was read but is not valid still says whose it is. */
  private static Envelope validated(
      Origin origin, String experiment, @Nullable String requestId, Supplier<Event> event) {
    try {
      return new Envelope.Decoded(origin, event.get());
    } catch (IllegalArgumentException bad) {
      return new Envelope.Refused(origin, Refusal.of(bad), ifShort(experiment), ifShort(requestId));
    }
  }

  private static @Nullable String ifShort(@Nullable String name) {
    return name != null && name.length() <= Limits.NAME_LENGTH ? name : null;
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

  private record Codecs(
      Codec<Experiment> experiments,
      Codec<DecisionRequest> requests,
      Codec<Reward> rewards,
      Codec<Exposure> exposures) {}
}
