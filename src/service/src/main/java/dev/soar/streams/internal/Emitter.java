package dev.soar.streams.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Status;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.serde.internal.Outputs;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.nio.charset.StandardCharsets;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Encodes what experiments emit, and forwards it to the four sinks. */
final class Emitter implements Output, AutoCloseable {
  static final String DECISIONS = "soar-decisions";
  static final String OUTCOMES = "soar-outcomes";
  static final String STATUS = "soar-status";
  static final String REJECTS = "soar-rejects";

  private final ProcessorContext<String, byte[]> context;
  private final Topics topics;
  private final RegistryGate gate;
  private final Observer observer;
  private final Codec<dev.soar.avro.Decision> decisions;
  private final Codec<dev.soar.avro.Outcome> outcomes;
  private final Codec<dev.soar.avro.Status> statuses;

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
    observer.decided();
    send(decision, requestHeader(decision.requestId()));
  }

  @Override
  public void repeated(Decision decision) {
    send(decision, requestHeader(decision.requestId()).add(Topics.REPEAT_HEADER, utf8("true")));
  }

  @Override
  public void settled(Outcome outcome) {
    observer.settled(outcome);
    Headers headers = new RecordHeaders();
    byte[] value = encode(outcomes, topics.outcomes(), headers, Outputs.record(outcome));
    forward(OUTCOMES, outcome.experiment(), value, headers, outcome.settledAt());
  }

  void status(Status status, long definitionOffset, long now) {
    status(status, definitionOffset, new RecordHeaders(), now);
  }

  void status(Status status, long definitionOffset, Headers headers, long now) {
    byte[] value =
        encode(statuses, topics.status(), headers, Outputs.record(status, definitionOffset, now));
    forward(STATUS, status.definition().id(), value, headers, now);
  }

  void deleted(String experiment, long now) {
    forward(STATUS, experiment, null, new RecordHeaders(), now);
  }

  void rejected(Envelope.Refused input, long now) {
    observer.rejected(input.why().kind());
    byte[] value =
        JsonWriter.toBytes(
            input.origin().reject(input.why(), input.experiment(), input.requestId(), now));
    forward(REJECTS, input.experiment(), value, requestHeader(input.requestId()), now);
  }

  @Override
  public void close() {
    decisions.close();
    outcomes.close();
    statuses.close();
  }

  private void send(Decision decision, Headers headers) {
    headers.add(Topics.SOURCE_HEADER, utf8(decision.source().name()));
    byte[] value = encode(decisions, topics.decisions(), headers, Outputs.record(decision));
    forward(DECISIONS, decision.experiment(), value, headers, decision.decidedAt());
  }

  private <T extends SpecificRecord> byte[] encode(
      Codec<T> codec, String topic, Headers headers, T record) {
    return gate.pass(() -> codec.write(topic, headers, record));
  }

  private void forward(
      String sink, @Nullable String key, byte @Nullable [] value, Headers headers, long time) {
    context.forward(new Record<>(key, value, time, headers), sink);
  }

  private static Headers requestHeader(@Nullable String requestId) {
    Headers headers = new RecordHeaders();
    return requestId == null ? headers : headers.add(Topics.REQUEST_HEADER, utf8(requestId));
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
