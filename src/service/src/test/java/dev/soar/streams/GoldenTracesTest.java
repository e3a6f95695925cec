package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds every policy to its recorded decisions on the same traffic. Halfway through, the topology
 * restarts on the bytes that release dff9aac had stored by then. The stores, and the traces of
 * {@code soar-paper}, are that release's own and never change.
 *
 * <p>A change that means to alter another policy's decisions deletes its traces, and records them
 * again with {@code -Dgolden.record}.
 */
class GoldenTracesTest {
  private static final Path GOLDEN = Path.of("src/service/src/test/resources/golden");
  private static final int STEPS_IN_EACH_HALF = 400;
  private static final String PAPER =
      "'policy':'soar-paper','paper':{'horizon':9999,'noiseBound':3,'cStar':1,'nu':1,'tauP':5,'alpha':2,'beta':3}";

  @TempDir Path folder;

  enum Traffic {
    /** Gaussian readings from sources with offsets. */
    STEADY,
    /** The same, with a source that sticks, one that falls silent, spikes, and a change of arms. */
    FAULTY,
    /** Whole stars from raters who have tastes and never change their minds. */
    RATINGS,
    /** Requests with units and eligible arms, of which only clicks are answered. */
    CLICKS
  }

  record Case(String name, Traffic traffic, int arms, int sources, String keys) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    String thompson = "'policy':'soar-thompson',";
    return Stream.of(
        new Case("soar-steady", Traffic.STEADY, 12, 3, "'inFlight':3,'costs':{'s2':4}"),
        new Case("soar-faulty", Traffic.FAULTY, 5, 4, "'inFlight':2,'halfLife':300"),
        new Case("soar-ratings", Traffic.RATINGS, 20, 40, "'inFlight':1,'goal':'minimize'"),
        new Case("soar-race", Traffic.STEADY, 4, 2, "'inFlight':1,'stopOnWinner':true"),
        new Case("soar-clicks", Traffic.CLICKS, 4, 1, "'floor':0.05,'missingReward':0"),
        new Case("thompson-steady", Traffic.STEADY, 40, 3, thompson + "'inFlight':3"),
        new Case("thompson-faulty", Traffic.FAULTY, 5, 4, thompson + "'inFlight':2,'floor':0.02"),
        new Case(
            "thompson-clicks",
            Traffic.CLICKS,
            4,
            2,
            thompson + "'floor':0.05,'missingReward':0,'minReward':0,'maxReward':1"),
        new Case("paper-steady", Traffic.STEADY, 30, 3, PAPER + ",'inFlight':4"),
        new Case("paper-faulty", Traffic.FAULTY, 5, 4, PAPER + ",'inFlight':2"),
        new Case("paper-clicks", Traffic.CLICKS, 6, 2, PAPER + ",'missingReward':0"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void shouldDecideAsRecorded(Case given) throws IOException {
    try (Driver soar = new Driver(folder, Map.of("soar.output.format", "json"))) {
      Story story = new Story(soar, given);
      story.play();
      List<String> stored = golden(given.name + ".store.gz", HexRows.lines(soar.rows()));

      soar.restartOn(HexRows.parse(stored));
      story.play();

      List<String> trace =
          golden(given.name + ".trace.gz", story.trace).stream()
              .filter(line -> !isEstimate(line))
              .toList();
      for (int line = 0; line < Math.min(trace.size(), story.trace.size()); line++) {
        assertThat(story.trace.get(line)).as("line %d", line + 1).isEqualTo(trace.get(line));
      }
      assertThat(story.trace).hasSameSizeAs(trace).hasSizeGreaterThan(100);
    }
  }

  /** The release's traces also hold its estimates, which have been corrected since. */
  private static boolean isEstimate(String line) {
    return line.matches("(status|arm|source) .*");
  }

  private static List<String> golden(String name, List<String> actual) throws IOException {
    Path file = GOLDEN.resolve(name);
    if (System.getProperty("golden.record") != null && !Files.exists(file)) {
      Files.createDirectories(GOLDEN);
      try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
        out.write(String.join("\n", actual).getBytes(UTF_8));
      }
    }
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }

  /** Seeded traffic for one experiment, and a line for all that comes back. */
  private static final class Story {
    final List<String> trace = new ArrayList<>();
    private final Driver soar;
    private final Case given;
    private final Random random = new Random(7);
    private int step;

    Story(Driver soar, Case given) {
      this.soar = soar;
      this.given = given;
      define(0);
    }

    void play() {
      for (int left = STEPS_IN_EACH_HALF; left > 0; left--, step++) {
        if (given.traffic == Traffic.CLICKS) {
          request();
        } else if (given.traffic == Traffic.FAULTY && step == 600) {
          define(1);
        } else if (step % 97 == 96) {
          soar.reward(
              "{'experiment':'e','arm':'a2','source':'s0','value':0.5,'count':3,'variance':1}");
        }
        soar.decisions().forEach(this::answer);
        soar.rejects().forEach(reject -> trace.add("reject " + reject.getCause()));
        if (step % 5 == 4) {
          soar.pass(Duration.ofMillis(150));
        }
        if (step % 100 == 99) {
          assertThat(soar.status("e").getState()).isNotEqualTo("parked");
        }
      }
    }

    private void define(int firstArm) {
      soar.define(
          "{'id':'e','seed':3,'timeout':'2s','arms':[%s],'sources':[%s],%s}"
              .formatted(
                  names("a", firstArm, given.arms), names("s", 0, given.sources), given.keys));
    }

    private void request() {
      soar.request(
          "{'experiment':'e','requestId':'r%d','unit':'u%d'%s}"
              .formatted(
                  step, random.nextInt(600), step % 7 == 0 ? ",'eligibleArms':['a1','a3']" : ""));
    }

    private void answer(Decision decision) {
      trace.add(
          "%d %s %s %s %s"
              .formatted(
                  decision.getRound(),
                  decision.getArm(),
                  decision.getSource(),
                  decision.getProbability(),
                  decision.getReason()));
      double value =
          read(
              Integer.parseInt(decision.getArm().substring(1)),
              Integer.parseInt(decision.getSource().substring(1)));
      if (!Double.isNaN(value)) {
        soar.reward(decision, value);
      }
    }

    /** NaN is no answer. */
    private double read(int arm, int source) {
      double mean = (arm * 7 % 11) / 11.0;
      double sound = mean + 0.2 * source + (2 - source % 2) * random.nextGaussian();
      return switch (given.traffic) {
        case STEADY -> sound;
        case RATINGS -> 1 + (int) (2 * mean) + (arm * 31 + source * 17) % 7 % 3;
        case CLICKS -> random.nextDouble() < 0.1 + 0.3 * mean ? 1 : Double.NaN;
        case FAULTY -> {
          if (source == 1 && step % 300 >= 150) {
            yield 0.4;
          }
          if (source == 3 && step >= 60 && step < 350) {
            yield Double.NaN;
          }
          yield random.nextInt(150) == 0 ? -9_999 : sound - (step > 500 && arm == 3 ? 4 : 0);
        }
      };
    }

    private static String names(String prefix, int first, int count) {
      return IntStream.range(first, first + count)
          .mapToObj(number -> "'" + prefix + number + "'")
          .collect(Collectors.joining(","));
    }
  }
}
