package dev.soar.streams.internal;

import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.ByteWriter;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Turns each input into an envelope keyed by the experiment that its payload names. */
final class DecodeProcessor extends ContextualProcessor<byte[], byte[], String, byte[]> {
  private final SoarConfig config;
  private final RegistryGate gate;
  private final ByteWriter out = new ByteWriter();

  @SuppressWarnings("NullAway.Init")
  private Codecs codecs;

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
            config.codec(Reward.class));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Origin origin = Origin.of(context().recordMetadata().orElseThrow(), record);
    Envelope envelope;
    try {
      envelope = decode(origin, record);
    } catch (IllegalArgumentException bad) {
      envelope = new Envelope.Refused(origin, Refusal.of(bad), null, null);
    }
    // A new record, so that none of the input's headers follow it to the outputs.
    context()
        .forward(
            new Record<>(keyOf(envelope), envelope.toBytes(out), context().currentSystemTimeMs()));
  }

  @Override
  public void close() {
    codecs.experiments.close();
    codecs.requests.close();
    codecs.rewards.close();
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
      DecisionRequest request = read(codecs.requests, origin, record);
      return validated(
          origin, request.getExperiment(), request.getRequestId(), () -> Inputs.request(request));
    }
    Experiment experiment = read(codecs.experiments, origin, record);
    return validated(
        origin, experiment.getId(), null, () -> new Event.Define(Inputs.definition(experiment)));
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
    return new Event.Delete(ExperimentKey.read(record.key(), record.headers())).checked();
  }

  private <T extends SpecificRecord> T read(
      Codec<T> codec, Origin origin, Record<byte[], byte[]> record) {
    return gate.pass(() -> codec.read(origin.topic(), record.headers(), record.value()));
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

  private record Codecs(
      Codec<Experiment> experiments, Codec<DecisionRequest> requests, Codec<Reward> rewards) {}
}
