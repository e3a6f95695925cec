package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every policy that {@link Learners} lists must do. */
class PolicyContractTest {
  private static final double[] MEANS = {0, 3, 1, 1.5, 0.5};

  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Learners#policies")
  @interface EveryPolicy {}

  /** The contextual policy names no best arm, and its means are a model's. */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Problems#plainPolicies")
  @interface EveryPlainPolicy {}

  /** The published algorithm breaks ties by order, and counts no open decisions. */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Problems#adaptivePolicies")
  @interface EveryPolicyButThePaper {}

  @EveryPlainPolicy
  void shouldSettleOnTheBestArmAndTheQuietSource(String policy) {
    Loop loop = new Loop(Problems.of(policy, 5, 3), 1);

    List<Choice> late = loop.play(6_000, loop.gaussian(MEANS, 2, 0.7, 3)).subList(5_000, 6_000);

    assertThat(Loop.shareOfArm(late, 1)).isGreaterThan(0.95);
    assertThat(Loop.shareOfSource(late, 1)).isGreaterThan(0.9);
    assertThat(loop.learner.estimates().bestArm()).isEqualTo(1);
    assertThat(loop.arm(1).chanceBest()).isGreaterThan(0.99);
    assertThat(3.0).isBetween(loop.arm(1).lower(), loop.arm(1).upper());
    assertThat(loop.source(1).variance()).isCloseTo(0.49, within(0.04));
  }

  @EveryPolicy
  void shouldKnowNothingAtFirst(String policy) {
    Estimates estimates = new Loop(Problems.of(policy, 4, 2), 1).learner.estimates();

    assertThat(estimates.bestArm()).isEqualTo(-1);
    assertThat(estimates.arms().get(3))
        .usingRecursiveComparison()
        .withEqualsForType((first, second) -> Math.abs(first - second) < 1e-12, Double.class)
        .isEqualTo(new Estimates.Arm(3, 0, null, null, null, 0.25, 0.25, 0, null));
    assertThat(estimates.sources()).extracting(Estimates.Source::variance).containsOnlyNulls();
  }

  @EveryPolicyButThePaper
  void shouldChooseArmsWithIdenticalRewardsAboutEqually(String policy) {
    for (double reward : new double[] {0, 1, -7.3e8}) {
      List<Choice> choices = new Loop(Problems.of(policy, 5, 2), 1).play(5_000, (a, s) -> reward);

      assertThat(Problems.slots(5))
          .allSatisfy(arm -> assertThat(Loop.shareOfArm(choices, arm)).isBetween(0.17, 0.23));
    }
  }

  @EveryPolicyButThePaper
  void shouldExploreEveryArmThoughNoClickComesForAThousandRounds(String policy) {
    Loop loop = new Loop(Problems.of(policy, 5, 1), 1);

    List<Choice> dry = loop.play(1_000, (arm, source) -> 0);
    List<Choice> later = loop.play(9_000, (a, s) -> loop.random.nextDouble() < 0.005 ? 1 : 0);

    for (int arm = 0; arm < 5; arm++) {
      assertThat(Loop.shareOfArm(dry, arm)).isGreaterThan(0.15);
      assertThat(Loop.shareOfArm(later, arm)).isGreaterThan(0.02);
    }
  }

  @EveryPolicyButThePaper
  void shouldSpreadABurstOfDecisionsOverArmsThatAreStillInDoubt(String policy) {
    Loop loop = new Loop(Problems.of(policy, 4, 1), 1);
    loop.play(20, loop.gaussian(new double[4], 1));

    List<Choice> burst = Stream.generate(() -> loop.learner.choose(null, null)).limit(20).toList();

    assertThat(burst.stream().map(Choice::arm).distinct()).hasSizeGreaterThan(1);
  }

  @EveryPlainPolicy
  void shouldGiveFiniteBoundsForSourcesThatAgreeExactlyOrReadOnce(String policy) {
    Loop loop = new Loop(Problems.of(policy, 2, 3), 1);
    for (int repeat = 0; repeat < 20; repeat++) {
      loop.learner.learn(repeat % 2, repeat / 2 % 2, Readings.of(repeat % 2));
    }
    loop.learner.learn(1, 2, Readings.of(1));

    assertThat(loop.arm(1).mean()).isCloseTo(1, within(1e-9));
    assertThat(loop.arm(1).upper() - loop.arm(1).lower()).isBetween(0.0, 2.0);
    assertThat(loop.source(2).variance()).isBetween(0.0, 0.25);
  }

