package dev.soar.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** OpenFeature's own Node SDK and OFREP provider, as a client. */
class OpenFeatureSlowIT {
  private static final Path NODE_MODULES = Path.of("target/node/node_modules").toAbsolutePath();

  @TempDir Path folder;

  @Test
  void shouldServeAStockProviderEveryTypeOfFlagAndEveryFailure() {
    assumeTrue(
        Files.exists(NODE_MODULES.resolve("@openfeature")) || System.getenv("CI") != null,
        ".ci/run installs the Node packages");
    try (Stack stack =
        new Stack(
            Map.of(
                SoarConfig.HTTP_READ_TOKEN, "reading", SoarConfig.HTTP_WRITE_TOKEN, "writing"))) {
      Http api = new Http(stack.start().url());
      Map.of(
              "boolean", "'payloads':{'on':true}",
              "string", "'payloads':{'on':'42'}",
              "number", "'payloads':{'on':2.5}",
              "object", "'payloads':{'on':{'colour':'green'}}",
              "bare", "'timeout':'1h'",
              "paused", "'paused':true")
          .forEach(
              (id, more) ->
                  api.put(
                      "/api/experiments/" + id,
                      "{'arms':['on']," + more + "}",
                      "Authorization",
                      "Bearer writing"));

      JsonNode seen =
          Json.parse(
              new Program(
                      folder,
                      Map.of("NODE_PATH", NODE_MODULES.toString()),
                      List.of("node", "src/test/node/flags.js", api.url(), "writing"))
                  .result());

      Map.of(
              "boolean",
              "true",
              "string",
              "'42'",
              "number",
              "2.5",
              "object",
              "{'colour':'green'}",
              "bare",
              "'on'")
          .forEach(
              (flag, value) -> {
                JsonNode details = seen.get(flag);
                assertThat(details.get("value"))
                    .as(details.toString())
                    .isEqualTo(Json.parse(Json.text(value)));
                assertThat(details.get("variant").asText()).isEqualTo("on");
                assertThat(details.get("reason").asText()).isEqualTo("SPLIT");
                assertThat(details.at("/flagMetadata/decisionId").asText()).endsWith("-1");
              });
      Map.of(
              "missing",
              "FLAG_NOT_FOUND",
              "anonymous",
              "TARGETING_KEY_MISSING",
              "mistyped",
              "TYPE_MISMATCH",
              "paused",
              "GENERAL")
          .forEach(
              (flag, code) -> {
                assertThat(seen.get(flag).get("errorCode").asText()).isEqualTo(code);
                assertThat(seen.get(flag).get("value").asText()).isEqualTo("fallback");
              });
      assertThat(seen.at("/paused/errorMessage").asText()).contains("is paused");
    }
  }
}
