package dev.soar.topics.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.Schema;

/** The names of the seven topics, and of the headers on them. */
public record Topics(
    String experiments,
    String requests,
    String rewards,
    String decisions,
    String outcomes,
    String status,
    String rejects) {

  /** Kafka's default limit of 1 MiB, less room for a record's key, its headers and its batch. */
  public static final int MAX_VALUE_BYTES = (1 << 20) - (4 << 10);

  /** On a decision: its source. */
  public static final String SOURCE_HEADER = "soar.source";

  /** On a decision or a reject: the request that it answers. */
  public static final String REQUEST_HEADER = "soar.request";

  /** On a decision that is sent again because its request was. */
  public static final String REPEAT_HEADER = "soar.repeat";

  /** On a request: its caller gave up waiting, so its decision is to be taken back. */
  public static final String WITHDRAW_HEADER = "soar.withdraw";

  static Topics withPrefix(String prefix) {
    return new Topics(
        prefix + "experiments",
        prefix + "requests",
        prefix + "rewards",
        prefix + "decisions",
        prefix + "outcomes",
        prefix + "status",
        prefix + "rejects");
  }

  public List<String> inputs() {
    return List.of(experiments, requests, rewards);
  }

  /** The topics to which the service writes Avro, with their schemas. */
  public Map<String, Schema> outputSchemas() {
    return new TreeMap<>(
        Map.of(
            decisions,
            Decision.getClassSchema(),
            outcomes,
            Outcome.getClassSchema(),
            status,
            Status.getClassSchema()));
  }

  public Map<String, Schema> inputSchemas() {
    return new TreeMap<>(
        Map.of(
            experiments,
            Experiment.getClassSchema(),
            requests,
            DecisionRequest.getClassSchema(),
            rewards,
            Reward.getClassSchema()));
  }

  public boolean isCompacted(String topic) {
    return topic.equals(experiments) || topic.equals(status);
  }

  public List<String> all() {
    return List.of(experiments, requests, rewards, decisions, outcomes, status, rejects);
  }
}