  @EveryPolicy
  void shouldKeepWhatItLearnedWhileArmsComeAndGo(String policy) {
    Loop loop = new Loop(Problems.of(policy, 4, 1), 1);
    Loop.Rewards rewards = loop.gaussian(new double[] {0, 3, 1, 1.5, 6}, 1);
    loop.play(500, rewards);
    Estimates.Arm best = loop.arm(1);
    Estimates.Arm other = loop.arm(3);
    Choice open = loop.learner.choose(new int[] {1}, null);

    loop.learner.redefine(problem(policy, 3, 0, 2));
    assertThat(loop.arm(0).count()).isEqualTo(other.count());
    assertThat(loop.arm(0).mean()).isCloseTo(other.mean(), within(1e-9));
    loop.answer(open, 3);
    assertThat(loop.play(200, rewards)).noneMatch(choice -> choice.arm() == 1);

    loop.learner.redefine(problem(policy, 1, 4));
    assertThat(loop.arm(0).count()).isEqualTo(best.count() + 1);
    assertThat(Loop.shareOfArm(loop.play(500, rewards), 4)).isGreaterThan(0.9);
  }

  @EveryPlainPolicy
  void shouldTakeOverWhatAnotherPolicyLearnedAndTurnToTheOppositeGoal(String policy) {
    Loop loop = new Loop(Problems.of("soar", 5, 2), 1);
    Loop.Rewards rewards = loop.gaussian(new double[] {-4, 3, 1, 1.5, 0.5}, 1, 2);
    loop.play(1_000, rewards);

    loop.learner.redefine(
        Problems.of(Problems.strategy(policy, true), Problems.slots(5), Problems.slots(2)));

    assertThat(loop.learner.estimates().bestArm()).isZero();
    assertThat(loop.arm(1).count()).isGreaterThan(900);
    assertThat(Loop.shareOfArm(loop.play(500, rewards), 0)).isGreaterThan(0.9);
  }

  @EveryPlainPolicy
  void shouldLearnFromASummaryAsFromItsReadings(String policy) {
    Loop oneByOne = new Loop(Problems.of(policy, 3, 2), 1);
    Learner summarised = Learners.create(Problems.of(policy, 3, 2), 1);
    for (int cell = 0; cell < 6; cell++) {
      int arm = cell % 3;
      int source = cell / 3;
      double[] values =
          DoubleStream.generate(() -> arm + (1 + source) * oneByOne.random.nextGaussian())
              .limit(30 + 10L * cell)
              .toArray();
      double mean = Arrays.stream(values).average().orElseThrow();
      double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
      summarised.learn(
          arm, source, new Readings(values.length, mean, squares / (values.length - 1)));
      for (double value : values) {
        oneByOne.learner.learn(arm, source, Readings.of(value));
      }
    }

    // Readings in runs are compared at fewer like times, which widens their intervals.
    assertSame(
        summarised.estimates(),
        oneByOne.learner.estimates(),
        "arms.lower",
        "arms.upper",
        "caveats",
        "sources.gain",
        "sources.variance",
        "sources.offset",
        "arms.mean",
        "arms.chanceBest");
    assertThat(summarised.estimates().arms())
        .zipSatisfy(
            oneByOne.learner.estimates().arms(),
            (one, other) -> assertThat(one.mean()).isCloseTo(other.mean(), within(0.01)));
  }

  @EveryPlainPolicy
  void shouldHoldARevisedReadingAsIfItHadAlwaysBeenSo(String policy) {
    Learner revised = Learners.create(Problems.of(policy, 2, 1), 1);
    Learner direct = Learners.create(Problems.of(policy, 2, 1), 1);
    for (double value : new double[] {1, 0, 4, 2}) {
      revised.learn(0, 0, Readings.of(value));
      direct.learn(0, 0, Readings.of(value == 4 ? 1 : value));
    }

    revised.revise(new Observation(0, 0, Readings.of(4)), new Receipt(true, 0, Double.NaN), 1);

    assertThat(revised.estimates().arms().get(0).count()).isEqualTo(4);
    assertThat(revised.estimates().arms().get(0).mean()).isCloseTo(1, within(1e-12));
    assertSame(revised.estimates(), direct.estimates());
  }

  private static void assertSame(Estimates actual, Estimates expected, String... ignored) {
    assertThat(actual)
        .usingRecursiveComparison()
        .ignoringFields("arms.weight")
        .ignoringFields(ignored)
        .withEqualsForType((first, second) -> Math.abs(first - second) < 1e-9, Double.class)
        .isEqualTo(expected);
  }

  private static Problem problem(String policy, Integer... arms) {
    return Problems.of(Problems.strategy(policy, false), List.of(arms), List.of(0));
  }
}
