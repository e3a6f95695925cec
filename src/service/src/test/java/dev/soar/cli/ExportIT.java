package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Http;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportIT {
  private static final int ROUNDS = 60;

  @TempDir Path folder;
  private final Stack stack = new Stack();

  @Test
  void shouldEvaluateAnExportAsItDoesTheTopic() throws IOException {
    try (stack) {
      Http api = new Http(stack.start().url());
      play(api, "shop", "{'arms':['=old','new'],'floor':0.4,'seed':1}", ROUNDS);
      play(api, "river", "{'arms':['=old','new']}", 3);
      Stack.await().until(() -> soar("export").out().lines().count() == 1 + ROUNDS + 3);

      JsonNode live = soar("evaluate", "shop", "--json").json();
      assertThat(live.at("/0/trials").asInt()).isEqualTo(ROUNDS);
      assertThat(live.at("/0/arms/0/id").asText()).isEqualTo("=old");
      assertThat(live.at("/0/evenSplit/selfNormalised/value").asDouble())
          .isCloseTo(2, within(1e-9));
      assertThat(soar("evaluate").out()).contains("river: this log cannot support", "always new");
      for (String name : List.of("shop.csv", "shop.jsonl")) {
        Path file = folder.resolve(name);
        soar("export", "shop", "--output", file);
        assertThat(Files.readString(file)).startsWith(name.endsWith("csv") ? "experiment," : "{");
        assertThat(Invocation.of("evaluate", "--file", file, "--json").json()).isEqualTo(live);
      }

      Path kept = Files.writeString(folder.resolve("kept.csv"), "kept");
      assertThat(soar("export", "shoq", "-o", kept).err()).contains("(experiments: river, shop)");
      assertThat(kept).hasContent("kept");
    }
  }

  /** The old arm always earns 1, and the new one 3. */
  private static void play(Http api, String id, String definition, int rounds) {
    String path = "/api/experiments/" + id;
    api.put(path, definition);
    for (int round = 0; round < rounds; round++) {
      JsonNode decision = api.post(path + "/decisions", "").json();
      int value = decision.get("arm").asText().equals("new") ? 3 : 1;
      api.post(
          path + "/rewards",
          "{'decisionId':%s,'value':%d}".formatted(decision.get("decisionId"), value));
    }
  }

  private Invocation soar(Object... arguments) {
    return Invocation.on(stack, arguments);
  }
}
