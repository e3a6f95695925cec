package dev.soar.streams.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Member;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Status;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.serde.internal.Outputs;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import dev.soar.topics.internal.TraceContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Encodes what experiments emit, and at {@link #commit} forwards it to the four sinks. */
final class Emitter implements Output, AutoCloseable {
  static final String DECISIONS = "soar-decisions";
  static final String OUTCOMES = "soar-outcomes";
  static final String STATUS = "soar-status";
  static final String REJECTS = "soar-rejects";

  /** The most that an outcome takes without its eligible arms. */
  private static final int OUTCOME_BYTES = 6 << 10;

  private static final Set<Refusal.Kind> OF_SHAPE =
      Set.of(Refusal.Kind.INVALID, Refusal.Kind.MISMATCH, Refusal.Kind.UNKNOWN_SOURCE);

  private final List<Pending> pending = new ArrayList<>();
  private final ProcessorContext<String, byte[]> context;
  private final Topics topics;
  private final RegistryGate gate;
  private final Observer observer;
  private final Codec<dev.soar.avro.Decision> decisions;
  private final Codec<dev.soar.avro.Outcome> outcomes;
  private final Codec<dev.soar.avro.Status> statuses;

  private record Pending(Record<String, byte[]> record, String sink) {}

  Emitter(
      ProcessorContext<String, byte[]> context,
      SoarConfig config,
      RegistryGate gate,
      Observer observer) {
    this.context = context;
    this.gate = gate;
    this.observer = observer;
    topics = config.topics();
    decisions = config.codec(dev.soar.avro.Decision.class);
    outcomes = config.codec(dev.soar.avro.Outcome.class);
    statuses = config.codec(dev.soar.avro.Status.class);
  }

  @Override
  public void decided(Decision decision) {
    decided(decision, Map.of());
  }

  @Override
  public void decided(Decision decision, Map<String, String> payloads) {
    observer.decided();
    send(decision, payloads, requestHeader(decision.requestId()));
  }

  @Override
  public void repeated(Decision decision, Map<String, String> payloads) {
    send(
        decision,
        payloads,
        requestHeader(decision.requestId()).add(Topics.REPEAT_HEADER, utf8("true")));
  }

  @Override
  public void settled(Outcome outcome) {
    observer.settled(outcome);
    Headers headers = new RecordHeaders();
    dev.soar.avro.Outcome record = Outputs.record(outcome);
    byte[] value = encode(outcomes, topics.outcomes(), headers, record);
    if (value.length > Topics.MAX_VALUE_BYTES) {
      // It was decided under another output format, or by a release that did not check.
      record.setEligibleArms(null);
      headers = new RecordHeaders();
      value = encode(outcomes, topics.outcomes(), headers, record);
    }
    TraceContext.addTo(headers, outcome.decision() == null ? null : outcome.decision().trace());
    forward(OUTCOMES, outcome.experiment(), value, headers, outcome.settledAt());
  }

  @Override
  public void checkRoomFor(List<Member> eligibleArms) {
    int room = Topics.MAX_VALUE_BYTES - OUTCOME_BYTES;
    // Quotation marks and a comma make three bytes.
    if (eligibleArms.stream().mapToInt(arm -> Names.encodedSize(arm.name()) + 3).sum() <= room) {
      return;
    }
    var trial =
        Outputs.record(
            new Outcome(
                "",
                Outcome.Kind.EXPIRED,
                null,
                eligibleArms.get(0),
                eligibleArms.get(0),
                null,
                0,
                null,
                null));
    trial.setEligibleArms(eligibleArms.stream().map(Member::name).toList());
    int size = encode(outcomes, topics.outcomes(), new RecordHeaders(), trial).length;
    if (size > room) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "the eligible arms would take %d bytes in the outcome, and the limit is %d: list fewer, or leave out eligibleArms where all are eligible"
              .formatted(size, room));
    }
  }

  void status(Status status, long definitionOffset, long now) {
    send(Outputs.record(status, definitionOffset, now), new RecordHeaders(), now);
  }

  /** A status that tells a batch's sender that the whole batch has been applied. */
  void receipt(CachedExperiment cached, Origin asker, long now) {
    send(
        Outputs.record(cached.experiment.status(), cached.definitionOffset, now),
        asker.receipt(),
        now);
  }

  void parked(CachedExperiment cached, String reason, long now) {
    send(
        Outputs.parked(
            Outputs.record(cached.experiment.status(), cached.definitionOffset, now), reason),
        new RecordHeaders(),
        now);
  }

  /** The status of a parked experiment of which nothing else can be told. */
  void parkedAndUnreadable(String id, String reason, long now) {
    send(Outputs.parked(Outputs.blankStatus(id, now), reason), new RecordHeaders(), now);
  }

  Observer observer() {
    return observer;
  }

  void commit() {
    pending.forEach(next -> context.forward(next.record, next.sink));
    pending.clear();
  }

  void rollback() {
    pending.clear();
  }

  void deleted(String experiment, long now) {
    forward(STATUS, experiment, null, new RecordHeaders(), now);
  }

  void rejected(Envelope.Refused input, long now) {
    observer.rejected(input.why().kind());
    byte[] value =
        JsonWriter.toBytes(
            input.origin().reject(withAdvice(input), input.experiment(), input.requestId(), now));
    forward(REJECTS, input.experiment(), value, requestHeader(input.requestId()), now);
  }

  /** These refusals are often of a record in its sender's own shape, which a feed could read. */
  private Refusal withAdvice(Envelope.Refused input) {
    Refusal why = input.why();
    String topic = input.origin().topic();
    boolean ofShape =
        topic.equals(topics.rewards())
            ? OF_SHAPE.contains(why.kind())
            : topic.equals(topics.requests()) && why.kind() == Refusal.Kind.INVALID;
    return ofShape
        ? new Refusal(
            why.kind(),
            why.getMessage() + ". A feed reads records in a shape of your own: see docs/feeds.md")
        : why;
  }

  @Override
  public void close() {
    decisions.close();
    outcomes.close();
    statuses.close();
  }

  private void send(dev.soar.avro.Status status, Headers headers, long now) {
    forward(
        STATUS, status.getId(), encode(statuses, topics.status(), headers, status), headers, now);
  }

  private void send(Decision decision, Map<String, String> payloads, Headers headers) {
    TraceContext.addTo(headers, decision.trace())
        .add(Topics.SOURCE_HEADER, utf8(decision.source().name()));
    byte[] value =
        encode(decisions, topics.decisions(), headers, Outputs.record(decision, payloads));
    forward(DECISIONS, decision.experiment(), value, headers, decision.decidedAt());
  }

  private <T extends SpecificRecord> byte[] encode(
      Codec<T> codec, String topic, Headers headers, T record) {
    return gate.pass(() -> codec.write(topic, headers, record));
  }

  private void forward(
      String sink, @Nullable String key, byte @Nullable [] value, Headers headers, long time) {
    if (value != null && value.length > Topics.MAX_VALUE_BYTES) {
      // The producer would refuse it, which is fatal to every experiment.
      throw new IllegalStateException(
          "a record of %d bytes for %s is past the limit of %d"
              .formatted(value.length, sink, Topics.MAX_VALUE_BYTES));
    }
    pending.add(new Pending(new Record<>(key, value, time, headers), sink));
  }

  private static Headers requestHeader(@Nullable String requestId) {
    Headers headers = new RecordHeaders();
    return requestId == null ? headers : headers.add(Topics.REQUEST_HEADER, utf8(requestId));
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
