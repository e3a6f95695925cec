package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fleet through the public face, with readings whose truth is known. */
class FleetTest {
  private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");
  private static final double NOISE = 0.2;

  private final Random random = new Random(1);
  private Instant now = START;

  @Test
  void shouldAskASourceOnlyAboutItsArmsUnderEveryGoal() {
    Map<String, List<String>> reach =
        Map.of("n1", List.of("north"), "n2", List.of("north"), "s1", List.of("south"));
    for (UnaryOperator<Settings> goal :
        List.<UnaryOperator<Settings>>of(
            Settings::monitor,
            it -> it,
            Settings::stopOnWinner,
            it -> it.policy("soar-thompson").floor(0.1).control("south").holdout(0.2))) {
      Bandit bandit =
          start(goal.apply(Settings.arms("north", "south").sources("n1", "n2", "s1").reach(reach)));
      for (int round = 0; round < 1_500; round++) {
        Decision decision = bandit.decide();
        assertThat(reach.get(decision.source())).contains(decision.arm());
        bandit.reward(decision.id(), noisy(wave() + (decision.arm().equals("north") ? 1 : 0)));
        tick(1);
      }

      assertThat(bandit.decide(new Request().eligibleSources(List.of("s1"))).arm())
          .isEqualTo("south");
      assertThat(bandit.status().winner()).isNull();
      assertThat(bandit.status().arms()).allSatisfy(arm -> assertThat(arm.mean()).isNotNull());
      assertThat(bandit.status().notes())
          .anySatisfy(note -> assertThat(note).contains("calibration alone"));
      assertThatThrownBy(() -> bandit.reward(Reward.forArm("south", 8).source("n1")))
          .hasMessageContaining("does not read arm");
      assertThatThrownBy(
              () ->
                  bandit.decide(
                      new Request().eligibleArms(List.of("north")).eligibleSources(List.of("s1"))))
          .hasMessageContaining("none of the eligible sources");
    }
  }

  @Test
  void shouldLeaveOutABiasedAndADriftingProbeUnderEveryGoal() {
    for (UnaryOperator<Settings> goal :
        List.<UnaryOperator<Settings>>of(Settings::monitor, it -> it)) {
      Bandit bandit =
          start(goal.apply(Settings.arms("site").sources("a", "b", "c", "high", "rising", "loud")));
      for (int round = 0; round < 600; round++) {
        Map.of(
                "a",
                0.0,
                "b",
                0.0,
                "c",
                0.0,
                "high",
                1.0,
                "rising",
                round / 400.0,
                "loud",
                random.nextGaussian())
            .entrySet()
            .stream()
            .sorted(Map.Entry.comparingByKey())
            .forEach(
                probe ->
                    bandit.reward(
                        Reward.forArm("site", noisy(8 + probe.getValue())).source(probe.getKey())));
        tick(10);
      }

      assertThat(bandit.status().arms().get(0).mean()).isCloseTo(8, within(0.06));
      assertThat(flags(bandit))
          .containsExactly(
              entry("high", List.of("biased")),
              entry("rising", List.of("biased", "drifting")),
              entry("loud", List.of("noisy")));
    }
  }

  @Test
  void shouldCompareProbesAtLikeMomentsThoughSomeUploadInBatches() {
    Bandit bandit =
        start(Settings.arms("site").sources("fast", "slow", "batched", "high").monitor());
    List<Reward> batch = new ArrayList<>();
    for (int second = 0; second < 6_000; second++) {
      if (second % 2 == 0) {
        bandit.reward(timed("fast", noisy(wave())));
      }
      if (second % 37 == 0) {
        bandit.reward(timed("slow", noisy(wave())));
      }
      if (second % 10 == 3) {
        batch.add(timed("batched", noisy(wave())));
        batch.add(timed("high", noisy(wave() + 0.8)));
      }
      if (second % 120 == 0) {
        batch.forEach(bandit::reward);
        batch.clear();
      }
      tick(1);
    }

    assertThat(flags(bandit)).containsExactly(entry("high", List.of("biased")));
    assertThat(source(bandit, "high").offset()).isCloseTo(0.8, within(0.1));
    assertThat(source(bandit, "batched").variance()).isLessThan(2 * NOISE * NOISE);
    assertHolds(bandit, wave(), 0.4);
  }

