package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Traffic as users have it, each case with an answer that is known. */
class RealTrafficTest {
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final Random random = new Random(1);

  @Test
  void shouldLearnLargeOrdersAndFindTheArmThatHasThem() {
    Bandit shop = start(Settings.arms("A", "B"));
    double sum = 0;
    for (int visit = 0; visit < 40_000; visit++) {
      double small =
          new double[] {0, 0, 0, 0, 0, 0, 0, 0, 0.99, 1.99}[random.nextInt(10)]
              * (random.nextInt(5) == 0 ? 1 : 0);
      double value = visit % 2 == 1 && random.nextDouble() < 0.004 ? 49.99 : small;
      sum += visit % 2 * value;
      shop.reward(Reward.forArm(visit % 2 == 0 ? "A" : "B", value));
    }

    assertThat(shop.status().winner()).isEqualTo("B");
    assertThat(arm(shop, 1).mean()).isCloseTo(sum / 20_000, within(1e-9));
  }

  @Test
  void shouldLearnAFewLargeOrdersInAnyOrder() {
    List<Reward> rows = new ArrayList<>();
    DoubleStream.of(0, 1, 2).forEach(value -> rows.add(Reward.forArm("A", value)));
    DoubleStream.of(0, 1, 0, 50, 0, 50, 0, 50, 0, 50, 0, 50)
        .forEach(value -> rows.add(Reward.forArm("B", value)));
    for (int order = 0; order < 200; order++) {
      Bandit shop = start(Settings.arms("A", "B"));
      rows.forEach(shop::reward);
      assertThat(arm(shop, 1).mean()).isCloseTo(251.0 / 12, within(1e-9));
      Collections.shuffle(rows, random);
    }
  }

  @Test
  void shouldBelieveAValueThatRecursOnOneArmAndNameNoWinnerAgainstItMeanwhile() {
    Bandit bandit = start(Settings.arms("A", "B"));
    for (int round = 0; round < 20_000; round++) {
      bandit.reward(Reward.forArm("A", 10.3 + random.nextGaussian()));
      bandit.reward(Reward.forArm("B", round % 400 == 20 ? 500 : 10 + random.nextGaussian()));
      if (round > 20 && round % 200 == 0) {
        assertThat(bandit.status().winner()).isNotEqualTo("A");
      }
    }

    assertThat(arm(bandit, 1).mean()).isCloseTo(10 + 490.0 / 400, within(0.05));
  }

  /** B is worse but for a fixed price, which it gets five times as often. */
  @ParameterizedTest
  @CsvSource({"499, 1", "999, 1", "499, 3"})
  void shouldBelieveAPriceThatDependsOnTheArmAndNameNoWinnerAgainstItMeanwhile(
      double price, int sources) {
    String[] names = IntStream.range(0, sources).mapToObj(at -> "s" + at).toArray(String[]::new);
    Bandit shop = start(Settings.arms("A", "B").sources(names));
    for (int round = 0; round < 12_000; round++) {
      String source = names[round % sources];
      shop.reward(
          Reward.forArm("A", round % 200 == 30 ? price : random.nextDouble(10, 30)).source(source));
      shop.reward(
          Reward.forArm("B", round % 40 == 17 ? price : random.nextDouble(7, 27)).source(source));
      if (round > 20 && round % 50 == 0) {
        assertThat(shop.status().winner()).isNotEqualTo("A");
      }
    }

    assertThat(shop.status().winner()).isEqualTo("B");
    assertThat(arm(shop, 0).mean()).isCloseTo(0.995 * 20 + 0.005 * price, within(0.3));
    assertThat(arm(shop, 1).mean()).isCloseTo(0.975 * 17 + 0.025 * price, within(0.3));
  }

