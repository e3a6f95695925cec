package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulateCommandTest {
  private static final String RATINGS = "arm,source,reward\na,x,1\na,y,2\nb,x,3\nb,y,5\n";

  @TempDir Path folder;
  private Path scenario;

  @BeforeEach
  void writeScenario() throws IOException {
    scenario =
        write("two.json", Json.text("{'rounds':200,'means':[0,1],'sources':[{},{'variance':9}]}"));
  }

  @Test
  void shouldPrintTheRegretOfAnEvenSplitAsJson() {
    JsonNode rows = simulate("--policy even-split,soar --runs 3 --json", scenario).json();

    assertThat(rows.findValuesAsText("policy")).containsExactly("even-split", "soar");
    assertThat(rows.findValuesAsText("scenario")).containsOnly("two");
    assertThat(rows.get(0).get("runs").asInt()).isEqualTo(3);
    // Half of 200 rounds lose 1 each.
    assertThat(Stream.of("meanRegret", "p95Regret", "maxRegret").map(rows.get(0)::get))
        .extracting(JsonNode::asDouble)
        .containsOnly(100.0);
  }

  @Test
  void shouldPrintTheSameOnAnyNumberOfThreadsButNotUnderAnotherSeed() {
    String one = simulate("--threads 1", scenario).out();

    assertThat(one).contains("MEAN REGRET", "oracle");
    assertThat(simulate("--threads 3", scenario).out()).isEqualTo(one);
    assertThat(simulate("--seed 2", scenario).out()).isNotEqualTo(one);
  }

  @Test
  void shouldTellApartPanelsWithOneFileName() throws IOException {
    Path video = write("video/scores.csv", RATINGS);
    Path words = write("words/scores.csv", RATINGS);
    String flags = "--policy soar --runs 1 --rounds 20 --json";

    assertThat(simulate(flags, video, words, words).json().findValuesAsText("scenario"))
        .containsExactly("video/scores", "words/scores", "words/scores (2)");
    assertThat(simulate(flags + " --gaussian", video).json().findValuesAsText("scenario"))
        .containsExactly("video/scores-gaussian");
  }

  @Test
  void shouldWriteAReportThatFetchesNothingAndKeepsNamesAsText() throws IOException {
    Path panel = write("panel.csv", RATINGS.replace("x", "<script>"));
    Path report = folder.resolve("report.html");

    simulate("--policy soar,oracle --runs 2 --rounds 50 --report", report, panel);

    assertThat(Files.readString(report))
        .contains("&lt;script&gt;", "class=\"band", "class=\"line", "class=\"share ")
        .doesNotContain("<script", "src=", "href=", "NaN", "{{");
  }

  @Test
  void shouldRerunThePapersExperimentsWithItsBaselines() throws IOException {
    JsonNode rows =
        simulate("--paper --runs 1 --rounds 100 --json", write("films.csv", RATINGS)).json();

    assertThat(rows.findValuesAsText("policy"))
        .containsOnly("soar-paper", "uniform-ucb", "etc-ucb", "uniform-ucb-proof", "etc-ucb-proof");
    assertThat(rows.findValuesAsText("scenario")).contains("paper-arms-5", "paper-movielens");
  }

  @Test
  void shouldRefuseBadArgumentsBeforeRunningAnything() {
    assertRefused(simulate("--runs 0", scenario), "--runs must be from 1 to 100,000, but is 0");
    assertRefused(simulate("--policy sore", scenario), "\"sore\" is not known");
    assertRefused(simulate("--json"), "name a scenario or a panel");
    assertRefused(simulate("--paper", scenario), "--paper takes a panel");
    assertRefused(simulate("--json", folder.resolve("gone.json")), "there is no such file");
    assertRefused(simulate("--report", folder.resolve("no/r.html"), scenario), "no folder");
    assertRefused(simulate("--report", scenario, scenario), "would be overwritten");
  }

  private static void assertRefused(Invocation invocation, String why) {
    assertThat(invocation.exit()).isNotZero();
    assertThat(invocation.out()).isEmpty();
    assertThat(invocation.err()).contains(why).doesNotContain("Runs ");
  }

  private static Invocation simulate(String flags, Path... files) {
    return Invocation.of(
        Stream.concat(Stream.of(("simulate " + flags).split(" ", -1)), Stream.of(files)).toArray());
  }

  private Path write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }
}
