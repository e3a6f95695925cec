package dev.soar.cli;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Outcome;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Kills {@code soar local} while it learns. {@code -Dkills} sets how many times. */
class LocalCrashSlowIT {
  private static final String EXPERIMENT = "/api/experiments/e";

  @TempDir Path folder;

  static IntStream kills() {
    return IntStream.rangeClosed(1, Integer.getInteger("kills", 2));
  }

  @ParameterizedTest
  @MethodSource("kills")
  void shouldStartAgainAndLearnEachRewardOnce(int unusedTry) {
    try (Program local = local()) {
      Http api = api(local);
      api.put(EXPERIMENT, "{'arms':['a']}");
      for (int batch = 0; batch < 50; batch++) {
        String rewards =
            IntStream.range(100 * batch, 100 * (batch + 1))
                .mapToObj(value -> "{'arm':'a','value':" + value + "}")
                .collect(Collectors.joining(",", "[", "]"));
        assertThat(api.post(EXPERIMENT + "/rewards", rewards).status()).isEqualTo(202);
      }
    }

    try (Program local = local()) {
      Http api = api(local);
      await().until(() -> api.get(EXPERIMENT).json().path("rewards").asInt() == 5_000);
      SoarConfig cluster =
          new SoarConfig(
              Map.of(
                  "bootstrap.servers", local.awaitOutput("Kafka +(127\\S+)"),
                  "schema.registry.url", local.awaitOutput("Registry +(\\S+)")));
      await()
          .untilAsserted(
              () ->
                  assertThat(Stack.read(cluster, "soar.outcomes", Outcome.class))
                      .extracting(Outcome::getValue)
                      .hasSize(5_000)
                      .doesNotHaveDuplicates());
    }
  }

  private static Http api(Program local) {
    return new Http(local.awaitOutput("Dashboard +(http://[^/\\s]+)"));
  }

  private Program local() {
    return Program.soar(
        folder,
        Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + folder),
        "local",
        "--data-dir=" + folder.resolve("data"),
        "--kafka-port=0",
        "--registry-port=0",
        "--http-port=0");
  }
}
