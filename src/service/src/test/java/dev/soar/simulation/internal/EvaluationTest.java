package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.Outcome;
import dev.soar.simulation.internal.Evaluation.Estimate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluationTest {
  private final List<Outcome> outcomes = new ArrayList<>();
  private long round;

  @Test
  void shouldWeighReadingsByTheirProbabilityAndPredictFromEarlierRoundsOnly() {
    decide("a", 0.5, 2.0);
    for (int i = 0; i < 4; i++) {
      decide("a", 0.5, 2.0);
    }
    for (int i = 0; i < 5; i++) {
      decide("b", 0.5, 10.0);
    }
    decide("a", 0.125, 5.0);

    Evaluation evaluation = evaluate();

    // The first round only starts the model. Then a has four weights of 2, and one of 8.
    Estimate a = evaluation.arms().get("a");
    assertThat(a.selfNormalised().value()).isCloseTo((4 * 2 * 2 + 8 * 5) / 16.0, within(1e-9));
    assertThat(a.effectiveReadings()).isCloseTo(16 * 16 / (4 * 4 + 64.0), within(1e-9));
    // All ten rounds predict 2 for a, and the last is corrected by 8 × (5 − 2).
    assertThat(a.doublyRobust().value()).isCloseTo(2 + 24 / 10.0, within(1e-9));
    assertThat(a.caveat()).startsWith("rough");
    assertThat(evaluation.evenSplit().selfNormalised().value())
        .isCloseTo((3.5 + 10) / 2, within(1e-9));
    assertThat(evaluation.earned()).isCloseTo(65 / 11.0, within(1e-9));
  }

  @Test
  void shouldSayThatADeterministicLogSupportsNoEstimate() {
    for (int i = 0; i < 100; i++) {
      decide(i % 2 == 0 ? "a" : "b", 1, 1.0);
    }

    assertThat(evaluate().problem()).contains("deterministic", "soar-thompson", "floor");
    assertThat(evaluate().arms()).isEmpty();
    assertThat(evaluate().evenSplit().doublyRobust()).isNull();
  }

  @Test
  void shouldCountAUnitOnceAsTheMeanOfItsVisits() {
    alternate(20);
    decide("a", 0.5, 0.0).setUnit("fan");
    for (int visit = 0; visit < 9; visit++) {
      Outcome repeat = decide("a", 0.5, 10.0);
      repeat.setUnit("fan");
      repeat.setReason("sticky");
    }

    // Nine ordinary readings of 1, and the fan's mean of 9.
    assertThat(evaluate().trials()).isEqualTo(21);
    assertThat(evaluate().arms().get("a").selfNormalised().value()).isCloseTo(1.8, within(1e-9));
  }

  @Test
  void shouldPassOverWhatWasNotARandomDrawAndSaySo() {
    alternate(20);
    Evaluation clean = evaluate();
    outcomes.add(outcomes.get(3));
    decide("a", 1, 50.0);
    decide("a", 0.5, 50.0).setReason("sticky");
    decide("a", 0.5, 50.0).setResult("unsolicited");
    Collections.shuffle(outcomes, new Random(1));
    decide("a", 0.5, 50.0).setDecisionId("0ff-" + round);
    Collections.rotate(outcomes, 1);

    assertThat(evaluate().arms()).isEqualTo(clean.arms());
    assertThat(String.join("\n", evaluate().notes()))
        .contains("repeat a round", "certainty", "first is not in", "Unsolicited", "deleted");
    assertThat(clean.notes()).isEmpty();
  }

  @Test
  void shouldStopBeforeTheClicksThatOvertookOpenDecisions() {
    for (int i = 0; i < 20; i++) {
      decide(i % 2 == 0 ? "a" : "b", 0.5, 0.0).setResult("expired");
    }
    round += 5;
    decide("a", 0.5, 1.0);

    assertThat(evaluate().earned()).isZero();
    assertThat(evaluate().notes()).singleElement().asString().contains("still open: 1");
  }

  @Test
  void shouldSplitEvenlyAmongTheArmsThatEachRoundHad() {
    alternate(41);
    for (int i = 0; i < 20; i++) {
      decide("c", 1.0 / 3, 8.0).setChoices(3);
    }
    for (int i = 0; i < 20; i++) {
      decide(i % 2 == 0 ? "b" : "c", 0.5, i % 2 == 0 ? 3.0 : 8.0)
          .setEligibleArms(List.of("b", "c"));
    }

    assertThat(evaluate().evenSplit().selfNormalised().value())
        .isCloseTo((40 * 2 + 20 * 4 + 20 * 5.5) / 80, within(1e-9));
  }

  @Test
  void shouldGiveNoEvenSplitWhereAnArmWasNeverOrHardlyDrawn() {
    alternate(20);
    outcomes.forEach(outcome -> outcome.setChoices(3));
    assertThat(evaluate().evenSplit().caveat()).contains("never drawn");

    decide("c", 0.1, 1.0).setChoices(3);
    assertThat(evaluate().evenSplit().caveat()).contains("under 5 readings of \"c\"");
    assertThat(evaluate().arms().get("a").doublyRobust()).isNotNull();
  }

  @Test
  void shouldRefuseAnImpossibleProbability() {
    decide("a", 0, 1.0);

    assertThatThrownBy(this::evaluate).hasMessageContaining("probability must be above 0");
  }

  /** Arm a always gives 1, and arm b 3. */
  private void alternate(int rounds) {
    for (int i = 0; i < rounds; i++) {
      decide(i % 2 == 0 ? "a" : "b", 0.5, i % 2 == 0 ? 1.0 : 3.0);
    }
  }

  private Outcome decide(String arm, double probability, Double value) {
    Outcome outcome = new Outcome();
    outcome.setExperiment("e");
    outcome.setResult("rewarded");
    outcome.setRound(++round);
    outcome.setDecisionId("1a-" + round);
    outcome.setArm(arm);
    outcome.setProbability(probability);
    outcome.setChoices(2);
    outcome.setValue(value);
    outcomes.add(outcome);
    return outcome;
  }

  private Evaluation evaluate() {
    OutcomeLog log = new OutcomeLog();
    outcomes.forEach(log::add);
    return log.evaluate().get(0);
  }

  @Test
  void shouldRefuseALogOfPurchasesWhoseWindowsAreStillOpen() {
    OutcomeLog log = new OutcomeLog();
    IntStream.range(1, 200).forEach(purchase -> log.add(visit(purchase * 40L, 75.0)));

    assertThat(log.evaluate().get(0).problem()).contains("rounds are missing");
    assertThat(log.evaluate().get(0).earned()).isNull();
  }

  @Test
  void shouldAskWhatAnExpiredVisitIsWorthWhereOnlyPurchasesHaveAValue() {
    OutcomeLog unsaid = new OutcomeLog();
    OutcomeLog told = new OutcomeLog(0.0);
    for (long round = 1; round <= 4_000; round++) {
      Outcome visit = visit(round, round % 40 == 0 ? 80.0 : null);
      unsaid.add(visit);
      told.add(visit);
    }

    assertThat(unsaid.evaluate().get(0).problem()).contains("--missing-reward 0");
    assertThat(told.evaluate().get(0).earned()).isCloseTo(2, within(1e-9));
  }

  @Test
  void shouldSetAsideASensorsFaultCode() {
    OutcomeLog log = new OutcomeLog();
    Random random = new Random(1);
    LongStream.rangeClosed(1, 2_000)
        .forEach(
            round -> log.add(visit(round, round % 50 == 0 ? 9999 : 5 + random.nextGaussian())));

    assertThat(log.evaluate().get(0).earned()).isCloseTo(5, within(0.1));
    assertThat(log.evaluate().get(0).notes())
        .singleElement()
        .asString()
        .contains("fault codes (9999", "--keep-outliers", ": 40.");
    assertThat(log.evaluate(id -> false, id -> true).get(0).earned())
        .isCloseTo(0.98 * 5 + 0.02 * 9999, within(0.1));
  }

  @Test
  void shouldNameAnErrorCodeThatItKeepsAmongOrders() {
    OutcomeLog log = new OutcomeLog();
    Random random = new Random(1);
    for (long round = 1; round <= 2_000; round++) {
      double order = random.nextInt(5) == 0 ? 10 + random.nextDouble(90) : 0;
      log.add(visit(round, round % 500 == 0 ? 9999 : order));
    }

    assertThat(log.evaluate().get(0).notes())
        .singleElement()
        .asString()
        .contains("9999", "kept", ": 4.");
    assertThat(log.evaluate(id -> false, id -> true).get(0).notes()).isEmpty();
  }

  /** A plan's fixed price, a timeout and a failure. */
  @ParameterizedTest
  @ValueSource(doubles = {499, 999, 3_000, 0})
  void shouldKeepAFarValueThatCouldBeReal(double far) {
    OutcomeLog log = new OutcomeLog();
    Random random = new Random(1);
    LongStream.rangeClosed(1, 2_000)
        .forEach(
            round -> log.add(visit(round, round % 25 == 0 ? far : 100 + random.nextGaussian())));

    assertThat(log.evaluate().get(0).earned()).isCloseTo(96 + 0.04 * far, within(0.1));
  }

  @Test
  void shouldGiveNoIntervalWhereNobodyClicked() {
    OutcomeLog log = new OutcomeLog();
    LongStream.rangeClosed(1, 500).forEach(round -> log.add(visit(round, 0.0)));

    assertThat(log.evaluate().get(0).arms().values())
        .isNotEmpty()
        .allMatch(arm -> arm.doublyRobust() == null && arm.caveat().contains("is the same"));
  }

  /** The orders of those who buy are log-normal, with a mean of 1. With σ 0, they are clicks. */
  @ParameterizedTest
  @CsvSource({"0.006, 0", "0.05, 1.5"})
  void shouldCoverRareClicksAndOrdersWithALongTail(double rate, double sigma) {
    Random random = new Random(1);
    DoubleSummaryStatistics covered = new DoubleSummaryStatistics();

    for (int run = 0; run < 200; run++) {
      OutcomeLog log = new OutcomeLog();
      for (long round = 1; round <= 1_000; round++) {
        double order = Math.exp(sigma * random.nextGaussian() - sigma * sigma / 2);
        log.add(visit(round, random.nextDouble() < rate ? order : 0));
      }
      Evaluation.Interval split = log.evaluate().get(0).evenSplit().doublyRobust();
      covered.accept(split != null && split.lower() <= rate && rate <= split.upper() ? 1 : 0);
    }

    assertThat(covered.getAverage()).isGreaterThan(0.92);
  }

  @Test
  void shouldRefuseExposuresThatDoNotFitTheirProbabilities() {
    OutcomeLog log = new OutcomeLog();
    for (long round = 1; round <= 2_000; round++) {
      log.add(
          Outcome.newBuilder(visit(round, 1.0))
              .setReason("external")
              .setArm(round % 3 == 0 ? "a" : "b")
              .build());
    }

    assertThat(log.evaluate().get(0).problem()).contains("sample ratio mismatch");
  }

  private static Outcome visit(long round, Double purchase) {
    return Outcome.newBuilder()
        .setExperiment("shop")
        .setResult(purchase == null ? "expired" : "rewarded")
        .setArm(round / 40 % 2 == 0 ? "a" : "b")
        .setSource("s")
        .setRound(round)
        .setProbability(0.5)
        .setChoices(2)
        .setValue(purchase)
        .setCount(purchase == null ? 0 : 1)
        .setSettledAt(Instant.EPOCH)
        .build();
  }
}