  @Test
  void shouldJudgeAnOldLogAsOfItsOwnDay() {
    Instant later = START.plus(Duration.ofDays(400));
    Bandit bandit =
        Bandit.start(
            Settings.arms("site")
                .sources("a", "b", "gone")
                .monitor()
                .staleAfter(Duration.ofMinutes(10)),
            () -> later);
    for (int round = 0; round < 300; round++) {
      tick(10);
      for (String probe : round < 100 ? List.of("a", "b", "gone") : List.of("a", "b")) {
        bandit.reward(timed(probe, noisy(wave())));
      }
    }

    assertThat(flags(bandit)).containsExactly(entry("gone", List.of("stale")));
    assertThat(bandit.status().notes()).singleElement().asString().contains("as of then");
    assertHolds(bandit, wave(), 0.4);
  }

  @Test
  void shouldLetNoProbesClockMoveADeadlineOrStaleTheOthers() {
    Bandit bandit =
        start(
            Settings.arms("site")
                .sources("a", "ahead", "behind")
                .monitor()
                .staleAfter(Duration.ofMinutes(1))
                .timeout(Duration.ofHours(1)));
    Decision open = bandit.decide();
    for (int round = 0; round < 100; round++) {
      bandit.reward(timed("a", noisy(8)));
      bandit.reward(timed("ahead", noisy(8)).time(now.plus(Duration.ofDays(9_000))));
      bandit.reward(timed("behind", noisy(8)).time(now.minus(Duration.ofHours(2))));
      tick(5);
    }
    bandit.reward(open.id(), 8);

    assertThat(flags(bandit)).containsOnlyKeys("behind");
    assertThat(source(bandit, "behind").reason()).contains("check its clock");
  }

  @Test
  void shouldFlagAProbeThatStopsPublishingUntilItIsBack() {
    Bandit bandit = start(Settings.arms("site").sources("a", "b").monitor());
    for (int round = 0; round < 200; round++) {
      (round < 50 ? List.of("a", "b") : List.of("a"))
          .forEach(probe -> bandit.reward(timed(probe, noisy(8))));
      tick(1);
    }
    assertThat(flags(bandit)).containsExactly(entry("b", List.of("stale")));
    assertThat(source(bandit, "b").state()).isEqualTo("silent");

    bandit.reward(timed("b", 8));

    assertThat(flags(bandit)).isEmpty();
  }

  @Test
  void shouldFlagProbesThatGiveNothingOfUse() {
    Bandit bandit = start(Settings.arms().discover().monitor());
    for (int round = 0; round < 200; round++) {
      tick(1);
      List.of("a", "b").forEach(probe -> bandit.reward(timed(probe, noisy(8))));
      bandit.reward(timed("codes", -9999));
      bandit.reward(timed("clock", noisy(8)).time(now.minus(Duration.ofDays(900))));
      bandit.reward(Reward.forArm("alone", 0).source("zero"));
      bandit.reward(Reward.forArm("apart", round < 100 ? noisy(3) : 3).source("frozen"));
    }

    assertThat(flags(bandit))
        .containsExactly(
            entry("codes", List.of("stale")),
            entry("clock", List.of("stale")),
            entry("zero", List.of("unresponsive")),
            entry("frozen", List.of("unresponsive")));
    assertHolds(bandit, 8, 0.3);
  }

  @Test
  void shouldWatchEverySiteAndHardlyAskWhatIsDead() {
    Bandit bandit =
        start(
            Settings.arms("calm", "lively", "cut-off")
                .sources("a", "b", "dead")
                .monitor()
                .timeout(Duration.ofMillis(500))
                .staleAfter(Duration.ofMinutes(2))
                .reach(Map.of("a", List.of("calm", "lively"), "b", List.of("calm", "lively"))));
    Map<String, Integer> polls = new HashMap<>();
    for (int round = 0; round < 3_000; round++) {
      Decision decision = bandit.decide();
      polls.merge(decision.arm(), 1, Integer::sum);
      if (!decision.source().equals("dead")) {
        bandit.reward(decision.id(), noisy(decision.arm().equals("calm") ? 8 : wave()));
      }
      tick(1);
    }

    assertThat(polls.get("calm")).isBetween(300, polls.get("lively"));
    assertThat(source(bandit, "dead").asked()).isBetween(3L, 30L);
    assertThat(flags(bandit)).containsExactly(entry("dead", List.of("stale")));
    assertThat(bandit.status().bestArm()).isNull();
  }

