package dev.soar.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.soar.avro.Interval;
import dev.soar.avro.Outcome;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.streams.internal.FeedTopics;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PythonProbesSlowIT {
  private static final Path PYTHON = Path.of("target/python/bin/python").toAbsolutePath();
  private static final String EXAMPLE = "src/examples/python/probes";

  @TempDir Path folder;

  @Test
  void shouldFuseProbesOwnJsonFlagTheFaultyAndReportSilenceWithNoFurtherEvent() {
    assumeTrue(Files.exists(PYTHON) || System.getenv("CI") != null, ".ci/run installs Python");
    try (Stack stack = new Stack(Map.of(SoarConfig.FEEDS, EXAMPLE + ".yaml"))) {
      FeedTopics.createMissing(stack.config());
      stack.start();
      Map<String, String> settings = stack.settings();
      List<String> command =
          new ArrayList<>(List.of(PYTHON.toString(), EXAMPLE + ".py", "--network=river"));
      for (String key : List.of("bootstrap.servers", "schema.registry.url")) {
        command.add("--" + key.replace('.', '-') + "=" + settings.get(key));
      }
      command.add("--topic-prefix=" + settings.get(SoarConfig.TOPIC_PREFIX));

      String printed = stack.own(new Program(folder, Map.of(), command)).result();

      List<Outcome> outcomes = stack.read(stack.topics().outcomes(), Outcome.class);
      assertThat(printed)
          .containsPattern("weir +\\d\\.\\d\\d mg/L \\(")
          .containsPattern("Probe w-3 is biased: it reads (0\\.[89]|1\\.[01])")
          .containsSubsequence(
              "Probe o-3 is stale", "switched off, after " + outcomes.size() + " readings");
      assertFused(outcomes.subList(outcomes.size() / 4, outcomes.size()));

      List<Status> statuses = stack.read(stack.topics().status(), Status.class);
      assertThat(statuses)
          .map(PythonProbesSlowIT::flags)
          .contains(Map.of("w-3", List.of("biased"), "o-3", List.of("stale")));
      // The last reading was followed by a status in which its probe was sound, and by no input.
      List<Status> afterLast =
          statuses.stream().filter(it -> it.getRewards() == outcomes.size()).toList();
      Outcome last = outcomes.get(outcomes.size() - 1);
      Status silent = afterLast.get(afterLast.size() - 1);
      assertThat(flags(afterLast.get(0))).doesNotContainKey(last.getSource());
      assertThat(flags(silent))
          .hasSize(6)
          .allSatisfy((probe, flags) -> assertThat(flags).contains("stale"));
      assertThat(silent.getUpdatedAt()).isAfter(last.getTime().plusSeconds(8));
    }
  }

  /** One sound probe alone errs by 0.1, and the mean of the weir's three by a third. */
  private static void assertFused(List<Outcome> outcomes) {
    double squares = 0;
    int covered = 0;
    for (Outcome outcome : outcomes) {
      double seconds = (double) outcome.getTime().toEpochMilli() / 1_000;
      double truth =
          (outcome.getArm().equals("weir") ? 8 : 5) + 0.5 * Math.sin(2 * Math.PI * seconds / 60);
      Interval current = outcome.getCurrent();
      squares += Math.pow(current.getMean() - truth, 2);
      covered += current.getLower() <= truth && truth <= current.getUpper() ? 1 : 0;
    }
    assertThat(Math.sqrt(squares / outcomes.size())).isLessThan(0.07);
    assertThat((double) covered / outcomes.size()).isGreaterThan(0.8);
  }

  private static Map<String, List<String>> flags(Status status) {
    return status.getSources().stream()
        .filter(probe -> !probe.getFlags().isEmpty())
        .collect(Collectors.toMap(SourceStatus::getId, SourceStatus::getFlags));
  }
}
