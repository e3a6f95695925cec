package dev.soar.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.soar.avro.Outcome;
import dev.soar.streams.internal.FeedTopics;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Confluent's Python client writes Avro, JSON Schema and Protobuf through the embedded registry.
 */
class PythonSerializersSlowIT {
  private static final Path PYTHON = Path.of("target/python/bin/python").toAbsolutePath();

  @TempDir Path folder;

  @Test
  void shouldLearnFromEachSerializerAndFromTheLatestInputSchema() throws IOException {
    assumeTrue(Files.exists(PYTHON) || System.getenv("CI") != null, ".ci/run installs Python");
    Path feeds =
        Files.write(
            folder.resolve("feeds.yaml"),
            Stream.of("avro", "json", "protobuf")
                .map(
                    "- {topic: py.%s, as: reward, fields: {experiment: shop, arm: /variant, value: /total}}"
                        ::formatted)
                .toList());
    try (Stack stack =
        new Stack(Map.of("soar.topic.prefix", "py.", "soar.feeds", feeds.toString()))) {
      FeedTopics.createMissing(stack.config());
      new Http(stack.start().url())
          .put("/api/experiments/shop", "{'arms':['native','avro','json','protobuf']}");
      Map<String, String> settings = stack.settings();
      stack
          .own(
              new Program(
                  folder,
                  Map.of(),
                  List.of(
                      PYTHON.toString(),
                      "src/test/python/serializers.py",
                      settings.get("bootstrap.servers"),
                      settings.get("schema.registry.url"),
                      "py.")))
          .result();

      assertThat(
              Stack.await()
                  .until(
                      () -> stack.read("py.outcomes", Outcome.class),
                      outcomes -> outcomes.size() == 4))
          .extracting(Outcome::getArm, Outcome::getValue)
          .containsExactlyInAnyOrder(
              tuple("native", 1.0), tuple("avro", 2.0), tuple("json", 3.0), tuple("protobuf", 4.0));
    }
  }
}
