package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Output;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.Outputs;
import dev.soar.simulation.internal.Evaluation.Estimate;
import dev.soar.simulation.internal.Evaluation.Interval;
import dev.soar.store.internal.MemoryRows;
import dev.soar.testing.Json;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Evaluates logs of the real experiment on worlds whose truth is known. -Druns=N runs more. */
class EvaluationCoverageTest {
  private static final int RUNS = Integer.getInteger("runs", 50);
  private static final int ROUNDS = 2_000;
  private static final String THOMPSON = "'policy':'soar-thompson'";
  private static final String FLOORED = THOMPSON + ",'floor':0.05";
  private static final String PLAIN = "'means':[0,0.3,0.4,0.5],'sources':[{}]";

  /** A case, in which an even split's interval is on average at most {@code widest} wide. */
  record Case(String name, String world, String settings, boolean visitors, double widest) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    String clicks = "'means':[0.04,0.05,0.06,0.08],'sources':[{}],'rewards':'bernoulli'";
    String lossy = "'means':[0,0.3,0.4,0.5],'sources':[{'variance':4},{'silence':0.3}]";
    String drift = PLAIN + ",'changeAt':1000,'meansAfter':[1,0.3,0.4,-0.5]";
    return Stream.of(
        new Case("no floor", PLAIN, THOMPSON, false, 0.9),
        new Case("floor", PLAIN, FLOORED, false, 0.25),
        new Case("soar with a floor", PLAIN, "'floor':0.05", false, 0.25),
        new Case("clicks", clicks, THOMPSON + ",'missingReward':0", false, 0.12),
        new Case("heavy tails", PLAIN + ",'rewards':'student-t'", FLOORED, false, 0.25),
        new Case("unequal sources, lost readings", lossy, FLOORED, false, 0.4),
        new Case("repeat visits, eligibility", PLAIN, FLOORED, true, 0.6),
        new Case("drift", drift, FLOORED, false, 0.3));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void shouldCoverTheTruthAsOftenAsItSays(Case given) {
    Scenario world = Worlds.parse("{'rounds':%d,%s}".formatted(ROUNDS, given.world));
    Score arms = new Score();
    Score split = new Score();
    for (int run = 0; run < RUNS; run++) {
      Traffic traffic = new Traffic(world, given, run);
      Evaluation evaluation = traffic.play();
      split.add(evaluation.evenSplit(), traffic.splitTruth.getAverage());
      for (int arm = 0; arm < world.armNames().size(); arm++) {
        arms.add(
            evaluation.arms().get(world.armNames().get(arm)),
            traffic.armTruths.get(arm).getAverage());
      }
    }
    System.out.printf("| %s | %s | %s |%n", given, arms, split);

    for (Score score : List.of(arms, split)) {
      assertThat(score.given.getAverage()).isGreaterThan(0.8);
      assertThat(score.selfNormalised.getAverage()).isGreaterThan(0.86);
      assertThat(score.doublyRobust.getAverage()).isGreaterThan(0.86);
    }
    assertThat(split.width.getAverage()).isLessThan(given.widest);
  }

  private static final class Score {
    final DoubleSummaryStatistics given = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics selfNormalised = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics doublyRobust = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics width = new DoubleSummaryStatistics();

    void add(Estimate estimate, double truth) {
      boolean none = estimate == null || estimate.doublyRobust() == null;
      given.accept(none ? 0 : 1);
      if (!none) {
        selfNormalised.accept(covers(estimate.selfNormalised(), truth));
        doublyRobust.accept(covers(estimate.doublyRobust(), truth));
        width.accept(estimate.doublyRobust().upper() - estimate.doublyRobust().lower());
      }
    }

    private static int covers(Interval interval, double truth) {
      return interval.lower() <= truth && truth <= interval.upper() ? 1 : 0;
    }

    @Override
    public String toString() {
      return "%.1f%% given | %.1f%% / %.1f%% cover | %.3f wide"
          .formatted(
              100 * given.getAverage(),
              100 * selfNormalised.getAverage(),
              100 * doublyRobust.getAverage(),
              width.getAverage());
    }
  }

  /** One request a millisecond. A click comes at once, and its absence is left to expire. */
  private static final class Traffic implements Output {
    private static final int UNITS = 600;

    final List<DoubleSummaryStatistics> armTruths = new ArrayList<>();
    final DoubleSummaryStatistics splitTruth = new DoubleSummaryStatistics();
    private final OutcomeLog log = new OutcomeLog();
    private final Scenario world;
    private final boolean visitors;
    private final UniformRandomProvider random;
    private final Experiment experiment;
    private Decision latest;

    Traffic(Scenario world, Case given, long seed) {
      this.world = world;
      visitors = given.visitors;
      random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
      world.armNames().forEach(arm -> armTruths.add(new DoubleSummaryStatistics()));
      String definition =
          "{'id':'e','arms':%s,'sources':%s,'seed':%d,'timeout':'100ms',%s}"
              .formatted(json(world.armNames()), json(world.sourceNames()), ~seed, given.settings);
      experiment =
          Experiment.start(Inputs.definition(Json.experiment(definition)), 1, new MemoryRows());
    }

    Evaluation play() {
      double[] tastes = random.doubles(UNITS, -1.5, 1.5).toArray();
      for (int round = 1; round <= ROUNDS; round++) {
        experiment.advance(round, Integer.MAX_VALUE, this);
        int unit = random.nextInt(UNITS);
        // A third of the visitors may not see the first arm.
        int first = visitors && unit % 3 == 0 ? 1 : 0;
        List<String> eligible = first == 0 ? null : world.armNames().subList(1, armTruths.size());
        experiment.request(
            new Event.Request("e", "r" + round, eligible, null, visitors ? "u" + unit : null),
            round,
            this);
        if (!latest.reason().equals(Decision.STICKY)) {
          countTruth(first, round);
        }
        OptionalDouble reading =
            world.start(1, random).read(latest.arm().slot(), latest.source().slot(), round);
        if (reading.isPresent() && reading.getAsDouble() != 0) {
          double value = reading.getAsDouble() + (visitors ? tastes[unit] : 0);
          experiment.reward(latest, Readings.of(value), round, this);
        }
      }
      return log.evaluate().get(0);
    }

    private void countTruth(int firstArm, int round) {
      IntStream.range(firstArm, armTruths.size())
          .forEach(arm -> armTruths.get(arm).accept(world.trueValue(arm, round)));
      splitTruth.accept(
          IntStream.range(firstArm, armTruths.size())
              .mapToDouble(arm -> world.trueValue(arm, round))
              .average()
              .orElseThrow());
    }

    @Override
    public void decided(Decision decision) {
      latest = decision;
    }

    @Override
    public void settled(Outcome outcome) {
      log.add(Outputs.record(outcome));
    }

    private static String json(List<String> names) {
      return names.stream().collect(Collectors.joining("','", "['", "']"));
    }
  }
}
