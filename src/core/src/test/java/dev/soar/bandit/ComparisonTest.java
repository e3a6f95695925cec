package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ComparisonTest {
  private static final double[] FIVE = {0, 0.6, 1.2, 1.8, 3};

  @Test
  void shouldGiveStrengthsInLogOddsApartFromTheLean() {
    Bandit bandit = Jury.start(Settings.arms("a", "b").comparison());

    // With a gap of ln 3 and a lean of ln 3, the odds are 9 to 1 in one order and even in the
    // other.
    bandit.reward(votes("a", "b", 9_000, 1_000));
    bandit.reward(votes("b", "a", 5_000, 5_000));

    Status status = bandit.status();
    ArmStatus first = status.arms().get(0);
    assertThat(first.mean()).isCloseTo(Math.log(3) / 2, within(0.03));
    assertThat(Math.log(3) / 2).isBetween(first.lower(), first.upper());
    assertThat(first.lower()).isPositive();
    assertThat(status.sources().get(0).offset()).isCloseTo(Math.log(3), within(0.03));
    assertThat(status.sources().get(0).flags()).containsExactly("biased");
    assertThat(status.winner()).isEqualTo("a");
  }

  @Test
  void shouldNameNoWinnerThatAlwaysCameFirst() {
    Bandit bandit = Jury.start(Settings.arms("a", "b").comparison());

    bandit.reward(votes("a", "b", 700, 300));

    assertThat(bandit.status().winner()).isNull();
  }

  @Test
  void shouldNameNoWinnerBetweenGroupsThatNeverMet() {
    Bandit bandit = Jury.start(Settings.arms("a", "b", "c", "d").comparison());

    bandit.reward(votes("a", "b", 900, 100));
    bandit.reward(votes("b", "a", 100, 900));
    bandit.reward(votes("c", "d", 600, 400));
    bandit.reward(votes("d", "c", 400, 600));

    Status status = bandit.status();
    assertThat(status.winner()).isNull();
    assertThat(status.arms().get(2).upper()).isGreaterThan(status.arms().get(0).lower());
    assertThat(status.notes()).anyMatch(note -> note.contains("only within a group"));
    assertThat(status.arms().get(0).chanceBest()).isLessThanOrEqualTo(0.5);
  }

  /** The weaker group's best is far ahead of its own, and the stronger group's arms are close. */
  @Test
  void shouldBringGroupsTogetherAndFindTheWinner() {
    double[] strengths = {0, -2, -2.5, -3, 3, 2.4, 2.2};
    Jury jury = new Jury(1, strengths).sharing(1);
    Bandit bandit = Jury.start(jury.settings().stopOnWinner());
    for (int one = 0; one < strengths.length; one++) {
      for (int other = 0; other < strengths.length; other++) {
        if (one != other && (one < 4) == (other < 4)) {
          int wins = (int) (200 / (1 + Math.exp(strengths[other] - strengths[one])));
          bandit.reward(votes("a" + one, "a" + other, wins, 200 - wins));
        }
      }
    }
    assertThat(bandit.status().winner()).isNull();

    Status status = jury.answer(bandit, 3_000);

    assertThat(status.winner()).isEqualTo("a4");
    assertThat(status.notes()).noneMatch(note -> note.contains("only within a group"));
  }

  @Test
  void shouldStopAtTheBestArmOrAtTheWorstIfToldToMinimize() {
    Jury jury = new Jury(1, -1.2, 0, 0.3, 0.6, 1.8).sharing(1, 1, 1);

    Status most = jury.answer(Jury.start(jury.settings().stopOnWinner()), 3_000);
    Status least = jury.answer(Jury.start(jury.settings().stopOnWinner().minimize()), 3_000);

    assertThat(most.winner()).isEqualTo("a4");
    assertThat(least.winner()).isEqualTo("a0");
    assertThat(most.rounds()).isLessThan(1_000);
  }

  @Test
  void shouldSettleForEitherOfTwoEqualArmsUnderATolerance() {
    Jury jury = new Jury(1, 0, 2, 2).sharing(1, 1, 1);

    Status status = jury.answer(Jury.start(jury.settings().stopOnWinner().tolerance(0.5)), 5_000);

    assertThat(status.winner()).isIn("a1", "a2");
  }

  @Test
  void shouldFlagTheCarelessAndTheBackwardsJudgeAndNoOther() {
    Jury jury = new Jury(1, FIVE).sharing(1, 0, 1, -1, 1);

    Status status = jury.answer(Jury.start(jury.settings()), 2_000);

    assertThat(status.bestArm()).isEqualTo("a4");
    assertThat(status.sources())
        .extracting(it -> String.join(" ", it.flags()))
        .containsExactly("", "unresponsive", "", "inverted", "");
    assertThat(status.sources().get(1).asked()).isLessThan(200);
    assertThat(status.sources().get(3).gain()).isNegative();
  }

  @Test
  void shouldFindAWinnerSoonWithOneJudge() {
    Jury jury = new Jury(1, -1, -0.5, 0, 0.5, 1).sharing(1);

    assertThat(jury.answer(Jury.start(jury.settings().stopOnWinner()), 1_000).winner())
        .isEqualTo("a4");
  }

  @ParameterizedTest
  @CsvSource({"1, prefers the first", "0, prefers the second", "0.5, says that they tie"})
  void shouldFlagAJudgeWhoAlwaysPressesTheSameKey(double key, String habit) {
    Jury jury = new Jury(1, FIVE).sharing(1, 1, 1, 1);
    Bandit bandit = Jury.start(jury.settings());

    for (int round = 0; round < 1_000; round++) {
      Request request = new Request().eligibleSources(List.of("j" + round % 4));
      Decision next = bandit.decide(request);
      bandit.reward(next.id(), next.source().equals("j3") ? key : jury.verdict(next));
    }

    Status status = bandit.status();
    assertThat(status.bestArm()).isEqualTo("a4");
    assertThat(status.sources())
        .extracting(it -> String.join(" ", it.flags()))
        .containsExactly("", "", "", "unresponsive");
    assertThat(status.sources().get(3).gain()).isZero();
    assertThat(status.sources().get(3).reason()).contains(habit);
  }

  @Test
  void shouldSeeNoTastesAmongJudgesWhoNeverDisagree() {
    Bandit bandit = Jury.start(new Jury(1, FIVE).sharing(1, 1, 1).settings());

    for (int round = 0; round < 600; round++) {
      Decision next = bandit.decide();
      bandit.reward(next.id(), next.arm().compareTo(next.against()) > 0 ? 1 : 0);
    }

    assertThat(bandit.status().winner()).isEqualTo("a4");
    assertThat(bandit.status().notes()).noneMatch(note -> note.contains("tastes"));
  }

  @Test
  void shouldNameNoWinnerBetweenTwoJudgesWhoContradictEachOther() {
    Jury jury = new Jury(1, FIVE).sharing(1.5, -1.5);

    Status status = jury.answer(Jury.start(jury.settings().stopOnWinner()), 1_000);

    assertThat(status.winner()).isNull();
    assertThat(status.notes()).anyMatch(note -> note.contains("Set reference"));
    assertThat(List.of(status.arms().get(0), status.arms().get(4)))
        .allSatisfy(arm -> assertThat(arm.chanceBest()).isBetween(0.25, 0.75));
  }

  @Test
  void shouldBelieveTheReferenceAgainstAMajority() {
    Jury jury = new Jury(1, FIVE).sharing(-1, -1, -1, 1);

    Status status = jury.answer(Jury.start(jury.settings().reference("j3")), 1_500);

    assertThat(status.winner()).isEqualTo("a4");
    assertThat(status.sources().get(3).gain()).isCloseTo(1, within(1e-9));
    assertThat(status.sources().subList(0, 3)).allMatch(judge -> judge.gain() < 0);
  }

  @Test
  void shouldGiveThePanelsAnswerUnlessTheSharpestJudgeIsTheReference() {
    double[] shared = {0, 0.5, 1, 1.5, 2, 3};
    Jury jury = new Jury(1, shared).judge(3, 0, 0, 0.5, 1, 1.5, 3, 2).sharing(1, 1, 1, 1);

    Status panel = jury.answer(Jury.start(jury.settings()), 2_000);
    Status byReference = jury.answer(Jury.start(jury.settings().reference("j0")), 2_000);

    assertThat(panel.bestArm()).isEqualTo("a5");
    assertThat(panel.sources()).allMatch(judge -> judge.flags().isEmpty());
    assertThat(byReference.bestArm()).isEqualTo("a4");
  }

  @Test
  void shouldLearnNothingFromAnAnswerThatIsRepeated() {
    Bandit bandit = Jury.start(Settings.arms("a", "b").comparison());

    for (int time = 0; time < 200; time++) {
      bandit.reward(Reward.forArm("a", 1).against("b"));
      bandit.reward(Reward.forArm("b", 0).against("a"));
    }

    Status status = bandit.status();
    assertThat(status.winner()).isNull();
    assertThat(status.arms().get(0).lower()).isNegative();
    assertThat(status.notes()).anyMatch(note -> note.contains("teaches nothing"));
  }

  @Test
  void shouldSpreadItsQuestionsOverJudgesWhoRepeatThemselves() {
    Jury jury = new Jury(1, new double[12]).withTastes(1, 2, 2, 2, 2, 2, 2).repeating();
    Bandit bandit = Jury.start(jury.settings());
    Set<Set<String>> questions = new HashSet<>();

    for (int round = 0; round < 150; round++) {
      Decision next = bandit.decide();
      questions.add(Set.of(next.arm(), next.against(), next.source()));
      bandit.reward(next.id(), jury.verdict(next));
    }

    assertThat(questions).hasSizeGreaterThan(125);
  }

  @Test
  void shouldPreferTheCheaperOfEqualJudgesAndKeepToTheBudget() {
    Jury jury = new Jury(1, FIVE).sharing(1, 1, 1);
    Settings priced = jury.settings().costs(Map.of("j0", 20.0, "j1", 1.0, "j2", 1.0)).budget(1_000);

    Status status = jury.answer(Jury.start(priced), 5_000);

    assertThat(status.whyFinished()).contains("budget");
    assertThat(status.spent()).isBetween(980.0, 1_000.0);
    assertThat(status.sources().get(0).asked()).isLessThan(status.rounds() / 20);
  }

  @Test
  void shouldPayForTheDearJudgeWhereTheCheapOneIsCareless() {
    Jury jury = new Jury(1, FIVE).sharing(0, 2);

    Status status =
        jury.answer(Jury.start(jury.settings().costs(Map.of("j0", 1.0, "j1", 10.0))), 2_000);

    assertThat(status.bestArm()).isEqualTo("a4");
    assertThat(status.sources().get(1).asked()).isGreaterThan(1_000);
  }

  @Test
  void shouldOverruleACheapJudgeWhoHasTheQuestionBackwards() {
    for (int seed = 0; seed < 10; seed++) {
      Jury jury = new Jury(seed, -1, 1.2, 0, 0.6, -0.8).sharing(1, 1, 1, -1.5);
      Settings priced =
          jury.settings().costs(Map.of("j0", 20.0, "j1", 20.0, "j2", 20.0, "j3", 0.1));

      assertThat(jury.answer(Jury.start(priced.stopOnWinner()), 1_000).bestArm()).isEqualTo("a1");
    }
  }

  @Test
  void shouldKeepToTheEligibleArmsAndJudges() {
    Jury jury = new Jury(1, new double[40]).sharing(1, 1, 1);
    Bandit bandit = Jury.start(jury.settings());
    jury.answer(bandit, 20);
    Request request =
        new Request().eligibleArms(List.of("a3", "a30", "a31")).eligibleSources(List.of("j1"));

    for (int round = 0; round < 100; round++) {
      Decision next = bandit.decide(request);
      assertThat(List.of(next.arm(), next.against()))
          .doesNotHaveDuplicates()
          .isSubsetOf("a3", "a30", "a31");
      assertThat(next.source()).isEqualTo("j1");
      bandit.reward(next.id(), jury.verdict(next));
    }
    assertThatThrownBy(() -> bandit.decide(new Request().eligibleArms(List.of("a3"))))
        .hasMessageContaining("two eligible arms");
  }

  @Test
  void shouldKeepItsEvidenceAsArmsAndJudgesComeAndGo() {
    Jury jury = new Jury(1, FIVE).sharing(1, 1, 1);
    Bandit bandit =
        Jury.start(Settings.arms("a0", "a1", "a3").sources("j0", "j1").comparison().seed(1));
    long compared = jury.answer(bandit, 300).arms().get(2).count();

    bandit.update(Settings.arms("a3", "a4", "a1").sources("j1", "j2").comparison().seed(1));

    assertThat(bandit.status().arms()).extracting(ArmStatus::count).startsWith(compared, 0L);
    assertThat(bandit.status().winner()).isNull();
    assertThat(jury.answer(bandit, 300).bestArm()).isEqualTo("a4");
    assertThatThrownBy(() -> bandit.update(Settings.arms("a3", "a4")))
        .hasMessageContaining("feedback");
  }

  @Test
  void shouldDiscoverBothArmsAndTheJudge() {
    Bandit bandit = Jury.start(Settings.arms().comparison().discover());

    bandit.reward(Reward.forArm("x", 0).against("y").source("ann"));

    assertThat(bandit.status().bestArm()).isEqualTo("y");
    assertThat(bandit.decide().source()).isEqualTo("ann");
  }

  @Test
  void shouldRefuseARewardThatIsNoComparisonAndKeepItsDecisionOpen() {
    Bandit bandit = Jury.start(Settings.arms("a", "b").comparison());
    Decision next = bandit.decide();

    assertThatThrownBy(() -> bandit.reward(next.id(), 4)).hasMessageContaining("0.5 for a tie");
    assertThatThrownBy(() -> bandit.reward(Reward.forArm("a", 1)))
        .hasMessageContaining("two different arms");
    assertThatThrownBy(() -> bandit.reward(Reward.forArm("a", 1).against("a")))
        .hasMessageContaining("two different arms");
    assertThatThrownBy(() -> bandit.reward(Reward.forArm("a", 1).against("z")))
        .hasMessageContaining("\"z\"");
    assertThatThrownBy(() -> bandit.reward(Reward.forArm("a", 0.7).against("b").summaryOf(100, 5)))
        .hasMessageContaining("variance");
    bandit.reward(next.id(), 0.5);

    assertThat(bandit.status().arms())
        .allSatisfy(arm -> assertThat(arm.mean()).isCloseTo(0, within(1e-6)));
  }

  static Stream<Arguments> senselessFeatures() {
    Duration hour = Duration.ofHours(1);
    return Map.<String, UnaryOperator<Settings>>ofEntries(
            Map.entry("policy soar-thompson", it -> it.policy("soar-thompson")),
            Map.entry("policy soar-contextual", it -> it.policy("soar-contextual")),
            Map.entry("goal monitor", Settings::monitor),
            Map.entry("slate", it -> it.slate(2)),
            Map.entry("floor", it -> it.floor(0.1)),
            Map.entry("halfLife", it -> it.halfLife(100)),
            Map.entry("missingReward", it -> it.missingReward(0)),
            Map.entry("minReward", it -> it.minReward(0)),
            Map.entry("maxReward", it -> it.maxReward(1)),
            Map.entry("control", it -> it.control("a")),
            Map.entry("holdout", it -> it.holdout(0.1)),
            Map.entry("combine", it -> it.combine("sum")),
            Map.entry("serveWinner", it -> it.stopOnWinner().serveWinner()),
            Map.entry("stickyFor", it -> it.stickyFor(hour)),
            Map.entry("staleAfter", it -> it.staleAfter(hour)))
        .entrySet()
        .stream()
        .map(it -> Arguments.of(it.getKey(), it.getValue()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("senselessFeatures")
  void shouldRefuseASenselessFeatureByName(String name, UnaryOperator<Settings> feature) {
    assertThatThrownBy(() -> Jury.start(feature.apply(Settings.arms("a", "b").comparison())))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(name);
  }

  private static Reward votes(String first, String second, int forFirst, int forSecond) {
    int all = forFirst + forSecond;
    double share = (double) forFirst / all;
    return Reward.forArm(first, share)
        .against(second)
        .summaryOf(all, share * (1 - share) * all / (all - 1));
  }
}
