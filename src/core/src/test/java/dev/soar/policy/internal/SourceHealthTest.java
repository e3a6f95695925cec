package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.policy.internal.Estimates.SourceState;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceHealthTest {
  private static final double[] MEANS = {0.3, 1.5, 0.1, 0.7, 0.5};

  private final Loop loop = new Loop(Problems.of("soar", 5, 3), 1);
  private final Loop.Rewards sound = loop.gaussian(MEANS, 2, 1, 3);

  @Test
  void shouldOnlyProbeADeadSourceAndReturnToItWhenItAnswers() {
    List<Choice> dead = loop.play(2_000, faulty(Double.NaN));
    assertThat(Loop.shareOfSource(dead, 1)).isLessThan(0.02);
    assertThat(Loop.shareOfSource(dead.subList(1_000, 2_000), 1)).isPositive();
    assertThat(loop.source(1).state()).isEqualTo(SourceState.SILENT);

    List<Choice> revived = loop.play(2_000, sound);
    assertThat(Loop.shareOfSource(revived.subList(1_000, 2_000), 1)).isGreaterThan(0.9);
    assertThat(loop.source(1).state()).isEqualTo(SourceState.ACTIVE);
  }

  @Test
  void shouldCarryOnWhereItWasAfterEverySourceWasDown() {
    loop.play(5_000, sound);
    loop.play(3_000, (arm, source) -> Double.NaN);

    assertThat(Loop.shareOfArm(loop.play(200, sound), 1)).isGreaterThan(0.9);
  }

  @Test
  void shouldNotKeepAskingAboutAnArmThatNobodyAnswersFor() {
    List<Choice> choices =
        loop.play(5_000, (arm, source) -> arm == 2 ? Double.NaN : sound.read(arm, source));

    assertThat(Loop.shareOfArm(choices, 2)).isLessThan(0.04);
    assertThat(Loop.shareOfArm(choices, 1)).isGreaterThan(0.9);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.4, 25, -9999})
  void shouldQuarantineAFrozenSourceAndReadmitItOnceRepaired(double stuckAt) {
    loop.play(500, sound);

    List<Choice> frozen = loop.play(2_000, faulty(stuckAt));
    assertThat(loop.source(1).state()).isEqualTo(SourceState.QUARANTINED);
    assertThat(loop.source(1).reason()).contains("frozen", String.valueOf(stuckAt));
    assertThat(loop.source(1).variance()).isCloseTo(1, within(0.2));
    assertThat(loop.arm(1).mean()).isCloseTo(1.5, within(0.25));
    assertThat(Loop.shareOfSource(frozen, 1)).isLessThan(0.03);

    List<Choice> repaired = loop.play(1_000, sound);
    assertThat(loop.source(1).state()).isEqualTo(SourceState.ACTIVE);
    assertThat(Loop.shareOfSource(repaired, 1)).isGreaterThan(0.7);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.4, 25, -9999})
  void shouldFindTheBestArmThoughTwoSourcesOfThreeAreFrozenFromTheStart(double stuckAt) {
    for (int seed = 0; seed < 20; seed++) {
      Loop run = new Loop(Problems.of("soar", 5, 3), seed);
      Loop.Rewards rewards = run.gaussian(MEANS, 1, 1, 1);

      List<Choice> choices =
          run.play(3_000, (arm, source) -> source == 2 ? rewards.read(arm, source) : stuckAt);

      assertThat(Loop.shareOfArm(choices, 1)).as("seed %d", seed).isGreaterThan(0.8);
      assertThat(run.learner.estimates().sources())
          .extracting(Estimates.Source::state)
          .containsExactly(SourceState.QUARANTINED, SourceState.QUARANTINED, SourceState.ACTIVE);
    }
  }

  @Test
  void shouldRelyOnASourceThatIsExact() {
    Loop run = new Loop(Problems.of("soar", 5, 3), 1);

    List<Choice> choices = run.play(5_000, run.gaussian(MEANS, 2, 0, 1));

    assertThat(run.source(1).state()).isEqualTo(SourceState.ACTIVE);
    assertThat(Loop.shareOfArm(choices, 1)).isGreaterThan(0.99);
  }

  @Test
  void shouldBelieveSourcesOfClicksAndOfStars() {
    for (int seed = 0; seed < 20; seed++) {
      Loop clicks = new Loop(Problems.of("soar", 5, 3), seed);
      clicks.play(
          20_000, (arm, source) -> clicks.random.nextDouble() < 0.004 * (1 + source) ? 1 : 0);
      Loop stars = new Loop(Problems.of("soar", 5, 3), seed);
      Loop.Rewards opinion = stars.gaussian(new double[] {3, 4.9, 4.7, 2, 4}, 0.3, 0.6, 1);
      stars.play(5_000, (arm, source) -> Math.min(5, Math.rint(opinion.read(arm, source))));

      for (Loop run : List.of(clicks, stars)) {
        assertThat(run.learner.estimates().sources())
            .as("seed %d", seed)
            .extracting(Estimates.Source::reason)
            .containsOnlyNulls();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 7, 300})
  void shouldSetAsideOneWildReadingWheneverItComes(int round) {
    loop.play(round, sound);
    loop.learner.learn(1, 1, Readings.of(-9999));
    loop.learner.learn(2, 1, Readings.of(MEANS[2]));

    assertThat(Loop.shareOfArm(loop.play(2_000, sound), 1)).isGreaterThan(0.9);
    assertThat(loop.source(1).variance()).isCloseTo(1, within(0.15));
    assertThat(loop.source(1).reason()).contains("set aside");
  }

  @Test
  void shouldSetAsideAnErrorCodeAmongClicks() {
    Loop clicks = new Loop(Problems.of("soar", 1, 1), 1);
    for (double value : new double[] {0, 1, 0, -9999, 1, 0, -9999, 0}) {
      clicks.learner.learn(0, 0, Readings.of(value));
    }

    assertThat(clicks.arm(0).count()).isEqualTo(8);
    assertThat(clicks.arm(0).mean()).isCloseTo(2 / 6.0, within(1e-12));
  }

  @Test
  void shouldBelieveAnArmThatIsReallyFarAboveTheRest() {
    Loop run = new Loop(Problems.of("soar", 30, 2), 1);

    List<Choice> choices =
        run.play(300, (arm, source) -> (arm == 29 ? 5_000 : 0) + run.random.nextGaussian());

    assertThat(Loop.shareOfArm(choices, 29)).isGreaterThan(0.7);
  }

  @Test
  void shouldBelieveEveryReadingWithinAValidRange() {
    Problem problem = Problems.of("soar", 1, 1);
    Learner learner =
        Learners.create(
            new Problem(
                problem.arms(),
                problem.sources(),
                problem.costs(),
                problem.strategy(),
                false,
                new RewardRange(-1e50, 1e50, null)),
            1);
    for (double value : new double[] {1, 2, 3, 4, 9_990}) {
      learner.learn(0, 0, Readings.of(value));
    }

    assertThat(learner.estimates().arms().get(0).mean()).isCloseTo(2_000, within(1e-9));
  }

  @Test
  void shouldLearnEachSourcesOffsetAndSayThatTheyDisagree() {
    double[] offsets = {-2, 3, -1};

    loop.play(5_000, (arm, source) -> sound.read(arm, source) + offsets[source]);

    assertThat(loop.source(1).offset()).isCloseTo(3, within(0.4));
    assertThat(loop.learner.estimates().sourcesDisagree()).isTrue();
  }

  @Test
  void shouldNotSayThatSourcesDisagreeWhenTheyAreOnlyNoisy() {
    int alarms = 0;
    for (int seed = 0; seed < 100; seed++) {
      Loop run = new Loop(Problems.of("soar", 5, 3), seed);
      run.play(20 + 10 * seed, run.gaussian(MEANS, 2, 1, 3));
      alarms += run.learner.estimates().sourcesDisagree() ? 1 : 0;
    }

    assertThat(alarms).isLessThanOrEqualTo(2);
  }

  @Test
  void shouldFindThePanelsFavouriteAndNotOneRatersFavourite() {
    double[][] ratings = {{5, 1, 1}, {3, 4, 4}, {1, 5, 2}, {2, 2, 3}, {1, 1, 5}};

    List<Choice> choices = loop.play(500, (arm, source) -> ratings[arm][source]);

    assertThat(Loop.shareOfArm(choices, 1)).isGreaterThan(0.9);
    assertThat(loop.arm(1).mean()).isCloseTo(11 / 3.0, within(0.01));
    assertThat(loop.learner.estimates().sourcesDisagree()).isTrue();
  }

  private Loop.Rewards faulty(double reading) {
    return (arm, source) -> source == 1 ? reading : sound.read(arm, source);
  }
}