  @Test
  void shouldPutEstimatesOnTheScaleOfTheReferenceAndAskItLessAsItCostsMore() {
    for (UnaryOperator<Settings> goal :
        List.<UnaryOperator<Settings>>of(Settings::monitor, it -> it)) {
      List<Long> asked = new ArrayList<>();
      for (double cost : new double[] {20, 400}) {
        Bandit bandit =
            start(
                goal.apply(
                    Settings.arms("x", "y")
                        .sources("a", "b", "lab")
                        .costs(Map.of("lab", cost))
                        .reference("lab")));
        for (int round = 0; round < 4_000; round++) {
          Decision decision = bandit.decide();
          double truth = decision.arm().equals("x") ? 8 : 7.7;
          bandit.reward(
              decision.id(),
              decision.source().equals("lab")
                  ? truth + 0.1 * random.nextGaussian()
                  : noisy(truth + 1));
          tick(1);
        }

        assertThat(bandit.status().arms().get(0).mean())
            .isCloseTo(8, within(cost == 20 ? 0.1 : 0.25));
        assertThat(8.0)
            .isBetween(
                bandit.status().arms().get(0).lower(), bandit.status().arms().get(0).upper());
        assertThat(source(bandit, "lab").offset()).isCloseTo(0, within(1e-9));
        assertThat(source(bandit, "a").offset()).isCloseTo(1, within(0.25));
        asked.add(source(bandit, "lab").asked());
        if (cost == 20) {
          assertThat(flags(bandit))
              .containsExactly(entry("a", List.of("biased")), entry("b", List.of("biased")));
        }
      }
      assertThat(asked.get(0)).isBetween(2 * asked.get(1), 250L);
    }
  }

  @Test
  void shouldSideWithAnExpertAgainstACrowdThatOverratesOneArm() {
    Bandit bandit =
        start(
            Settings.arms("plain", "flashy", "poor")
                .sources("r1", "r2", "r3", "expert")
                .costs(Map.of("expert", 5.0))
                .reference("expert"));
    for (int round = 0; round < 4_000; round++) {
      Decision decision = bandit.decide();
      double truth = Map.of("plain", 4.0, "flashy", 3.4, "poor", 2.0).get(decision.arm());
      double taste =
          decision.arm().equals("flashy") && !decision.source().equals("expert") ? 1.2 : 0;
      bandit.reward(decision.id(), truth + taste + 0.5 * random.nextGaussian());
    }

    assertThat(bandit.status().bestArm()).isEqualTo("plain");
    assertThat(bandit.status().winner()).isNotEqualTo("flashy");
  }

  @Test
  void shouldBlameNeitherOfTwoProbesThatDisagree() {
    Bandit bandit = start(Settings.arms("site").sources("a", "b").monitor());
    for (int round = 0; round < 300; round++) {
      tick(1);
      bandit.reward(timed("a", noisy(wave())));
      bandit.reward(timed("b", noisy(wave() + 2)));
    }

    assertThat(flags(bandit)).isEmpty();
    assertThat(bandit.status().notes()).singleElement().asString().contains("no majority");
    assertHolds(bandit, wave(), 4);
    assertHolds(bandit, wave() + 2, 4);
  }

  @Test
  void shouldFollowAJumpOfTheLevelButNotOfOneProbe() {
    Bandit bandit = start(Settings.arms("site").sources("a", "b", "c", "knocked").monitor());
    for (int round = 0; round < 400; round++) {
      double truth = round < 200 ? 8 : 30;
      tick(1);
      for (String probe : List.of("a", "b", "c", "knocked")) {
        double fault = probe.equals("knocked") && round >= 300 ? 15 : 0;
        bandit.reward(
            timed(probe, probe.equals("b") && round % 50 == 0 ? -9999 : noisy(truth + fault)));
      }
      if (round > 10) {
        assertThat(bandit.status().arms().get(0).current().mean())
            .as("round %d", round)
            .isCloseTo(truth, within(0.6));
      }
    }

    assertThat(flags(bandit)).containsExactly(entry("knocked", List.of("biased")));
  }

  @ParameterizedTest
  @CsvSource({"1, 5", "1, 40", "10, 5", "10, 40"})
  void shouldNotFollowOneProbeThatGlitchesHoweverFastItIs(int speed, int glitchesInForty) {
    Bandit bandit = start(Settings.arms("site").sources("glitchy", "b", "c").monitor());
    int missed = 0;
    for (int round = 0; round < 1_000; round++) {
      tick(1);
      for (String probe : round % speed == 0 ? List.of("glitchy", "b", "c") : List.of("glitchy")) {
        bandit.reward(
            timed(
                probe,
                probe.equals("glitchy") && round > 120 && round % 40 < glitchesInForty
                    ? 85
                    : noisy(wave())));
        if (round > 100) {
          Interval current = bandit.status().arms().get(0).current();
          assertThat(current.mean())
              .as("round %d: %s", round, current)
              .isCloseTo(wave(), within(6.0));
          missed += wave() < current.lower() || wave() > current.upper() ? 1 : 0;
        }
      }
    }

    assertThat(missed).isLessThan(75);
    assertThat(flags(bandit)).containsOnlyKeys("glitchy");
  }

