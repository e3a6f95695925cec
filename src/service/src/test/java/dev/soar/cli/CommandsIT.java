package dev.soar.cli;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Program;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher and the packaged jar, in processes of their own. */
class CommandsIT {
  @TempDir Path folder;

  @Test
  void shouldRunTheDemoQuietlyAndLeaveNothingBehind() throws IOException {
    Path temp = Files.createDirectory(folder.resolve("tmp"));

    Program demo =
        Program.soar(folder, Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + temp), "demo", "--json");

    JsonNode status = Json.parse(demo.result());
    assertThat(status.path("bestArm").asText()).isEqualTo("meadow");
    assertThat(status.at("/sources/2/share").asDouble()).isGreaterThan(0.6);
    assertThat(status.path("regret").asDouble()).isBetween(1.0, 600.0);
    assertThat(demo.err().lines()).allMatch(line -> line.matches("(Starting|Dashboard|Rounds).*"));
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  @Tag("slow")
  void shouldLeaveNothingBehindWhenTheDemoIsInterrupted() throws IOException {
    Path temp = Files.createDirectory(folder.resolve("tmp"));
    try (Program demo =
        Program.soar(
            folder,
            Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + temp),
            "demo",
            "--rounds",
            "100000000")) {
      demo.awaitOutput("best: ");

      demo.signal("TERM");

      assertThat(demo.exitCode()).isEqualTo(143);
      assertThat(demo.out()).contains("Regret");
      assertThat(temp).isEmptyDirectory();
    }
  }

  @Test
  @Tag("slow")
  void shouldNameANearlyBestFilmFromRealRatings() throws IOException {
    Path ratings = Path.of("../shared/data/movielens/ratings.csv");
    assumeTrue(Files.exists(ratings), "the MovieLens ratings are not beside the project");
    Map<String, Double> means =
        Files.readAllLines(ratings).stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .collect(
                Collectors.groupingBy(
                    row -> row[1], Collectors.averagingDouble(row -> Double.parseDouble(row[2]))));

    JsonNode status =
        Json.parse(
            Program.soar(folder, "demo", ratings.toString(), "--rounds", "5000", "--json")
                .result());

    assertThat(status.path("rewards").asInt()).isEqualTo(5_000);
    assertThat(means.get(status.path("bestArm").asText()))
        .isCloseTo(Collections.max(means.values()), within(0.1));
  }

  @Test
  @Tag("slow")
  void shouldManageExperimentsAndKeepThemAcrossARestart() throws IOException {
    Path definition =
        Files.writeString(
            folder.resolve("e.yaml"), "id: taste\narms: [007, no]\nsources: [r1, r2]\n");
    Path ratings =
        Files.writeString(
            folder.resolve("long.csv"), "arm,source,reward\n007,r1,4.5\n007,r2,3.5\nno,r1,1\n");
    Path sameRatings =
        Files.writeString(folder.resolve("wide.csv"), "Arm;r2;r1\nno;;1\n007;3,5;4,5\n");
    try (Program local = local()) {
      Map<String, String> cluster = addresses(local);
      assertThat(soar(cluster, "apply", definition.toString(), "--json").findValuesAsText("id"))
          .containsExactly("taste", "007", "no", "r1", "r2");
      assertThat(
              soar(cluster, "import", "taste", ratings.toString(), "--json")
                  .path("learned")
                  .asInt())
          .isEqualTo(3);
      Program second = local();
      assertThat(second.exitCode()).isEqualTo(1);
      assertThat(second.err()).contains("in use by another");
      local.signal("TERM");
      assertThat(local.exitCode()).isEqualTo(143);
      assertThat(local.err()).isEmpty();
    }

    try (Program local = local()) {
      Map<String, String> cluster = addresses(local);
      assertThat(
              soar(cluster, "import", "taste", sameRatings.toString(), "--json")
                  .path("alreadyLearned")
                  .asInt())
          .isEqualTo(3);
      await().until(() -> soar(cluster, "status", "taste", "--json").path("rewards").asInt() == 3);
      assertThat(Program.soar(folder, cluster, "status", "taste").result())
          .contains("Best arm so far: 007");

      assertThat(soar(cluster, "delete", "taste", "--json").path("rewards").asInt()).isEqualTo(3);
      Program gone = Program.soar(folder, cluster, "status", "taste");
      assertThat(gone.exitCode()).isEqualTo(1);
      assertThat(gone.err()).contains("there is no experiment \"taste\"");

      assertThat(example("SensorGateway", cluster)).contains("The best site is south");
      assertThat(example("AbPlatform", cluster)).containsPattern("green=(3|4)\\d\\d");
    }
  }

  @Test
  @Tag("slow")
  void shouldKeepContextsOutOfItsMostDetailedLog() {
    String experiment = "/api/experiments/mail";
    String context = "'context':{'email':'ann@example.org'";
    try (Program local = local("-Dorg.slf4j.simpleLogger.log.dev.soar=trace", "--verbose")) {
      Http api = new Http(local.awaitOutput("Dashboard +(http://[\\w.]+:\\d+)"));
      api.put(experiment, "{'arms':['a','b'],'policy':'soar-contextual'}");

      List<Http.Reply> replies =
          List.of(
              api.post(experiment + "/decisions", "{" + context + "}}"),
              api.post(experiment + "/rewards", "{'arm':'a','value':1," + context + "}}"),
              api.post(experiment + "/decisions", "{'eligibleArms':['c']," + context + "}}"),
              api.post(experiment + "/decisions", "{" + context + ",,}}"));
      await().until(() -> api.get(experiment).json().path("rewards").asInt() == 1);
      local.signal("TERM");

      assertThat(replies).extracting(reply -> reply.status() / 100).containsExactly(2, 2, 4, 4);
      assertThat(local.exitCode()).isEqualTo(143);
      assertThat(local.out() + local.err()).contains("INFO").doesNotContain("example.org");
    }
  }

  @Test
  void shouldNameAPortThatIsTaken() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Program local =
          Program.soar(
              folder, "local", "--registry-port", "0", "--kafka-port", "" + taken.getLocalPort());

      assertThat(local.exitCode()).isEqualTo(1);
      assertThat(local.err())
          .startsWith("soar: port " + taken.getLocalPort() + ", for Kafka")
          .hasLineCount(1);
    }
  }

  private Program local() {
    return local("");
  }

  private Program local(String javaFlag, String... options) {
    List<String> args =
        new ArrayList<>(List.of("local", "--data-dir", folder.resolve("data").toString()));
    args.addAll(List.of("--kafka-port", "0", "--registry-port", "0", "--http-port", "0"));
    args.addAll(List.of(options));
    return Program.soar(
        folder,
        Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1 " + javaFlag),
        args.toArray(String[]::new));
  }

  private static Map<String, String> addresses(Program local) {
    return Map.of(
        "KAFKA_BOOTSTRAP_SERVERS", local.awaitOutput("Kafka +(127\\S+)"),
        "KAFKA_SCHEMA_REGISTRY_URL", local.awaitOutput("Registry +(\\S+)"));
  }

  private JsonNode soar(Map<String, String> cluster, String... args) {
    return Json.parse(Program.soar(folder, cluster, args).result());
  }

  private String example(String name, Map<String, String> cluster) throws IOException {
    String classpath =
        "target/soar-streams.jar"
            + File.pathSeparator
            + Files.readString(Path.of("target/classpath"));
    return new Program(
            folder,
            Map.of(),
            List.of(
                Program.java(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classpath,
                "src/examples/java/examples/" + name + ".java",
                cluster.get("KAFKA_BOOTSTRAP_SERVERS"),
                cluster.get("KAFKA_SCHEMA_REGISTRY_URL")))
        .result();
  }
}
