package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Outcome;
import dev.soar.simulation.internal.Evaluation.Estimate;
import dev.soar.simulation.internal.Evaluation.Interval;
import java.time.Instant;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Evaluates logs of four segments and three arms, whose rates are known. -Druns=N runs more. */
class ContextualEvaluationTest {
  private static final int RUNS = Integer.getInteger("runs", 40);
  private static final double[][] RATES = {
    {0.5, 0.1, 0.2}, {0.1, 0.4, 0.2}, {0.1, 0.1, 0.3}, {0.2, 0.2, 0.2}
  };

  /**
   * The logging policy gives its favourite for each segment all but this much for each other arm.
   */
  @ParameterizedTest
  @CsvSource({"0.3333333, 0, 1", "0.05, 1, 1", "0.1, 0, 0.2"})
  void shouldCoverWhatThePolicyWouldHaveEarned(double least, int shift, double scale) {
    DoubleSummaryStatistics covered = new DoubleSummaryStatistics();
    DoubleSummaryStatistics fixedCovered = new DoubleSummaryStatistics();

    for (int run = 0; run < RUNS; run++) {
      Trials trials = new Trials(log(1_200, least, shift, scale, run), 0);
      DoubleSummaryStatistics truth = new DoubleSummaryStatistics();
      Estimate estimate =
          new ContextualEstimator(
                  trials,
                  false,
                  (trial, chances) ->
                      truth.accept(
                          IntStream.range(0, 3)
                              .mapToDouble(
                                  arm ->
                                      chances[arm] * scale * RATES[segmentOf(trial.decision)][arm])
                              .sum()))
              .result()
              .whole();
      count(covered, estimate, truth.getAverage());
      count(fixedCovered, new Estimator(trials).always("0"), scale * 0.225);
    }

    System.out.printf(
        "| %s | %.3f | %.3f |%n", least, covered.getAverage(), fixedCovered.getAverage());
    for (DoubleSummaryStatistics score : List.of(covered, fixedCovered)) {
      assertThat(score.getCount()).isGreaterThan(2L * RUNS * 9 / 10);
      assertThat(score.getAverage()).isGreaterThan(0.87);
    }
  }

  @Test
  void shouldShowThatPersonalisingBeatsEveryFixedArm() {
    Evaluation evaluation =
        Evaluation.of("log", new Trials(log(8_000, 1 / 3.0, 0, 1, 1), 0), () -> false);

    Interval learned = evaluation.contextual().secondHalf().doublyRobust();
    assertThat((0.5 + 0.4 + 0.3 + 0.2) / 4).isBetween(learned.lower(), learned.upper());
    assertThat(evaluation.arms().values())
        .allMatch(arm -> arm.doublyRobust().upper() < learned.lower());
  }

  /** A right choice pays 199 times in 200, and in this log it happened always to. */
  @Test
  void shouldNotBeCertainAfterDrawsThatAllWentAsForecast() {
    Random random = new Random(1);
    OutcomeLog log = new OutcomeLog();
    for (int round = 1; round <= 600; round++) {
      int segment = random.nextInt(3);
      int arm = random.nextInt(3);
      log.add(
          outcome(round, arm, 1 / 3.0)
              .setValue(arm == segment ? 1.0 : 0.0)
              .setContext("{\"segment\": \"s%d\"}".formatted(segment))
              .build());
    }

    Estimate learned = log.evaluate().get(0).contextual().secondHalf();

    assertThat(List.of(learned.selfNormalised(), learned.doublyRobust()))
        .allSatisfy(interval -> assertThat(interval.lower()).isBetween(0.95, 0.995));
  }

  /** Arm 2 looks the worst, but one time in twenty it pays 900. */
  @Test
  void shouldLearnARareLargeRewardOrSayThatItDidNot() {
    Random random = new Random(1);
    OutcomeLog log = new OutcomeLog();
    for (int round = 1; round <= 6_000; round++) {
      int arm = random.nextInt(3);
      log.add(
          outcome(round, arm, 1 / 3.0)
              .setValue(
                  arm == 2 && random.nextInt(20) == 0 ? 900 : 30 - 4 * arm + random.nextGaussian())
              .setContext("{\"segment\": \"s%d\"}".formatted(random.nextInt(2)))
              .build());
    }

    Evaluation believing = log.evaluate(id -> false, id -> true).get(0);
    Interval learned = believing.contextual().secondHalf().doublyRobust();
    assertThat(0.95 * 22 + 0.05 * 900).isBetween(learned.lower(), learned.upper());
    assertThat(learned.value()).isGreaterThan(50);
    assertThat(believing.notes()).noneMatch(note -> note.contains("--keep-outliers"));
    assertThat(log.evaluate().get(0).notes()).anyMatch(note -> note.contains("--keep-outliers"));
  }