  @Test
  void shouldFollowTheLiveOneOfTwoProbesAndTellTheLouderOne() {
    Bandit bandit = start(Settings.arms().discover().monitor());
    for (int round = 0; round < 500; round++) {
      tick(1);
      bandit.reward(timed("stuck", 10));
      bandit.reward(timed("live", noisy(10 + round / 40.0)));
      bandit.reward(Reward.forArm("other", noisy(wave())).source("quiet"));
      bandit.reward(Reward.forArm("other", wave() + random.nextGaussian()).source("loud"));
    }

    assertHolds(bandit, 10 + 499 / 40.0, 0.6);
    assertThat(flags(bandit))
        .containsExactly(entry("stuck", List.of("unresponsive")), entry("loud", List.of("noisy")));
  }

  @Test
  void shouldFollowReadingsThatHaveNoNoiseWhileTheClockStandsStill() {
    Bandit bandit = start(Settings.arms("site").sources("a", "b", "c", "high").monitor());
    for (int round = 0; round < 200; round++) {
      double truth = round < 100 ? 8 : 9;
      List.of("a", "b", "c", "high")
          .forEach(
              probe ->
                  bandit.reward(
                      Reward.forArm("site", truth + (probe.equals("high") ? 1 : 0)).source(probe)));
      if (round % 100 == 99) {
        assertThat(bandit.status().arms().get(0).current().mean()).isCloseTo(truth, within(0.02));
        assertThat(flags(bandit)).containsExactly(entry("high", List.of("biased")));
      }
    }
  }

  @Test
  void shouldDiscoverArmsAndSourcesAndKeepThemThroughAnUpdate() {
    for (UnaryOperator<Settings> goal :
        List.<UnaryOperator<Settings>>of(Settings::monitor, it -> it)) {
      Bandit empty = start(goal.apply(Settings.arms().discover().maxReward(100)));
      assertThat(empty.status().arms()).isEmpty();
      assertThatThrownBy(empty::decide).hasMessageContaining("yet to discover");
      assertThatThrownBy(() -> empty.reward(Reward.forArm("never", 999).source("x")))
          .hasMessageContaining("maxReward");

      Bandit bandit = Bandit.fromBytes(empty.toBytes(), () -> now);
      bandit.reward(Reward.forArm("north", 8).source("n1"));
      bandit.reward(Reward.forArm("south", 6).source("s1"));
      bandit.update(goal.apply(Settings.arms().discover().timeout(Duration.ofHours(1))));
      Bandit restored = Bandit.fromBytes(bandit.toBytes(), () -> now);

      assertThat(restored.status().arms())
          .extracting(ArmStatus::id, ArmStatus::count)
          .containsExactly(tuple("north", 1L), tuple("south", 1L));
      assertThat(restored.status().sources())
          .extracting(SourceStatus::id)
          .containsExactly("n1", "s1");
      assertThat(restored.decide().arm()).isIn("north", "south");

      restored.update(goal.apply(Settings.arms("north").sources("n1")));
      assertThat(restored.status().arms())
          .extracting(ArmStatus::id, ArmStatus::count)
          .containsExactly(tuple("north", 1L));
    }
  }

  @Test
  void shouldKeepTheArmsWhereAListedProbeWasDiscoveredUntilItsListChanges() {
    Function<List<String>, Settings> probeAt =
        sites ->
            Settings.arms("north", "south", "east")
                .sources("probe", "lab")
                .reach(Map.of("probe", sites))
                .discover()
                .monitor();
    Bandit bandit = start(probeAt.apply(List.of("north")));
    bandit.reward(Reward.forArm("west", 8).source("probe"));

    bandit.update(probeAt.apply(List.of("north")).timeout(Duration.ofHours(1)));
    assertThat(bandit.status().arms()).extracting(ArmStatus::id).contains("west");

    bandit.update(probeAt.apply(List.of("east")));
    assertThat(bandit.status().arms()).extracting(ArmStatus::id).doesNotContain("west");
  }