  @Test
  void shouldTakeOneSourcesValueForACodeUntilItDependsOnTheArm() {
    Bandit bandit = start(Settings.arms("A", "B").sources("near", "far"));
    for (int round = 0; round < 8_000; round++) {
      double timeouts = round < 2_000 ? 0.01 : 0.05;
      bandit.reward(
          Reward.forArm("A", random.nextDouble() < 0.01 ? 300 : 20 + random.nextGaussian())
              .source("near"));
      bandit.reward(
          Reward.forArm("B", random.nextDouble() < timeouts ? 300 : 19 + random.nextGaussian())
              .source("near"));
      if (round == 1_999) {
        assertThat(arm(bandit, 1).mean()).isCloseTo(19, within(0.1));
        assertThat(bandit.status().notes())
            .anyMatch(note -> note.contains("dropped as a fault code"));
      }
    }

    assertThat(arm(bandit, 1).mean()).isGreaterThan(arm(bandit, 0).mean() + 4);
    assertThat(bandit.status().winner()).isEqualTo("B");
    assertThat(bandit.status().notes()).noneMatch(note -> note.contains("fault code"));
  }

  /** B is drawn seldom, so A can have had the price several times before B has had it once. */
  @Test
  void shouldAllowForAPriceInDoubtOnAnArmThatHasNotHadItYet() {
    int runsWithPrice = 0;
    for (int run = 0; run < 100; run++) {
      Bandit shop = start(Settings.arms("A", "B").policy("soar-thompson").floor(0.1));
      boolean priceSeen = false;
      for (int round = 0; round < 1_000 && (priceSeen || shop.status().winner() == null); round++) {
        Decision next = shop.decide();
        boolean isA = next.arm().equals("A");
        boolean price = random.nextDouble() < (isA ? 0.005 : 0.025);
        priceSeen |= price;
        shop.reward(next.id(), price ? 499 : random.nextDouble(20) + (isA ? 10 : 7));
      }
      if (priceSeen) {
        runsWithPrice++;
        assertThat(shop.status().winner()).as("run %d", run).isNotEqualTo("A");
      }
    }

    assertThat(runsWithPrice).isGreaterThan(70);
  }

  @Test
  void shouldFindAWinnerAfterTheSourceOfAReadingInDoubtIsRemoved() {
    Bandit bandit = start(Settings.arms("A", "B").sources("kept", "gone"));
    for (int round = 0; round < 400; round++) {
      bandit.reward(
          Reward.forArm(round % 2 == 0 ? "A" : "B", round == 390 ? 400 : random.nextGaussian())
              .source(round % 4 < 2 ? "kept" : "gone"));
    }
    assertThat(bandit.status().notes()).anyMatch(note -> note.contains("minReward"));

    bandit.update(Settings.arms("A", "B").sources("kept"));
    for (int round = 0; round < 4_000; round++) {
      bandit.reward(
          Reward.forArm(round % 2 == 0 ? "A" : "B", round % 2 + random.nextGaussian())
              .source("kept"));
    }

    assertThat(bandit.status().winner()).isEqualTo("B");
  }