  @Test
  void shouldGiveNoFigureForAnArmThatSomeSegmentsNeverGot() {
    Evaluation evaluation =
        Evaluation.of("log", new Trials(log(4_000, 1e-9, 0, 1, 1), 0), () -> false);

    assertThat(evaluation.arms().values())
        .allSatisfy(
            arm -> {
              assertThat(arm.doublyRobust()).isNull();
              assertThat(arm.caveat()).contains("hardly ever tried");
            });
  }

  /** Arms 0 and 1 are equal, and a source that reads 1 too high reads only arms 1 and 2. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void shouldNotCreditAnArmWithItsSourcesOffset(boolean contexts) {
    Random random = new Random(1);
    double[] means = {0.4, 0.4, 0.2};
    DoubleSummaryStatistics covered = new DoubleSummaryStatistics();

    for (int run = 0; run < RUNS / 2; run++) {
      OutcomeLog log = new OutcomeLog();
      double level = 0;
      for (int round = 1; round <= 1_000; round++) {
        int arm = random.nextInt(3);
        int offset = arm > 0 && random.nextDouble() < 0.9 ? 1 : 0;
        level += offset / 1_000.0;
        log.add(
            outcome(round, arm, 1 / 3.0)
                .setSource("s" + offset)
                .setValue(means[arm] + offset + 0.3 * random.nextGaussian())
                .setContext(contexts ? "{\"segment\": \"s%d\"}".formatted(round % 4) : null)
                .build());
      }
      Evaluation evaluation = log.evaluate().get(0);
      for (int arm = 0; arm < 3; arm++) {
        Estimate always = evaluation.arms().get("" + arm);
        count(covered, always, means[arm] + level);
        if (always.doublyRobust() != null) {
          assertThat(always.doublyRobust().upper() - always.doublyRobust().lower()).isLessThan(0.2);
        }
      }
    }

    assertThat(covered.getCount()).isGreaterThan(3L * RUNS * 9 / 10);
    assertThat(covered.getAverage()).isGreaterThan(0.87);
  }

  private static Outcome.Builder outcome(long round, int arm, double probability) {
    return Outcome.newBuilder()
        .setExperiment("log")
        .setResult("rewarded")
        .setRound(round)
        .setChoices(3)
        .setSource("s")
        .setSettledAt(Instant.EPOCH)
        .setCount(1)
        .setArm(Integer.toString(arm))
        .setProbability(probability);
  }

  private static void count(DoubleSummaryStatistics covered, Estimate estimate, double truth) {
    if (estimate.doublyRobust() != null) {
      Stream.of(estimate.doublyRobust(), estimate.selfNormalised())
          .forEach(
              interval ->
                  covered.accept(interval.lower() <= truth && truth <= interval.upper() ? 1 : 0));
    }
  }

  private static int segmentOf(Logged decision) {
    return decision.context().toMap().get("segment").toString().charAt(1) - '0';
  }

  private static List<Logged> log(int rows, double least, int shift, double scale, int seed) {
    Random random = new Random(seed);
    return IntStream.rangeClosed(1, rows)
        .mapToObj(
            round -> {
              int segment = random.nextInt(4);
              int favourite = (segment + shift) % 3;
              int arm = random.nextDouble() < 3 * least ? random.nextInt(3) : favourite;
              return Logged.of(
                  outcome(round, arm, arm == favourite ? 1 - 2 * least : least)
                      .setValue(random.nextDouble() < scale * RATES[segment][arm] ? 1.0 : 0.0)
                      .setContext("{\"segment\": \"s%d\"}".formatted(segment))
                      .build(),
                  null);
            })
        .toList();
  }
}
