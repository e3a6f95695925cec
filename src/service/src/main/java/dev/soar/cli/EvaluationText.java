package dev.soar.cli;

import static dev.soar.cli.TextTable.count;
import static dev.soar.cli.TextTable.number;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.simulation.internal.Evaluation;
import dev.soar.simulation.internal.Evaluation.Estimate;
import dev.soar.simulation.internal.Evaluation.Interval;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Evaluations, for people and for programs. */
final class EvaluationText {
  private EvaluationText() {}

  static JsonNode json(List<Evaluation> evaluations) {
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    for (Evaluation evaluation : evaluations) {
      ObjectNode json =
          list.addObject()
              .put("experiment", evaluation.experiment())
              .put("problem", evaluation.problem())
              .put("trials", evaluation.trials())
              .put("earned", evaluation.earned())
              .put("confidence", Evaluation.CONFIDENCE);
      fill(json.putObject("evenSplit"), evaluation.evenSplit());
      Evaluation.Contextual contextual = evaluation.contextual();
      if (contextual == null) {
        json.putNull("contextual");
      } else {
        ObjectNode policy = json.putObject("contextual");
        fill(policy, contextual.whole());
        fill(policy.putObject("secondHalf"), contextual.secondHalf());
      }
      ArrayNode arms = json.putArray("arms");
      evaluation.arms().forEach((arm, estimate) -> fill(arms.addObject().put("id", arm), estimate));
      evaluation.notes().forEach(json.putArray("notes")::add);
    }
    return list;
  }

  static String text(List<Evaluation> evaluations) {
    return evaluations.stream()
        .map(evaluation -> summary(evaluation) + notes(evaluation))
        .collect(Collectors.joining(System.lineSeparator()));
  }

  private static void fill(ObjectNode json, Estimate estimate) {
    json.put("readings", estimate.readings())
        .put("effectiveReadings", estimate.effectiveReadings());
    put(json, "selfNormalised", estimate.selfNormalised());
    put(json, "doublyRobust", estimate.doublyRobust());
    json.put("caveat", estimate.caveat());
  }

  private static void put(ObjectNode json, String key, @Nullable Interval interval) {
    if (interval == null) {
      json.putNull(key);
    } else {
      json.putObject(key)
          .put("value", interval.value())
          .put("lower", interval.lower())
          .put("upper", interval.upper());
    }
  }

  private static String summary(Evaluation evaluation) {
    if (evaluation.problem() != null) {
      return "%s: this log cannot support an estimate: %s.%n"
          .formatted(evaluation.experiment(), evaluation.problem());
    }
    double resolution =
        Stream.concat(
                evaluation.arms().values().stream(),
                Stream.ofNullable(evaluation.contextual()).map(Evaluation.Contextual::whole))
            .map(Estimate::selfNormalised)
            .filter(Objects::nonNull)
            .mapToDouble(interval -> interval.upper() - interval.value())
            .min()
            .orElse(0);
    TextTable table =
        new TextTable(
            "POLICY", ">READINGS", ">EFFECTIVE", ">SELF-NORMALISED", ">DOUBLY ROBUST", "");
    Evaluation.Contextual contextual = evaluation.contextual();
    if (contextual != null) {
      add(table, "soar-contextual", contextual.whole(), resolution);
      add(table, "soar-contextual, second half", contextual.secondHalf(), resolution);
    }
    add(table, "even split", evaluation.evenSplit(), resolution);
    evaluation.arms().forEach((arm, estimate) -> add(table, "always " + arm, estimate, resolution));
    return "%s earned %s a trial, over %s trials. With 95%% intervals, others would have earned:%n%n%s"
        .formatted(
            evaluation.experiment(),
            number(evaluation.earned(), resolution),
            count(evaluation.trials()),
            table);
  }

  private static void add(TextTable table, String policy, Estimate estimate, double resolution) {
    table.add(
        policy,
        count(estimate.readings()),
        estimate.selfNormalised() == null ? "-" : count(Math.round(estimate.effectiveReadings())),
        interval(estimate.selfNormalised(), resolution),
        interval(estimate.doublyRobust(), resolution),
        Objects.requireNonNullElse(estimate.caveat(), ""));
  }

  private static String interval(@Nullable Interval interval, double resolution) {
    return interval == null
        ? "-"
        : "%s (%s to %s)"
            .formatted(
                number(interval.value(), resolution),
                number(interval.lower(), resolution),
                number(interval.upper(), resolution));
  }

  private static String notes(Evaluation evaluation) {
    String line = System.lineSeparator();
    return evaluation.notes().isEmpty() ? "" : line + String.join(line, evaluation.notes()) + line;
  }
}
