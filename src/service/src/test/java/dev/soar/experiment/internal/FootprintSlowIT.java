package dev.soar.experiment.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.MemoryRows;
import dev.soar.store.internal.Rows;
import dev.soar.testing.Json;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jol.info.GraphStats;

/**
 * Holds {@link Experiment#footprint} to the bytes of the objects that an experiment really holds.
 * The cache relies on it: one that is too low runs out of heap, and one that is too high wastes it.
 */
class FootprintSlowIT {
  private static final double LEAST_RATIO = 0.9;
  private static final double MOST_RATIO = 1.6;
  private static final List<Integer> AGES = List.of(0, 3, 30, 600, 6_000);

  /**
   * @param fields how many a request's context has
   * @param delay how many decisions are open
   * @param trend how much the level rises in a round
   */
  private record Case(int arms, int sources, String settings, int fields, int delay, double trend) {
    Case(int arms, int sources, String settings) {
      this(arms, sources, settings, 0, 0, 0);
    }

    boolean isFleet() {
      return settings.contains("monitor") || settings.contains("staleAfter");
    }

    @Override
    public String toString() {
      return "%d arms, %d sources, %d fields, delay %d, trend %s, %.80s"
          .formatted(arms, sources, fields, delay, trend, settings);
    }
  }

  @BeforeAll
  static void letRecordsAndLambdasBeMeasured() {
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipDynamicAttach", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  static Stream<Case> cases() {
    String thompson = "'policy':'soar-thompson','floor':0.001";
    String contextual = "'policy':'soar-contextual'";
    String abTest =
        thompson
            + ",'control':'a0','holdout':0.1,'missingReward':0,'metrics':[{'id':'m'},{'id':'n'}]";
    String reach = "'reach':{%s}".formatted(join(300, at -> "'s%d':['a%d']".formatted(at, at / 3)));
    return Stream.of(
        new Case(2, 1, ""),
        new Case(10, 5, ""),
        new Case(10, 5, "", 0, 0, 0.01),
        new Case(10, 5, "", 0, 200, 0),
        new Case(500, 1, ""),
        new Case(500, 15, "", 0, 0, 0.01),
        new Case(5, 300, ""),
        new Case(10, 5, thompson),
        new Case(100, 20, thompson, 0, 40, 0.01),
        new Case(
            10,
            5,
            "'policy':'soar-paper','paper':{'horizon':10000,'noiseBound':9,'cStar':1,'nu':3,'tauP':20,'alpha':5,'beta':5}"),
        new Case(3, 1, abTest, 0, 40, 0),
        new Case(
            20,
            1,
            "'payloads':{%s}".formatted(join(20, at -> "'a%d':'%s'".formatted(at, text(at))))),
        new Case(10, 1, "'slate':3", 0, 40, 0),
        new Case(2, 1, contextual, 2, 0, 0),
        new Case(10, 5, contextual, 8, 0, 0),
        new Case(3, 1, contextual, 200, 40, 0),
        new Case(
            40,
            1,
            contextual
                + ",'features':{%s}"
                    .formatted(join(40, at -> "'a%d':{'title':'%s'}".formatted(at, text(at)))),
            8,
            0,
            0),
        new Case(10, 1, contextual + ",'slate':3", 8, 40, 0),
        new Case(2, 1, "'feedback':'comparison'"),
        new Case(10, 5, "'feedback':'comparison'"),
        new Case(300, 30, "'feedback':'comparison'"),
        new Case(1, 1, "'goal':'monitor'"),
        new Case(1, 40, "'goal':'monitor'"),
        new Case(10, 5, "'goal':'monitor'"),
        new Case(100, 300, "'goal':'monitor'," + reach),
        new Case(10, 5, "'staleAfter':'1h'"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void shouldBeNearTheHeapThatIsHeld(Case traffic) {
    Run run = new Run(traffic);
    SoftAssertions softly = new SoftAssertions();
    for (int age : AGES) {
      run.playUntil(age);
      // A fleet is charged from the start for what it will hold once all its probes have read.
      boolean chargedAhead = traffic.isFleet() && age < Collections.max(AGES);
      for (Experiment experiment : List.of(run.experiment, run.reloaded())) {
        long held = heldBy(experiment);
        softly
            .assertThat((double) experiment.footprint() / held)
            .as("the share of %,d bytes that is counted after %,d rounds", held, age)
            .isBetween(LEAST_RATIO, chargedAhead ? Double.MAX_VALUE : MOST_RATIO);
      }
    }
    softly.assertAll();
  }

  /** The constants that it shares with every other experiment are left out. */
  private static long heldBy(Experiment experiment) {
    Experiment other =
        Experiment.start(Definition.of("o", List.of("o"), List.of("o")), 2, new MemoryRows());
    return GraphStats.parseInstance(other, experiment).totalSize()
        - GraphStats.parseInstance(other).totalSize();
  }

  private static String join(int count, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(","));
  }

  private static String text(int number) {
    return number + "x".repeat(2_000);
  }

  private static final class Run {
    final Experiment experiment;
    private final Case traffic;
    private final Rows rows = new RowsElsewhere();
    private final Random random = new Random(1);
    private final Queue<Decision> open = new ArrayDeque<>();
    private int round;

    Run(Case traffic) {
      this.traffic = traffic;
      String json =
          "{'id':'e','timeout':'1h','arms':[%s],'sources':[%s]%s}"
              .formatted(
                  join(traffic.arms, "'a%d'"::formatted),
                  join(traffic.sources, "'s%d'"::formatted),
                  traffic.settings.isEmpty() ? "" : "," + traffic.settings);
      experiment = Experiment.start(Inputs.definition(Json.experiment(json)).checked(), 1, rows);
    }

    void playUntil(int age) {
      for (; round < age; round++) {
        long now = 10_000L * round;
        experiment.request(
            new Event.Request("e", "r" + round, null, null, null).with(context()), now, open::add);
        while (open.size() > traffic.delay) {
          answer(open.remove(), now);
        }
        experiment.advance(now, Integer.MAX_VALUE, open::add);
        experiment.save(new ByteWriter());
      }
      assertThat(experiment.status().rounds()).isEqualTo(age);
    }

    Experiment reloaded() {
      ByteWriter out = new ByteWriter();
      experiment.save(out);
      ByteReader header = new ByteReader(out.finish());
      Experiment loaded = Experiment.load(1, header, rows);
      header.readSections();
      return loaded;
    }

    private SentContext context() {
      Map<String, Object> fields =
          IntStream.range(0, traffic.fields)
              .boxed()
              .collect(
                  Collectors.toMap(
                      field -> "field" + field,
                      field -> field % 2 == 0 ? "v" + random.nextInt(20) : random.nextDouble()));
      return SentContext.of(fields);
    }

    private void answer(Decision decision, long now) {
      double value =
          0.02 * (decision.arm().slot() % 5) + random.nextGaussian() + traffic.trend * round;
      boolean ranked = decision.isSlate();
      boolean binary = ranked || decision.details().against() != null;
      experiment.reward(
          decision,
          ranked ? decision.arm().name() : null,
          Readings.of(binary ? (value > 0 ? 1 : 0) : value),
          now,
          open::add);
    }
  }

  /** Rows that no field leads to, as in the service, where they are on disk. */
  private static final class RowsElsewhere implements Rows {
    @SuppressWarnings("ThreadLocalUsage") // The thread holds the value, and this only a key.
    private final ThreadLocal<Rows> rows = ThreadLocal.withInitial(MemoryRows::new);

    @Override
    public byte[] get(byte[] key) {
      return rows.get().get(key);
    }

    @Override
    public void put(byte[] key, byte[] value) {
      rows.get().put(key, value);
    }

    @Override
    public void delete(byte[] key) {
      rows.get().delete(key);
    }

    @Override
    public List<Row> scan(byte[] from, int limit) {
      return rows.get().scan(from, limit);
    }
  }
}
