package dev.soar.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.testing.Json;
import dev.soar.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A rolling upgrade from the first release, under load, on a broker of Kafka 3.9. */
class UpgradeSlowIT {
  private static final String RELEASE = "dff9aac";
  private static final String HELD_BACK = "soar.upgrade.from=1";

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  @Test
  void shouldKeepOpenDecisionsThroughAnUpgradeAndAStepBack() throws Exception {
    Path release = buildRelease();
    try (BrokerProcesses broker = new BrokerProcesses(folder, oldKafka(), 1)) {
      broker.startAll();
      try (Site site = new Site(folder, broker.bootstrapServers())) {
        site.withoutFeeds();
        Program first = site.start(release, "0");
        Program second = site.start(release, "1");
        site.startLoad(List.of());
        site.define(
            Json.experiment(
                "{'id':'patient','arms':['a0','a1'],'sources':['slow'],'inFlight':20,'rounds':20,'timeout':'1h'}"));
        site.awaitSharing();

        first = replace(site, first, "0", HELD_BACK);
        stop(second);
        site.awaitProgress();

        // The release must be able to go on from all that the new instance has written.
        stop(first);
        second = site.start(release, "1");
        site.awaitProgress();

        first = site.start("0", HELD_BACK);
        site.awaitSharing();
        second = replace(site, second, "1", HELD_BACK);
        replace(site, first, "0");
        replace(site, second, "1");

        site.startVisits(Kind.ALL.stream().filter(kind -> !kind.equals(Kind.FED)).toList());
        site.awaitProgress();
        for (Decision open : site.read("soar.decisions", Decision.class)) {
          if (open.getExperiment().equals("patient")) {
            site.send(
                Kind.REWARDS,
                "{'experiment':'patient','decisionId':'%s','value':%d}"
                    .formatted(open.getDecisionId(), 1_000 + open.getRound()));
          }
        }

        assertThat(site.auditWithoutReplay()).isEmpty();
        assertThat(site.read("soar.outcomes", Outcome.class))
            .filteredOn(it -> it.getExperiment().equals("patient"))
            .extracting(Outcome::getResult)
            .hasSize(20)
            .containsOnly("rewarded");
      }
    }
  }

  private static Program replace(Site site, Program old, String name, String... settings) {
    stop(old);
    Program next = site.start(name, settings);
    next.awaitOutput("SOAR is ready");
    site.awaitSharing();
    site.awaitProgress();
    return next;
  }

  private static void stop(Program instance) {
    assertThat(instance.isAlive()).as(instance::err).isTrue();
    instance.signal("TERM");
    assertThat(instance.exitCode()).as(instance::err).isEqualTo(143);
  }

  /** Takes it from this repository's history, and returns its launcher. */
  private Path buildRelease() throws IOException {
    Path home = Path.of("target", "release-" + RELEASE).toAbsolutePath();
    if (!Files.exists(home.resolve("soar"))) {
      assumeTrue(
          run("git", "cat-file", "-e", RELEASE).exitCode() == 0,
          "this checkout's history lacks the release");
      String archive = folder.resolve("release.tar").toString();
      run("git", "archive", "--output", archive, RELEASE).result();
      run("tar", "xf", archive, "-C", Files.createDirectories(home).toString()).result();
    }
    run(home.resolve("soar").toString(), "--version").result();
    return home.resolve("soar");
  }

  private String oldKafka() throws IOException {
    Path list = folder.resolve("classpath");
    run(
            "mvn",
            "-B",
            "-q",
            "-f",
            "src/test/kafka-3.9/pom.xml",
            "dependency:build-classpath",
            "-Dmdep.outputFile=" + list)
        .result();
    return Files.readString(list);
  }

  private Program run(String... command) {
    return new Program(folder, Map.of(), List.of(command));
  }
}
