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
import dev.soar.serde.internal.Content;
import dev.soar.serde.internal.InputRecords;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.RowUpdates;
import dev.soar.serde.internal.Unwrapped;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Reads a record of one of the three input topics as the events that it holds. */
final class InputDecoder implements AutoCloseable {
  private final Topics topics;
  private final RegistryGate gate;
  private final Codec<Experiment> experiments;
  private final Codec<DecisionRequest> requests;
  private final Codec<Reward> rewards;
  private final Tombstones tombstones;

  InputDecoder(SoarConfig config, TaskContext task, RegistryGate gate) {
    this.gate = gate;
    topics = config.topics();
    experiments = config.codec(Experiment.class);
    requests = config.codec(DecisionRequest.class);
    rewards = config.codec(Reward.class);
    tombstones = new Tombstones(task.settingsOver(config), gate, experiments);
  }

  /** Throws an {@link IllegalArgumentException} where the record cannot be read at all. */
  List<Envelope> decode(Origin origin, Record<byte[], byte[]> record) {
    if (record.value() == null) {
      return List.of(new Envelope.Decoded(origin, deletion(origin, record)));
    }
    Inputs.checkSize(origin.size());
    if (origin.topic().equals(topics.experiments())) {
      Experiment experiment =
          InputRecords.only(Experiment.class, content(experiments, origin, record));
      return List.of(
          validated(
              origin,
              experiment.getId(),
              null,
              () -> new Event.Define(Inputs.definition(experiment))));
    }
    return origin.topic().equals(topics.rewards())
        ? events(Reward.class, rewards, origin, record)
        : events(DecisionRequest.class, requests, origin, record);
  }

  /** Notes an envelope that is being passed on. */
  void forwarded(Envelope envelope) {
    if (envelope instanceof Envelope.Decoded decoded
        && decoded.event() instanceof Event.Define define) {
      tombstones.defined(define.experiment());
    }
  }

  @Override
  public void close() {
    tombstones.close();
    experiments.close();
    requests.close();
    rewards.close();
  }

  /** Each of several events stands or falls alone, and a reject holds only its own. */
  private <T extends SpecificRecord> List<Envelope> events(
      Class<T> type, Codec<T> codec, Origin origin, Record<byte[], byte[]> record) {
    Content<T> content = content(codec, origin, record);
    if (!(content instanceof Content.Trees<T> read)) {
      return List.of(envelope(origin, ((Content.Direct<T>) content).record(), record));
    }
    List<Unwrapped> found = InputRecords.of(type, read.trees());
    List<Envelope> envelopes = new ArrayList<>(found.size());
    for (Unwrapped one : found) {
      if (one.change() != Unwrapped.Change.DELETED) {
        Origin own = found.size() == 1 ? origin : origin.forPart(one.content());
        event(type, own, one, read.binary(), record).ifPresent(envelopes::add);
      }
    }
    return envelopes;
  }

  private Optional<Envelope> event(
      Class<? extends SpecificRecord> expected,
      Origin origin,
      Unwrapped one,
      boolean binary,
      Record<byte[], byte[]> record) {
    Class<? extends SpecificRecord> type = expected;
    Envelope envelope;
    try {
      type =
          expected == DecisionRequest.class && InputRecords.isExposure(one.content())
              ? Exposure.class
              : expected;
      SpecificRecord input = JsonReader.read(type, one.content(), binary);
      if (one.change() == Unwrapped.Change.UPDATED
          && !RowUpdates.isNew(input, RowUpdates.known(one, earlier(type, one, binary), input))) {
        return Optional.empty();
      }
      envelope = envelope(origin, input, record);
    } catch (IllegalArgumentException bad) {
      envelope =
          new Envelope.Refused(origin, Refusal.of(bad), Privacy.ownerOf(one.content()), null);
    }
    return Optional.of(
        envelope instanceof Envelope.Refused refused
            ? new Envelope.Refused(
                origin,
                InputRecords.withHint(refused.why(), type, one.content()),
                refused.experiment(),
                refused.requestId())
            : envelope);
  }

  private static List<SpecificRecord> earlier(
      Class<? extends SpecificRecord> type, Unwrapped one, boolean binary) {
    try {
      return List.of(JsonReader.read(type, one.before(), binary));
    } catch (IllegalArgumentException incomplete) {
      return List.of();
    }
  }

  private static Envelope envelope(
      Origin origin, SpecificRecord input, Record<byte[], byte[]> record) {
    Envelope envelope = envelope(origin, input);
    return envelope instanceof Envelope.Decoded decoded
            && decoded.event() instanceof Event.Request request
            && record.headers().lastHeader(Topics.WITHDRAW_HEADER) != null
        ? new Envelope.Decoded(
            origin, new Event.Withdraw(request.experiment(), request.requestId()))
        : envelope;
  }

  /** For a reward, a request or an exposure. */
  static Envelope envelope(Origin origin, SpecificRecord input) {
    if (input instanceof Reward reward) {
      return validated(origin, reward.getExperiment(), null, () -> Inputs.reward(reward));
    }
    if (input instanceof DecisionRequest request) {
      return validated(
          origin, request.getExperiment(), request.getRequestId(), () -> Inputs.request(request));
    }
    Exposure exposure = (Exposure) input;
    return validated(origin, exposure.getExperiment(), null, () -> Inputs.exposure(exposure));
  }

  private Event deletion(Origin origin, Record<byte[], byte[]> record) {
    if (!origin.topic().equals(topics.experiments())) {
      throw new Refusal(
          Kind.MALFORMED, "the value is null: a tombstone deletes only on " + topics.experiments());
    }
    if (record.key() == null) {
      throw new Refusal(Kind.MALFORMED, "a tombstone needs the experiment's id as its key");
    }
    return new Event.Delete(tombstones.target(ExperimentKey.read(record.key(), record.headers())))
        .checked();
  }

  private <T extends SpecificRecord> Content<T> content(
      Codec<T> codec, Origin origin, Record<byte[], byte[]> record) {
    return gate.pass(
        () -> codec.content(origin.topic(), record.headers(), record.value()),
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
}
