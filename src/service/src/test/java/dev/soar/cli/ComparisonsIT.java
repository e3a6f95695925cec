package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Reject;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComparisonsIT {
  private static final String VOTES = "docs/scenarios/comparisons/votes.csv";
  @TempDir Path folder;

  @Test
  void shouldImportATableOnceAndRankItsArmsAcrossARestart() throws IOException {
    try (Stack stack = new Stack()) {
      Stack.Instance first = stack.start();
      Http api = new Http(first.url());
      api.put("/api/experiments/arena", "{'feedback':'comparison','discover':true}");
      api.put("/api/experiments/scores", "{'discover':true}");

      assertThat(Invocation.on(stack, "import", "scores", VOTES).err())
          .contains("it holds comparisons");
      assertThat(
              Invocation.on(stack, "import", "arena", VOTES, "--json")
                  .json()
                  .path("learned")
                  .asInt())
          .isEqualTo(600);
      assertThat(stack.read(stack.topics().rejects(), Reject.class)).isEmpty();
      JsonNode before = Invocation.on(stack, "status", "arena", "--json").json();
      first.close();
      stack.start();

      assertThat(
              Invocation.on(stack, "import", "arena", VOTES, "--json")
                  .json()
                  .path("learned")
                  .asInt())
          .isZero();
      assertThat(Invocation.on(stack, "status", "arena", "--json").json().path("arms"))
          .isEqualTo(before.path("arms"));
      assertThat(Invocation.on(stack, "status", "arena").out())
          .containsPattern("RANK +ARM +COMPARISONS +STRENGTH")
          .containsPattern("1 +few-shot")
          .containsPattern("JUDGE +COMPARISONS +SHARPNESS +LEAN")
          .containsPattern("di .*unresponsive")
          .containsPattern("ed .*inverted");
      assertThat(Invocation.on(stack, "report", "arena").out())
          .contains(">Rank<", ">Strength<", ">Sharpness<", "3 judges need attention");
    }
  }

  @Test
  void shouldInspectATableAndSimulateOnItOrOnRatings() throws IOException {
    Path ratings =
        Files.writeString(
            folder.resolve("r.csv"), "arm,source,reward\na,x,1\na,y,2\nb,x,3\nb,y,5\n");

    assertThat(Invocation.of("inspect", VOTES).out()).contains("600 comparisons", "SHARE WON");
    for (Object table : List.of(VOTES, ratings)) {
      assertThat(
              Invocation.of(
                      "simulate",
                      table,
                      "--feedback",
                      "comparison",
                      "--runs",
                      2,
                      "--rounds",
                      50,
                      "--json")
                  .json()
                  .findValuesAsText("policy"))
          .containsExactly("soar", "random-pairs", "thompson", "oracle");
    }
  }

  @Test
  @Tag("slow")
  void shouldRunADemoOnATableOfComparisons() {
    assertThat(
            Program.soar(
                    folder, "demo", Path.of(VOTES).toAbsolutePath().toString(), "--rounds", "600")
                .result())
        .containsPattern("1 +few-shot")
        .contains("The true best arm is few-shot");
  }

  @Test
  @Tag("slow")
  void shouldSaveMoneyInTheExample() throws IOException {
    String classpath =
        "target/soar-streams.jar"
            + File.pathSeparator
            + Files.readString(Path.of("target/classpath"));

    assertThat(
            new Program(
                    folder,
                    Map.of(),
                    List.of(
                        Program.java(),
                        "-cp",
                        classpath,
                        "src/examples/java/examples/BestPrompt.java"))
                .result())
        .contains("The best prompt is few-shot")
        .containsPattern("Saved: [5-9]\\d%");
  }
}
