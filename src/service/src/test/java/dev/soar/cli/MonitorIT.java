package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.River;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A monitor, as the commands and the metrics show it. */
class MonitorIT {
  @TempDir Path folder;
  private final Stack stack = new Stack();

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldShowSitesAndProbesWithNoTalkOfWinners() throws IOException {
    Http api = new Http(stack.start().url());
    api.put("/api/experiments/empty", "{'goal':'monitor','discover':true}");
    River.publish(api, "river");

    String list = Invocation.on(stack, "status").out();
    String detail = Invocation.on(stack, "status", "river").out();
    String report =
        Invocation.on(stack, "report", "river").out().replaceAll("(?s)<style>.*</style>", "");

    assertThat(list)
        .containsPattern("river +running +2 +6 +0 +320 +2")
        .containsPattern("empty +running +0 +0");
    assertThat(detail)
        .containsPattern("north +240 +(7\\.9|8\\.0)")
        .containsPattern("HEALTH\\Rlab \\(reference\\) +all +60")
        .contains("biased: it reads", "2 probes need attention");
    assertThat(report)
        .contains("Probes, by trust", "&#60;img src=x&#62;", "stale: its latest")
        .doesNotContain("<img");
    assertThat(list + detail + report).doesNotContainIgnoringCase("best", "winner");
    for (String command : List.of("status", "report")) {
      assertThat(Invocation.on(stack, command, "empty").out())
          .contains("No site has reported yet.");
    }

    JsonNode schemas = api.get("/openapi.json").json().at("/components/schemas");
    assertThat(schemas.at("/Status/properties/arms/items/properties").has("current")).isTrue();
    assertThat(schemas.at("/Experiment/properties").has("staleAfter")).isTrue();

    Path export = folder.resolve("river.jsonl");
    Invocation.on(stack, "export", "river", "-o", export);
    JsonNode last = Json.parse(Files.readAllLines(export).get(319));
    assertThat(last.at("/current/mean").asDouble()).isCloseTo(5, within(0.2));
    assertThat(last.get("time").asLong()).isLessThan(last.get("settledAt").asLong());
    Invocation evaluation = Invocation.of("evaluate", "--file", export);
    assertThat(evaluation.exit()).isEqualTo(1);
    assertThat(evaluation.err()).contains("goal monitor earns no reward", "river");
  }

  @Test
  void shouldCountFlaggedSourcesThroughARestartUntilTheyClearOrAreDeleted() {
    Stack.Instance first = stack.start();
    Http api = new Http(first.url());
    awaitFlagged(api, 0, 0);
    River.publish(api, "one");
    River.publish(api, "two");
    awaitFlagged(api, 2, 2);

    first.close();
    api = new Http(stack.start().url());
    awaitFlagged(api, 2, 2);

    api.post("/api/experiments/one/rewards", "{'arm':'south','source':'s2','value':5}");
    awaitFlagged(api, 1, 2);
    api.call("DELETE", "/api/experiments/two", "");
    awaitFlagged(api, 0, 1);
  }

  private static void awaitFlagged(Http api, int stale, int biased) {
    Map<String, Integer> counts = Map.of("stale", stale, "biased", biased);
    List<String> series =
        Stream.of("stale", "biased", "drifting", "noisy", "unresponsive", "inverted")
            .map(
                flag ->
                    "soar_sources_flagged{flag=\"%s\"} %d.0"
                        .formatted(flag, counts.getOrDefault(flag, 0)))
            .toList();
    Stack.await()
        .untilAsserted(
            () ->
                assertThat(
                        api.get("/metrics")
                            .text()
                            .lines()
                            .filter(line -> line.startsWith("soar_sources_flagged")))
                    .containsExactlyInAnyOrderElementsOf(series));
  }
}
