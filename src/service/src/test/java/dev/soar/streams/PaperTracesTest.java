package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Decision;
import dev.soar.files.internal.Rating;
import dev.soar.files.internal.RatingsFile;
import dev.soar.files.internal.ReadOptions;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaperTracesTest extends TopologyStory {
  @ParameterizedTest
  @ValueSource(strings = {"known-fourth-moments", "low-noise", "short-budgets", "theorem-budgets"})
  void shouldMakeEveryDecisionOfTheTrace(String name) throws IOException {
    Path traces = Path.of("src/core/src/test/resources/paper-traces");
    ObjectNode paper =
        (ObjectNode) Json.parse(Files.readString(traces.resolve(name + ".json"))).path("given");
    JsonNode arms = paper.remove("arms");
    JsonNode sources = paper.remove("sources");
    List<Rating> rows =
        RatingsFile.read(traces.resolve(name + ".csv.gz"), ReadOptions.guessing(note -> {})).rows();

    soar.define(
        "{'id':'trace','policy':'soar-paper','inFlight':1,'arms':%s,'sources':%s,'paper':%s}"
            .formatted(arms, sources, paper));

    assertThat(rows).hasSize(paper.path("horizon").asInt());
    for (Rating row : rows) {
      Decision decision = only(soar.decisions());
      assertThat(decision.getArm() + " " + decision.getSource())
          .as("line %d", row.line())
          .isEqualTo(row.arm() + " " + row.source());
      soar.reward(decision, row.reward());
    }
  }
}
