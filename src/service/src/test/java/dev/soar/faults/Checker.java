package dev.soar.faults;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Experiment;
import dev.soar.experiment.internal.Event;
import dev.soar.faults.TopicRows.Row;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.MemoryRows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Audits the topics of a run that has come to rest. Every reward in the load has a value of its
 * own, by which it is found among the outcomes. Where rewards are summed, a unit's are 1 and 10, so
 * each digit of the sum says how often one was counted.
 */
final class Checker {
  private final Map<String, Integer> violations = new TreeMap<>();
  private final List<Row> rewards = new ArrayList<>();
  private final List<Row> requests;
  private final List<Row> decisions;
  private final List<Row> outcomes;
  private final Map<String, Row> statuses = new HashMap<>();
  private final Map<String, Long> rejectsByOrigin;

  Checker(TopicRows topics) {
    rewards.addAll(topics.read(Kind.REWARDS));
    rewards.addAll(topics.read(Kind.ORDERS));
    requests = topics.read("soar.requests");
    decisions = topics.read("soar.decisions").stream().filter(row -> !row.repeat()).toList();
    outcomes = topics.read("soar.outcomes");
    topics.read("soar.status").forEach(row -> statuses.put(row.text("id"), row));
    rejectsByOrigin =
        tally(
            topics.read("soar.rejects"),
            row -> row.text("topic") + "/" + row.text("partition") + "/" + row.text("offset"));
  }

  /** How often each rule was broken. Some of the experiments are also replayed. */
  Map<String, Integer> violations(List<Experiment> experiments, List<Experiment> replayed) {
    violations.clear();
    checkRequests();
    rewards.stream()
        .filter(row -> !row.json().has("experiment"))
        .forEach(row -> expectOnce("reward", rejections(row)));
    for (Experiment experiment : experiments) {
      checkDecisions(experiment);
      long unmatched =
          experiment.getCombine() == null ? checkRewards(experiment) : checkSums(experiment);
      long counted = status(experiment).path("unmatched").asLong();
      if (unmatched != counted) {
        broke(unmatched > counted ? "reward lost" : "reward doubled");
      }
      if (of(experiment, outcomes).stream()
          .noneMatch(row -> row.text("result").equals("rewarded"))) {
        broke(experiment.getId() + " was never rewarded");
      }
      checkCounts(experiment);
    }
    replayed.forEach(this::checkEstimates);
    return violations;
  }

  String summary() {
    return "%,d rewards, %,d requests, %,d decisions, %,d outcomes, %,d rejects"
        .formatted(
            rewards.size(),
            requests.size(),
            decisions.size(),
            outcomes.size(),
            rejectsByOrigin.size());
  }

  /** Returns the rewards that were neither learned nor rejected, as when a unit's came too late. */
  private long checkRewards(Experiment experiment) {
    Map<Double, Long> learned =
        tally(
            of(experiment, outcomes).stream()
                .filter(
                    row -> row.json().hasNonNull("value") && !row.text("result").equals("expired"))
                .toList(),
            Checker::value);
    long unmatched = 0;
    for (Row reward : of(experiment, rewards)) {
      long times =
          Objects.requireNonNullElse(learned.remove(value(reward)), 0L) + rejections(reward);
      if (times == 0 && reward.json().hasNonNull("unit")) {
        unmatched++;
      } else {
        expectOnce("reward", times);
      }
    }
    learned.forEach((value, times) -> broke("reward learned but never sent"));
    return unmatched;
  }

  /** The same where a unit's rewards are summed, and it has one reading of a metric. */
  private long checkSums(Experiment experiment) {
    long unmatched = of(experiment, rewards).stream().mapToLong(row -> 1 - rejections(row)).sum();
    for (Row window : of(experiment, outcomes)) {
      long sum = Math.round(value(window));
      if (sum % 10 > 1 || sum / 10 > 1) {
        broke("reward doubled");
      }
      unmatched -= sum % 10 + sum / 10;
    }
    for (JsonNode arm : status(experiment).path("arms")) {
      JsonNode metric = arm.at("/metrics/0");
      unmatched -= metric.path("count").asLong();
      if (metric.path("count").asLong() > 0
          && Math.abs(metric.path("mean").asDouble() - Kind.delayOf(arm.path("id").asText()))
              > Kind.METRIC_NOISE) {
        broke("metric doubled");
      }
    }
    return unmatched;
  }

