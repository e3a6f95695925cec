package dev.soar.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.simulation.internal.FleetResult;
import dev.soar.simulation.internal.FleetScenario;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The results of simulated fleets, for people and for programs. */
final class FleetResultsText {
  private FleetResultsText() {}

  static JsonNode json(Map<FleetScenario, List<FleetResult>> results, int runs) {
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    results.forEach(
        (fleet, methods) ->
            methods.forEach(
                result ->
                    rows.addObject()
                        .put("scenario", fleet.name())
                        .put("policy", result.method())
                        .put("runs", runs)
                        .put("rounds", fleet.rounds())
                        .put("polls", result.polls())
                        .put("error", result.error())
                        .put("coverage", result.coverage())
                        .put("falseAlarms", result.falseAlarms())
                        .put("found", result.found())
                        .put("referenceShare", result.referenceShare())));
    return rows;
  }

  static String text(Map<FleetScenario, List<FleetResult>> results, int runs) {
    return results.entrySet().stream()
        .map(each -> text(each.getKey(), each.getValue(), runs))
        .collect(Collectors.joining(System.lineSeparator()));
  }

  private static String text(FleetScenario fleet, List<FleetResult> methods, int runs) {
    TextTable table =
        new TextTable(
            "METHOD", ">POLLS", ">ERROR (RMS)", ">COVERAGE", ">FALSE ALARMS", ">FAULTS FOUND");
    for (FleetResult result : methods) {
      table.add(
          result.method(),
          share(result.polls()),
          TextTable.number(result.error()),
          share(result.coverage()),
          share(result.falseAlarms()),
          share(result.found()));
    }
    return "%s (sites: %d, probes at each: %d, rounds: %s, runs: %s)%n%s"
        .formatted(
            fleet.name().replaceAll("\\p{Cc}", "?"),
            fleet.sites(),
            fleet.probes().size(),
            TextTable.count(fleet.rounds()),
            TextTable.count(runs),
            table);
  }

  private static String share(@Nullable Double share) {
    return share == null ? "-" : TextTable.percent(share);
  }
}