  @Test
  void shouldRefuseToDiscoverPastTheLimit() {
    Bandit bandit = start(Settings.arms().discover().monitor());
    IntStream.range(0, 100).forEach(probe -> bandit.reward(timed("p" + probe, 8)));

    assertThatThrownBy(() -> bandit.reward(timed("one more", 8)))
        .hasMessageContaining("at most 100 sources");
    assertThat(bandit.status().sources()).hasSize(100);
  }

  @Test
  void shouldRefuseByNameWhatMakesNoSense() {
    Map.<String, UnaryOperator<Settings>>of(
            "stopOnWinner", it -> it.monitor().stopOnWinner(),
            "halfLife", it -> it.monitor().halfLife(9),
            "missingReward", it -> it.staleAfter(Duration.ofMinutes(1)).missingReward(0),
            "reference is", it -> it.reference("lab"),
            "not an arm", it -> it.reach(Map.of("a", List.of("z"))),
            "no source can read", it -> it.reach(Map.of("a", List.of("x"))))
        .forEach(
            (words, change) ->
                assertThatThrownBy(() -> start(change.apply(Settings.arms("x", "y").sources("a"))))
                    .hasMessageContaining(words));
  }

  @Test
  void shouldDecideTheSameAfterEveryRestoreAndStayFiniteOnAnyReading() {
    for (int seed = 0; seed < 6; seed++) {
      Random traffic = new Random(seed);
      Supplier<Settings> settings =
          () ->
              Settings.arms(
                      IntStream.range(0, 2 + traffic.nextInt(2) * 18)
                          .mapToObj(arm -> "s" + arm)
                          .toList())
                  .sources("a", "b", "lab")
                  .reference("lab")
                  .discover()
                  .seed(1)
                  .staleAfter(Duration.ofSeconds(20))
                  .timeout(Duration.ofSeconds(3));
      Settings first = settings.get().monitor();
      Bandit steady = start(first);
      Bandit restored = start(first);
      for (int round = 0; round < 1_200; round++) {
        double value =
            traffic.nextInt(seed < 3 ? 500 : 8) > 0
                ? noisy(wave())
                : Math.pow(10, traffic.nextInt(101) - 50) * (traffic.nextInt(3) - 1);
        Decision decision = steady.decide();
        assertThat(restored.decide().toString()).isEqualTo(decision.toString());
        Reward reward =
            traffic.nextBoolean()
                ? Reward.forDecision(decision.id(), value)
                : Reward.forArm("s0", value)
                    .source("p" + traffic.nextInt(3))
                    .time(now.minusSeconds(traffic.nextInt(20)));
        Settings next =
            round % 400 != 399 ? null : round == 399 ? settings.get() : settings.get().monitor();
        for (Bandit bandit : List.of(steady, restored)) {
          bandit.reward(reward);
          if (next != null) {
            bandit.update(next);
          }
        }
        restored = round % 7 == 0 ? Bandit.fromBytes(restored.toBytes(), () -> now) : restored;
        if (round % 20 == 0) {
          assertThat(restored.status().toString() + restored.status().sources())
              .doesNotContain("NaN", "Infinity");
        }
        tick(traffic.nextInt(3));
      }
      assertThat(restored.status().toString()).isEqualTo(steady.status().toString());
    }
  }

  private Bandit start(Settings settings) {
    return Bandit.start(settings.seed(1), () -> now);
  }

  private void tick(int seconds) {
    now = now.plusSeconds(seconds);
  }

  private double wave() {
    return 8 + 2 * Math.sin((double) Duration.between(START, now).toSeconds() / 100);
  }

  private double noisy(double value) {
    return value + NOISE * random.nextGaussian();
  }

  private Reward timed(String source, double value) {
    return Reward.forArm("site", value).source(source).time(now);
  }

  private static SourceStatus source(Bandit bandit, String id) {
    return bandit.status().sources().stream()
        .filter(source -> source.id().equals(id))
        .findAny()
        .orElseThrow();
  }

  private static Map<String, List<String>> flags(Bandit bandit) {
    Map<String, List<String>> flags = new LinkedHashMap<>();
    bandit.status().sources().stream()
        .filter(source -> !source.flags().isEmpty())
        .forEach(source -> flags.put(source.id(), source.flags()));
    return flags;
  }

  private static void assertHolds(Bandit bandit, double truth, double mostMargin) {
    Interval current = bandit.status().arms().get(0).current();
    assertThat(truth).isBetween(current.lower(), current.upper());
    assertThat(current.upper() - current.mean()).isLessThan(mostMargin);
  }
}