  /** What the state has learned is what the outcomes tell of. A comparison counts for both arms. */
  private void checkCounts(Experiment experiment) {
    List<Row> learned =
        of(experiment, outcomes).stream().filter(row -> row.json().hasNonNull("value")).toList();
    for (JsonNode arm : status(experiment).path("arms")) {
      String id = arm.path("id").asText();
      if (arm.path("count").asLong()
          != learned.stream()
              .filter(row -> row.text("arm").equals(id) || row.text("against").equals(id))
              .count()) {
        broke("status miscounts the readings of " + experiment.getId());
      }
    }
  }

  private void checkRequests() {
    Map<String, Long> answered = tally(decisions, row -> row.text("requestId"));
    for (Row request : requests) {
      expectOnce(
          "request", answered.getOrDefault(request.text("requestId"), 0L) + rejections(request));
    }
  }

  private void checkDecisions(Experiment experiment) {
    Map<Long, Long> issued =
        tally(of(experiment, decisions), row -> row.json().path("round").asLong());
    Map<String, Long> settled =
        tally(of(experiment, outcomes), row -> decision(row, row.text("arm")));
    long rounds = status(experiment).path("rounds").asLong();
    for (long round = 1; round <= Math.max(rounds, issued.size()); round++) {
      expectOnce("decision", issued.getOrDefault(round, 0L));
    }
    if (issued.size() != rounds) {
      broke("status miscounts the rounds");
    }
    for (Row row : of(experiment, decisions)) {
      List<String> arms =
          row.json().hasNonNull("slate")
              ? row.json().path("slate").findValuesAsText("arm")
              : List.of(row.text("arm"));
      arms.forEach(arm -> expectOnce("outcome", settled.getOrDefault(decision(row, arm), 0L)));
    }
  }

  /** A new experiment that is told the outcomes, in order, must reach the same estimates. */
  private void checkEstimates(Experiment experiment) {
    var replay =
        dev.soar.experiment.internal.Experiment.start(
            Inputs.definition(experiment), 0, new MemoryRows());
    for (Row row : of(experiment, outcomes)) {
      if (row.json().hasNonNull("value")) {
        replay.reward(
            Event.Reward.unsolicited(
                experiment.getId(), row.text("arm"), row.text("source"), value(row)),
            0,
            made -> {});
      }
    }
    JsonNode status = status(experiment);
    var estimates = replay.status().estimates();
    for (int arm = 0; arm < estimates.arms().size(); arm++) {
      expectSame(status.at("/arms/" + arm + "/count"), (double) estimates.arms().get(arm).count());
      expectSame(status.at("/arms/" + arm + "/mean"), estimates.arms().get(arm).mean());
    }
    for (int source = 0; source < estimates.sources().size(); source++) {
      expectSame(
          status.at("/sources/" + source + "/count"),
          (double) estimates.sources().get(source).count());
      expectSame(
          status.at("/sources/" + source + "/variance"),
          estimates.sources().get(source).variance());
      expectSame(
          status.at("/sources/" + source + "/offset"), estimates.sources().get(source).offset());
    }
  }

  private JsonNode status(Experiment experiment) {
    return statuses.get(experiment.getId()).json();
  }

  private long rejections(Row input) {
    return rejectsByOrigin.getOrDefault(input.origin(), 0L);
  }

  private void expectSame(JsonNode published, Double replayed) {
    if (replayed == null
        ? !published.isNull()
        : !(Math.abs(published.asDouble(Double.NaN) - replayed) < 1e-9)) {
      broke("estimate differs from the replay");
    }
  }

  private void expectOnce(String what, long times) {
    if (times != 1) {
      broke(what + (times == 0 ? " lost" : " doubled"));
    }
  }

  private void broke(String rule) {
    violations.merge(rule, 1, Integer::sum);
  }

  private static double value(Row row) {
    return row.json().path(row.origin().startsWith(Kind.ORDERS) ? "total" : "value").asDouble();
  }

  private static String decision(Row row, String arm) {
    return row.text("decisionId") + " " + arm + " " + row.text("source");
  }

  private static List<Row> of(Experiment experiment, List<Row> rows) {
    return rows.stream().filter(row -> row.text("experiment").equals(experiment.getId())).toList();
  }

  private static <K> Map<K, Long> tally(List<Row> rows, Function<Row, K> key) {
    return rows.stream().collect(Collectors.groupingBy(key, HashMap::new, Collectors.counting()));
  }
}
