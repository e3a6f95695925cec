package dev.soar.cli;

import static dev.soar.cli.TextTable.count;
import static dev.soar.cli.TextTable.number;
import static dev.soar.cli.TextTable.percent;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.simulation.internal.Comparison.Standing;
import dev.soar.simulation.internal.Result;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A comparison's results, for people and for programs. */
final class StandingsText {
  private record Column(String heading, Function<Result, String> cell) {}

  private StandingsText() {}

  static JsonNode json(List<Standing> standings) {
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    for (Standing standing : standings) {
      for (Result result : standing.results()) {
        ObjectNode shares =
            rows.addObject()
                .put("scenario", standing.name())
                .put("policy", result.policy())
                .put("runs", result.runs())
                .put("rounds", result.rounds())
                .put("meanRegret", result.meanRegret())
                .put("p95Regret", result.p95Regret())
                .put("maxRegret", result.maxRegret())
                .put("meanRounds", result.meanRounds())
                .put("meanSpent", result.meanSpent())
                .put("winnerRate", result.winnerRate())
                .put("wrongWinnerRate", result.wrongWinnerRate())
                .put("winners", result.winners())
                .put("wrongWinners", result.wrongWinners())
                .put("medianRoundsToWinner", result.medianRoundsToWinner())
                .put("coverage", result.coverage())
                .putObject("sourceShares");
        for (int source = 0; source < result.sources().size(); source++) {
          shares.put(result.sources().get(source), result.sourceShares().get(source));
        }
      }
    }
    return rows;
  }

  static String text(List<Standing> standings) {
    return standings.stream()
        .map(StandingsText::text)
        .collect(Collectors.joining(System.lineSeparator()));
  }

  private static String text(Standing standing) {
    List<Column> columns = columns(standing.results());
    TextTable table = new TextTable(columns.stream().map(Column::heading).toArray(String[]::new));
    for (Result result : standing.results()) {
      table.add(columns.stream().map(column -> column.cell.apply(result)).toArray(String[]::new));
    }
    Result first = standing.results().get(0);
    return "%s (arms: %s, sources: %s, rounds: %s, runs: %s)%n%s"
        .formatted(
            standing.name().replaceAll("\\p{Cc}", "?"),
            count(standing.world().armNames().size()),
            count(first.sources().size()),
            count(first.rounds()),
            count(first.runs()),
            table);
  }

  /** Rounds and spending are shown only where they say something. */
  private static List<Column> columns(List<Result> results) {
    double resolution = results.stream().mapToDouble(Result::meanRegret).min().orElse(0) / 10;
    List<Column> columns = new ArrayList<>();
    columns.add(new Column("POLICY", Result::policy));
    columns.add(new Column(">MEAN REGRET", result -> number(result.meanRegret(), resolution)));
    columns.add(new Column(">95TH PCT", result -> number(result.p95Regret(), resolution)));
    columns.add(new Column(">WORST", result -> number(result.maxRegret(), resolution)));
    if (results.stream().anyMatch(result -> result.meanRounds() < result.rounds())) {
      columns.add(new Column(">ROUNDS", result -> count(Math.round(result.meanRounds()))));
    }
    if (results.stream().anyMatch(result -> result.meanSpent() != result.meanRounds())) {
      columns.add(new Column(">SPENT", result -> number(result.meanSpent())));
    }
    if (results.stream().anyMatch(result -> result.winners() > 0)) {
      columns.add(new Column(">WINNERS", result -> percent(result.winners())));
      columns.add(new Column(">WRONG", result -> percent(result.wrongWinners())));
    }
    columns.add(new Column("ASKED MOST", StandingsText::askedMost));
    return columns;
  }

  private static String askedMost(Result result) {
    double share = Collections.max(result.sourceShares());
    return result.sources().get(result.sourceShares().indexOf(share)) + " (" + percent(share) + ")";
  }
}
