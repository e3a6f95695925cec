package dev.soar.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Outcome;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PythonShopSlowIT {
  private static final Path PYTHON = Path.of("target/python/bin/python").toAbsolutePath();

  @TempDir Path folder;

  @Test
  void shouldStopTheSlowPageFindTheBestOfTheRestAndCountEachOrderOnce() {
    assumeTrue(Files.exists(PYTHON) || System.getenv("CI") != null, ".ci/run installs Python");
    try (Stack stack = new Stack()) {
      Http api = new Http(stack.start().url());
      Map<String, String> settings = stack.settings();
      Program shop =
          stack.own(
              new Program(
                  folder,
                  Map.of(),
                  List.of(
                      PYTHON.toString(),
                      "src/examples/python/shop.py",
                      "--experiment=shop",
                      "--bootstrap-servers=" + settings.get("bootstrap.servers"),
                      "--schema-registry-url=" + settings.get("schema.registry.url"),
                      "--topic-prefix=" + settings.get(SoarConfig.TOPIC_PREFIX))));

      String printed = shop.result();

      List<Outcome> outcomes = stack.read(stack.topics().outcomes(), Outcome.class);
      long takings = Math.round(outcomes.stream().mapToDouble(Outcome::getValue).sum());
      assertThat(printed)
          .contains(
              outcomes.size() + " visitors spent $" + takings + "\n",
              "Winner: one-click",
              "Stopped: video, because its \"latency\"");
      // A buyer places 1.25 orders of $40, and 15 more visitors in 100 buy: $7.50 for each visitor.
      JsonNode status = api.get("/api/experiments/shop").json();
      assertThat(7.5)
          .isBetween(
              status.at("/arms/1/lift/lower").asDouble(),
              status.at("/arms/1/lift/upper").asDouble());
      assertThat(status.at("/arms/1/metrics/0/lift/mean").asDouble()).isCloseTo(10, within(8.0));
      assertThat(status.get("unmatched").asInt()).isZero();
    }
  }
}
