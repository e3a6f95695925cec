package dev.soar.report.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import dev.soar.client.internal.Records;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * Rebuilds experiments' traffic from the topics, so that it outlives any process. For the latest
 * few that were asked for, it reads only what is new. It is for one thread at a time.
 */
public final class TrafficReader implements AutoCloseable {
  public static final int MOST_REMEMBERED = 16;
  private static final long RUN_LENGTH = 1_000;

  private final Topics topics;
  private final KeySampler sampler;
  private final Codec<Decision> decisions;
  private final Codec<Outcome> outcomes;
  private final Map<String, Progress> remembered =
      new LinkedHashMap<>(MOST_REMEMBERED, 0.75f, true);

  private record Progress(TrafficTally tally, Map<TopicPartition, Long> positions) {}

  public TrafficReader(SoarConfig config) {
    topics = config.topics();
    decisions = config.codec(Decision.class);
    outcomes = config.codec(Outcome.class);
    sampler = new KeySampler(config, RUN_LENGTH);
  }

  public Traffic read(Status status) {
    String id = status.getId();
    Progress progress =
        remembered.computeIfAbsent(id, first -> new Progress(new TrafficTally(), new HashMap<>()));
    if (remembered.size() > MOST_REMEMBERED) {
      remembered.remove(remembered.keySet().iterator().next());
    }
    sampler.read(
        topics.decisions(),
        id,
        progress.positions,
        (record, weight) ->
            progress.tally.add(Records.value(record, decisions), record.timestamp(), weight));
    sampler.read(
        topics.outcomes(),
        id,
        progress.positions,
        (record, weight) -> progress.tally.add(Records.value(record, outcomes), weight));
    return progress.tally.asOf(status);
  }

  @Override
  public void close() {
    sampler.close();
    decisions.close();
    outcomes.close();
  }
}