  @Test
  void shouldWithdrawAWinnerThatALateTimeoutPutsBehind() {
    Bandit test =
        start(Settings.arms("A", "B").policy("soar-thompson").floor(0.3).minimize().stopOnWinner());
    List<Decision> open = IntStream.range(0, 300).mapToObj(round -> test.decide()).toList();
    for (Decision next : open.subList(0, 200)) {
      test.reward(next.id(), (next.arm().equals("A") ? 100 : 115) + 8 * random.nextGaussian());
    }
    assertThat(test.status().winner()).isEqualTo("A");

    Decision late = open.stream().skip(200).filter(it -> it.arm().equals("A")).findFirst().get();
    test.reward(late.id(), 20_000);

    assertThat(test.status().winner()).isNull();
    assertThat(test.decide()).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"soar", "soar-contextual"})
  void shouldSayThatAnErrorCodeAmongOrdersIsLearned(String policy) {
    Settings settings = Settings.arms("A", "B").policy(policy);
    Bandit shop = start(settings);
    for (int visit = 0; visit < 1_000; visit++) {
      double order = random.nextInt(5) == 0 ? 10 + random.nextDouble(90) : 0;
      shop.reward(Reward.forArm(visit % 2 == 0 ? "A" : "B", order));
    }
    assertThat(shop.status().notes()).noneMatch(note -> note.contains("error code"));

    shop.reward(Reward.forArm("B", 9999));
    assertThat(shop.status().notes()).anyMatch(note -> note.contains("error code"));

    shop.update(settings.minReward(0).maxReward(10_000));
    assertThat(shop.status().notes()).noneMatch(note -> note.contains("error code"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"soar", "soar-contextual"})
  void shouldSayThatATimeoutOfNinesIsDropped(String policy) {
    Bandit test = start(Settings.arms("A", "B").policy(policy).minimize());
    for (int round = 1; round <= 1_000; round++) {
      test.reward(
          Reward.forArm(
              round % 2 == 0 ? "A" : "B",
              round % 100 == 0 ? 9999 : 100 + 8 * random.nextGaussian()));
    }

    assertThat(test.status().notes()).anyMatch(note -> note.contains("dropped as a fault code"));
  }

  /** A thermometer reads 85 after a power cut, wherever it is. */
  @Test
  void shouldKeepInDoubtAValueThatRecursAlikeOnEveryArm() {
    Bandit bandit = start(Settings.arms("A", "B"));
    for (int round = 0; round < 10_000; round++) {
      double reading = 20 + round % 2 + 0.2 * random.nextGaussian();
      bandit.reward(
          Reward.forArm(round % 2 == 0 ? "A" : "B", random.nextInt(100) == 0 ? 85 : reading));
    }

    assertThat(arm(bandit, 0).mean()).isCloseTo(20, within(0.02));
    assertThat(arm(bandit, 0).upper())
        .as("allowing for one reading in 100 of 85")
        .isGreaterThan(20.4);
    assertThat(bandit.status().notes()).anyMatch(note -> note.contains("minReward"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"soar", "soar-contextual"})
  void shouldSaySoWhereItDropsAValueOnlyForRecurring(String policy) {
    Bandit bandit = start(Settings.arms("A", "B").policy(policy));
    for (int round = 0; round < 1_000; round++) {
      bandit.reward(
          Reward.forArm(
              round % 2 == 0 ? "A" : "B", round % 51 == 50 ? 30_000 : 20 + random.nextGaussian()));
    }

    assertThat(arm(bandit, 0).mean()).isCloseTo(20, within(0.3));
    assertThat(bandit.status().notes()).anyMatch(note -> note.contains("dropped as a fault code"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"soar", "soar-contextual"})
  void shouldNeverDoubtTheMissingReward(String policy) {
    Bandit shop = start(Settings.arms("A", "B").policy(policy).missingReward(0));
    for (int round = 0; round < 2_000; round++) {
      shop.reward(Reward.forArm("A", round % 100 == 0 ? 0 : random.nextDouble(9.89, 9.91)));
      shop.reward(Reward.forArm("B", round % 20 == 7 ? 0 : random.nextDouble(9.99, 10.01)));
    }

    assertThat(arm(shop, 0).mean()).isCloseTo(0.99 * 9.9, within(0.03));
    assertThat(arm(shop, 1).mean()).isCloseTo(0.95 * 10, within(0.03));
  }

  @Test
  void shouldStillSetASentinelAside() {
    Bandit bandit = start(Settings.arms("A", "B").stopOnWinner());
    for (int round = 0; bandit.status().winner() == null; round++) {
      Decision decision = bandit.decide();
      bandit.reward(
          decision.id(),
          round % 50 == 0
              ? -9_999
              : (decision.arm().equals("B") ? 8.5 : 8) + random.nextGaussian());
    }

    assertThat(bandit.status().winner()).isEqualTo("B");
    assertThat(arm(bandit, 1).mean()).isCloseTo(8.5, within(0.3));
  }

  @Test
  void shouldSayWhatIsMissingWhereOnlyClicksAreSent() {
    Bandit bandit = start(Settings.arms("A", "B").policy("soar-thompson"));
    visits(bandit, 2_000, 0.05, 0.05);

    assertThat(bandit.status().notes()).anyMatch(note -> note.contains("missingReward"));
    assertThat(bandit.status().winner()).isNull();
  }

  @Test
  void shouldAllocateByOpenWindowsAndJudgeByClosedOnes() {
    Bandit bandit =
        start(
            Settings.arms("A", "B")
                .policy("soar-thompson")
                .floor(0.05)
                .missingReward(0)
                .timeout(Duration.ofHours(24)));
    int[] shown = visits(bandit, 10_000, 0.03, 0.09);

    assertThat(shown[1]).isGreaterThan(8_500);
    assertThat(bandit.status())
        .extracting(Status::pending, Status::winner, Status::bestArm)
        .containsExactly(10_000L, null, "B");
    assertThat(arm(bandit, 1).mean()).isCloseTo(0.09, within(0.01));
    assertThat(arm(bandit, 1).lower()).isNull();

    now = now.plus(Duration.ofHours(25));
    assertThat(bandit.status())
        .extracting(Status::pending, Status::winner)
        .containsExactly(0L, "B");
    assertThat(0.09).isBetween(arm(bandit, 1).lower(), arm(bandit, 1).upper());
  }

  @Test
  void shouldTakeBackExactlyWhatAReturningUnitPutIn() {
    Bandit bandit = start(Settings.arms("only"));
    IntStream.rangeClosed(1, 8).forEach(value -> visit(bandit, "u" + value, value));
    visit(bandit, "A", 500);
    visit(bandit, "B", 100);
    visit(bandit, "A", 0);

    // The units' means are 1 to 8, 250 and 100.
    assertThat(arm(bandit, 0).mean()).isCloseTo(38.6, within(1e-9));
  }

  @Test
  void shouldStayWithinTheRewardsRangeWhenUnitsReturnUnderAHalfLife() {
    Bandit bandit = start(Settings.arms("only").halfLife(100));
    IntStream.range(0, 200).forEach(unit -> visit(bandit, "u" + unit, 1));
    IntStream.range(0, 1_000)
        .forEach(unit -> visit(bandit, "later" + unit, 0.2 * random.nextDouble()));
    IntStream.range(0, 200).forEach(unit -> visit(bandit, "u" + unit, 0));

    assertThat(arm(bandit, 0).mean()).isCloseTo(0.1, within(0.02));
  }

  @ParameterizedTest
  @CsvSource({"10, 10", "1000, 100"})
  void shouldFollowAChangeAtTheHalfLifesPaceWhateverTheSize(int arms, int sources) {
    Bandit bandit =
        start(Settings.arms(names("a", arms)).sources(names("s", sources)).halfLife(200));
    for (int cell = 0; cell < Math.max(2_000, arms * sources); cell++) {
      bandit.reward(
          Reward.forArm("a" + cell % arms, random.nextGaussian())
              .source("s" + cell / arms % sources));
    }

    for (int reading = 0; reading < 700; reading++) {
      bandit.reward(Reward.forArm("a0", 3 + random.nextGaussian()).source("s" + reading % sources));
    }

    assertThat(arm(bandit, 0).mean()).isGreaterThan(2.7);
  }

  @Test
  void shouldLearnNothingFromAWithdrawnDecision() {
    Bandit bandit = start(Settings.arms("A").missingReward(0));
    bandit.withdraw(bandit.decide(new Request().unit("u")).id());
    now = now.plusSeconds(60);

    assertThat(bandit.status())
        .extracting(Status::expired, Status::open, Status::pending)
        .containsOnly(0L);
    assertThat(arm(bandit, 0).count()).isZero();
    assertThat(bandit.decide(new Request().unit("u")).reason()).isNotEqualTo("sticky");
  }

  @Test
  void shouldHoldSummariesAndTheMissingRewardAgainstTheRange() {
    Bandit bandit = start(Settings.arms("A").minReward(0).maxReward(1).missingReward(-5));

    assertThatThrownBy(() -> bandit.reward(Reward.forArm("A", 0.5).summaryOf(10, 1e99)))
        .hasMessageContaining("variance");
    bandit.reward(Reward.forArm("A", 0.5).summaryOf(10, 0.25 * 10 / 9));
    assertThat(bandit.status().notes()).anyMatch(note -> note.contains("missingReward is outside"));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-160, 1e-155, 1e-101, 1e-99, 1e-300})
  void shouldStayFiniteOnTinyRewards(double scale) {
    Bandit bandit =
        start(
            Settings.arms("A", "B", "C")
                .sources("s", "t")
                .policy("soar-thompson")
                .missingReward(0));
    for (int round = 0; round < 500; round++) {
      Decision decision = bandit.decide();
      assertThat(decision.probability()).isBetween(0.0, 1.0);
      if (round % 5 > 0) {
        bandit.reward(decision.id(), scale * (1 + random.nextGaussian()));
      }
      now = now.plusSeconds(1);
      assertThat(bandit.status() + " " + bandit.status().sources())
          .doesNotContain("NaN", "Infinity");
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.05, 0.1})
  void shouldFlagAFouledProbeByTheMovingSignalAndPollTheBest(double fouledNoise) {
    Map<String, Double> noise =
        Map.of("best", 0.05, "fair", 0.15, "loud", 0.8, "fouled", fouledNoise);
    for (int seed = 0; seed < 10; seed++) {
      Bandit bandit =
          Bandit.start(
              Settings.arms("site").sources("best", "fair", "loud", "fouled").seed(seed),
              () -> now);
      for (int round = 0; round < 3_000; round++) {
        Decision decision = bandit.decide();
        double swing =
            2
                * Math.sin(2 * Math.PI * round / 480)
                * (decision.source().equals("fouled") ? 0.2 : 1);
        bandit.reward(
            decision.id(), 8 + swing + noise.get(decision.source()) * random.nextGaussian());
      }

      List<SourceStatus> probes = bandit.status().sources();
      assertThat(probes.get(0).asked()).as("%s", probes).isGreaterThan(2_000);
      assertThat(Math.sqrt(probes.get(0).variance())).isCloseTo(0.05, within(0.01));
      assertThat(probes)
          .extracting(SourceStatus::flags)
          .containsExactly(List.of(), List.of(), List.of(), List.of("unresponsive"));
      assertThat(probes.get(3).gain()).isCloseTo(0.2, within(0.08));
    }
  }

  @Test
  void shouldNameNoWinnerBetweenArmsThatWereReadOneAfterTheOther() {
    Bandit bandit = start(Settings.arms("A", "B"));
    for (int round = 0; round < 10_000; round++) {
      bandit.reward(
          Reward.forArm(round < 5_000 ? "A" : "B", round / 40_000.0 + random.nextGaussian()));
    }

    assertThat(bandit.status().winner()).isNull();
  }

  @Test
  void shouldNameNoWinnerFromSummariesWhoseMixChangesUnderATrend() {
    int winners = 0;
    for (int run = 0; run < 50; run++) {
      Bandit bandit = start(Settings.arms("A", "B"));
      for (int second = 0; second < 600; second++) {
        for (int arm = 0; arm < 2; arm++) {
          long count = 10L + (arm == 0 ? 600 - second : second) / 3;
          bandit.reward(
              Reward.forArm(
                      arm == 0 ? "A" : "B",
                      second / 600.0 + random.nextGaussian() / Math.sqrt((double) count))
                  .summaryOf(count, 1));
        }
      }
      winners += bandit.status().winner() == null ? 0 : 1;
    }
    assertThat(winners).isLessThanOrEqualTo(2);
  }

  @Test
  void shouldNotTakeAnArmsAudienceForItsWorth() {
    Bandit bandit = start(Settings.arms("A", "B").policy("soar-thompson").floor(0.1));
    for (int visit = 0; visit < 20_000; visit++) {
      boolean member = random.nextBoolean();
      Decision decision =
          bandit.decide(new Request().eligibleArms(member ? List.of("A", "B") : List.of("A")));
      bandit.reward(decision.id(), (member ? 1 : 0) + random.nextGaussian());
    }

    assertThat(bandit.status().winner()).isNull();
    assertThat(arm(bandit, 0).upper())
        .as("the intervals allow for a tie")
        .isGreaterThan(arm(bandit, 1).lower());
  }

  @ParameterizedTest
  @ValueSource(strings = {"soar", "race", "soar-thompson"})
  void shouldDecideTheSameIfItIsSavedAfterEveryEvent(String policy) {
    for (int seed = 0; seed < 4; seed++) {
      Settings settings =
          Settings.arms(names("a", seed % 2 == 0 ? 3 : 9))
              .sources("s", "t", "flat")
              .seed(seed)
              .timeout(Duration.ofSeconds(20));
      settings =
          policy.equals("race")
              ? settings.stopOnWinner().confidence(1 - 1e-12)
              : settings.policy(policy);
      settings = seed < 2 ? settings.missingReward(0) : settings.halfLife(400);
      Bandit steady = Bandit.start(settings, () -> now);
      Bandit saved = Bandit.start(settings, () -> now);
      for (int round = 0; round < 1_200 && steady.status().whyFinished() == null; round++) {
        Request request =
            round % 3 == 0 ? new Request().unit("u" + random.nextInt(50)) : new Request();
        Decision decision = steady.decide(request);
        assertThat(saved.decide(request) + " " + round).isEqualTo(decision + " " + round);
        double value =
            round % 97 == 0
                ? 40
                : decision.source().equals("flat")
                    ? 0.05 * random.nextGaussian()
                    : 2 * Math.sin(round / 30.0)
                        + 0.1 * decision.arm().charAt(1)
                        - 5
                        + random.nextGaussian();
        if (round % 11 > 0) {
          steady.reward(decision.id(), value);
          saved.reward(decision.id(), value);
        }
        now = now.plusSeconds(1);
        saved = Bandit.fromBytes(saved.toBytes(), () -> now);
      }
    }
  }

  private Bandit start(Settings settings) {
    return Bandit.start(settings.seed(random.nextLong()), () -> now);
  }

  /** Visitors come ten a second, and only their clicks are sent. Returns how many saw each arm. */
  private int[] visits(Bandit bandit, int count, double... rates) {
    int[] shown = new int[rates.length];
    for (int visit = 0; visit < count; visit++) {
      Decision decision = bandit.decide();
      int arm = decision.arm().charAt(0) - 'A';
      shown[arm]++;
      if (random.nextDouble() < rates[arm] && visit > 0) {
        bandit.reward(decision.id(), 1);
      }
      now = now.plusMillis(100);
    }
    return shown;
  }

  private static void visit(Bandit bandit, String unit, double value) {
    bandit.reward(bandit.decide(new Request().unit(unit)).id(), value);
  }

  private static ArmStatus arm(Bandit bandit, int position) {
    return bandit.status().arms().get(position);
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(number -> prefix + number).toList();
  }

  @Test
  void shouldStopAskingAProbeThatFoulsInMidRun() {
    int escaped = 0;
    for (int run = 0; run < 30; run++) {
      Bandit river =
          Bandit.start(Settings.arms("0", "1", "2").sources("p1", "p2", "p3").seed(run), () -> now);
      int lateAsks = 0;
      for (int round = 0; round < 2_000; round++) {
        Decision decision = river.decide();
        boolean third = decision.source().equals("p3");
        double truth = 8 + 0.5 * Integer.parseInt(decision.arm());
        river.reward(
            decision.id(),
            third && round >= 300
                ? 8.2 + 0.02 * random.nextGaussian()
                : truth + (third ? 0.3 : 1) * random.nextGaussian());
        lateAsks += third && round >= 1_000 ? 1 : 0;
      }
      escaped += lateAsks < 100 && "2".equals(river.status().bestArm()) ? 1 : 0;
    }

    assertThat(escaped).isGreaterThanOrEqualTo(29);
  }
}
