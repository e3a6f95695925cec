package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A shop's traffic, with effects that are known. */
class AbTestTest {
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource({"sum, 100", "max, 60", "mean, 50"})
  void shouldMakeOneReadingOfFiveVisitsAndTwoOrders(String way, double reading) {
    Bandit shop = start(shop().combine(way));
    Set<String> decisions = new HashSet<>();
    for (int visit = 0; visit < 5; visit++) {
      decisions.add(visit(shop, "u").id());
    }
    shop.reward(Reward.forUnit("u", 40));
    shop.reward(Reward.forUnit("u", 60));
    pass(Duration.ofHours(2));

    assertThat(decisions).hasSize(1);
    assertThat(shop.status().arms())
        .filteredOn(arm -> arm.count() > 0)
        .extracting(ArmStatus::count, ArmStatus::mean)
        .containsExactly(tuple(1L, reading));
  }

  @Test
  void shouldHoldARewardThatOvertakesItsDecisionAndCountAStrangersAsUnmatched() {
    Bandit shop = start(shop().combine("sum"));
    shop.reward(Reward.forUnit("early", 40));
    shop.reward(Reward.forUnit("stranger", 7));
    pass(Duration.ofSeconds(5));
    visit(shop, "early");
    pass(Duration.ofHours(2));

    assertThat(shop.status().unmatched()).isEqualTo(1);
    assertThat(shop.status().arms())
        .extracting(ArmStatus::mean)
        .containsExactlyInAnyOrder(40.0, null);
  }

  @Test
  void shouldSayThatVisitsAreAveragedAndSecondOrdersLeftOutUnlessTheyAreCombined() {
    for (boolean combined : List.of(false, true)) {
      Bandit shop = start(combined ? shop().combine("sum") : shop());
      for (int user = 0; user < 20; user++) {
        visit(shop, "u" + user);
        visit(shop, "u" + user);
        for (int order = 0; order < 3; order++) {
          shop.reward(Reward.forUnit("u" + user, 10 + user));
        }
      }
      pass(Duration.ofHours(2));

      assertThat(Bandit.fromBytes(shop.toBytes(), () -> now).status().notes())
          .filteredOn(note -> note.contains("set combine"))
          .extracting(note -> note.substring(0, 18))
          .isEqualTo(combined ? List.of() : List.of("20 of 40 decisions", "20 rewards are lef"));
    }
  }

  @Test
  void shouldGiveNoIntervalBeforeAnyTwoReadingsDiffer() {
    Bandit shop = start(shop().control("old"));
    for (int user = 0; user < 300; user++) {
      visit(shop, "u" + user);
    }
    pass(Duration.ofHours(2));

    assertThat(shop.status().arms())
        .extracting(ArmStatus::mean, ArmStatus::upper)
        .containsOnly(tuple(0.0, null));
    assertThat(shop.status().arms().get(1).lift().upper()).isNull();
  }

  @Test
  void shouldCountARetryOnce() {
    Bandit shop = start(shop().combine("sum"));
    visit(shop, "u");
    shop.reward(Reward.forUnit("u", 40).eventId("order-1"));
    Bandit reopened = Bandit.fromBytes(shop.toBytes(), () -> now);

    assertThatThrownBy(() -> reopened.reward(Reward.forUnit("u", 40).eventId("order-1")))
        .hasMessageContaining("counted already");
    pass(Duration.ofHours(2));
    assertThat(reopened.status().arms()).extracting(ArmStatus::mean).contains(40.0);
  }

  @Test
  void shouldHoldTheTrueLiftOfRevenueUnderADailyCycle() {
    Bandit shop = start(shop().combine("sum").control("old"));
    for (int user = 0; user < 60_000; user++) {
      double level = 1 + 0.5 * Math.sin(user / 3_000.0);
      boolean changed = visit(shop, "u" + user).arm().equals("new");
      if (random.nextDouble() < 0.1 * level + (changed ? 0.04 : 0)) {
        shop.reward(Reward.forUnit("u" + user, 20 + 20 * random.nextDouble()));
      }
    }
    pass(Duration.ofHours(2));

    ArmStatus changed = shop.status().arms().get(1);
    assertThat(shop.status().arms().get(0).lift()).isNull();
    assertThat(0.04 * 30).isBetween(changed.lift().lower(), changed.lift().upper());
    assertThat(0.4).isBetween(changed.relativeLift().lower(), changed.relativeLift().upper());
    assertThat(changed.lift().lower()).isPositive();
    assertThat(changed.relativeLift().lower()).isPositive();
    assertThat(changed.relativeLift().upper()).isLessThan(1);
    assertThat(shop.status().winner()).isEqualTo("new");
  }

  @Test
  void shouldCoverTheRelativeLiftWithinWhatIsPossibleFromTheFirstUsersOn() {
    int misses = 0;
    for (int run = 0; run < 60; run++) {
      Bandit shop =
          start(shop().combine("sum").control("old").timeout(Duration.ofSeconds(10)).seed(run));
      boolean missed = false;
      for (int user = 0; user < 2_000; user++) {
        if (random.nextDouble() < (visit(shop, "u" + user).arm().equals("new") ? 0.15 : 0.1)) {
          shop.reward(Reward.forUnit("u" + user, 10 + 40 * random.nextDouble()));
        }
        Interval lift = user % 100 == 99 ? shop.status().arms().get(1).relativeLift() : null;
        if (lift != null && lift.lower() != null) {
          assertThat(lift.lower()).isGreaterThanOrEqualTo(-1);
          assertThat(shop.status().arms().get(0).lower()).isNotNegative();
          missed |= lift.lower() > 0.5 || lift.upper() < 0.5;
        }
      }
      misses += missed ? 1 : 0;
    }

    assertThat(misses).isLessThanOrEqualTo(3);
  }

  @Test
  void shouldSeldomShowALiftOrStopAnArmWhereThereIsNoEffect() {
    int alarms = 0;
    for (int run = 0; run < 40; run++) {
      Bandit shop = start(guarded(0).seed(run));
      boolean alarm = false;
      for (int user = 0; user < 3_000; user++) {
        visit(shop, "u" + user);
        shop.reward(
            Reward.forUnit("u" + user, 200 + user / 10.0 + 80 * random.nextGaussian())
                .metric("latency"));
        if (random.nextDouble() < 0.1 + user / 30_000.0) {
          shop.reward(Reward.forUnit("u" + user, 1));
        }
        alarm |=
            user % 50 == 0
                && (excludesZero(shop.status().arms().get(1).lift())
                    || !shop.status().barred().isEmpty());
      }
      alarms += alarm ? 1 : 0;
    }

    assertThat(alarms).isLessThanOrEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"120, true", "40, false"})
  void shouldStopAnArmOnlyIfItIsWorseThanTheTolerance(double slowdown, boolean stopped) {
    Bandit shop = start(guarded(50));
    for (int user = 0; user < 4_000; user++) {
      boolean changed = visit(shop, "u" + user).arm().equals("new");
      shop.reward(
          Reward.forUnit("u" + user, 200 + (changed ? slowdown : 0) + 60 * random.nextGaussian())
              .metric("latency"));
    }
    Bandit reopened = Bandit.fromBytes(shop.toBytes(), () -> now);

    assertThat(reopened.status().rewards()).as("a metric is no reward").isZero();
    assertThat(reopened.status().barred().containsKey("new")).isEqualTo(stopped);
    Interval lift = reopened.status().metric("latency").get(1).lift();
    assertThat(slowdown).isBetween(lift.lower(), lift.upper());
    assertThat(
            IntStream.range(0, 50)
                .allMatch(user -> visit(reopened, "u" + user).arm().equals("old")))
        .as("its units move")
        .isEqualTo(stopped);
  }

  @Test
  void shouldLeaveAMovedUnitsOrdersWithTheArmThatItFirstSaw() {
    Bandit shop = start(guarded(50));
    List<String> sawNew = new ArrayList<>();
    for (int user = 0; shop.status().barred().isEmpty(); user++) {
      boolean changed = visit(shop, "u" + user).arm().equals("new");
      shop.reward(
          Reward.forUnit("u" + user, (changed ? 500 : 200) + random.nextGaussian())
              .metric("latency"));
      if (changed) {
        sawNew.add("u" + user);
      }
    }
    for (String user : sawNew) {
      assertThat(visit(shop, user).arm()).isEqualTo("old");
      shop.reward(Reward.forUnit(user, 10));
    }
    pass(Duration.ofHours(2));

    assertThat(shop.status().arms()).extracting(ArmStatus::mean).containsExactly(0.0, 10.0);
  }

  @Test
  void shouldSayThatAWinnerMayYetBreachItsGuardrail() {
    Bandit shop = start(guarded(50).timeout(Duration.ofSeconds(10)));
    for (int user = 0; shop.status().winner() == null; user++) {
      boolean changed = visit(shop, "u" + user).arm().equals("new");
      shop.reward(
          Reward.forUnit("u" + user, (changed ? 250 : 200) + 60 * random.nextGaussian())
              .metric("latency"));
      shop.reward(Reward.forUnit("u" + user, (changed ? 5 : 3) + random.nextGaussian()));
    }

    assertThat(shop.status().notes()).anyMatch(note -> note.contains("guardrail \"latency\""));
  }

  @Test
  void shouldAverageAGuardrailAndSumAnotherMetricUnderSum() {
    Bandit shop = start(guarded(50).metric(new Metric("items")));
    visit(shop, "u");
    for (String metric : List.of("latency", "items")) {
      shop.reward(Reward.forUnit("u", 100).metric(metric));
      shop.reward(Reward.forUnit("u", 300).metric(metric));
    }

    assertThat(shop.status().metric("latency")).extracting(ArmStatus::mean).contains(200.0);
    assertThat(shop.status().metric("items")).extracting(ArmStatus::mean).contains(400.0);
  }

  @Test
  void shouldKeepTheHoldoutOnTheControlAndMeasureTheGainOverIt() {
    Bandit shop = start(shop().combine("sum").control("old").holdout(0.2));
    int heldOut = 0;
    double expected = 0;
    for (int user = 0; user < 30_000; user++) {
      Decision decision = visit(shop, "u" + user);
      boolean changed = decision.arm().equals("new");
      if (decision.reason().equals("holdout")) {
        assertThat(changed).isFalse();
        heldOut++;
      }
      expected += changed ? 0.1 : 0;
      if (random.nextDouble() < (changed ? 0.2 : 0.1)) {
        shop.reward(Reward.forUnit("u" + user, 1));
      }
    }
    pass(Duration.ofHours(2));

    Status status = shop.status();
    assertThat(heldOut).isBetween(5_700, 6_300);
    assertThat(status.arms().stream().mapToLong(ArmStatus::count).sum())
        .isEqualTo(30_000 - heldOut);
    assertThat(expected / (30_000 - heldOut))
        .isBetween(status.liftOverHoldout().lower(), status.liftOverHoldout().upper());
    assertThat(status.liftOverHoldout().lower()).isPositive();
  }

  @Test
  void shouldServeTheWinnerWithItsPayloadAfterTheTest() {
    Bandit shop =
        start(shop().combine("sum").stopOnWinner().serveWinner().payloads(Map.of("new", "green")));
    for (int user = 0; shop.status().whyFinished() == null; user++) {
      if (random.nextDouble() < (visit(shop, "u" + user).arm().equals("new") ? 0.6 : 0.1)) {
        shop.reward(Reward.forUnit("u" + user, 1));
      }
    }
    pass(Duration.ofHours(2));

    assertThat(IntStream.range(0, 50).mapToObj(user -> visit(shop, "u" + user)))
        .extracting(Decision::arm, Decision::payload, Decision::reason)
        .containsOnly(tuple("new", "green", "winner"));
  }

  @ParameterizedTest
  @CsvSource({"0, false", "0.2, true"})
  void shouldJoinExposuresFromElsewhereAndWarnWhereSomeAreLost(double lost, boolean warned) {
    Bandit shadow = start(shop().combine("sum").control("old"));
    for (int user = 0; user < 20_000; user++) {
      pass(Duration.ofSeconds(5));
      boolean changed = random.nextDouble() < 0.3;
      if (!changed || random.nextDouble() >= lost) {
        shadow.expose("u" + user, changed ? "new" : "old", changed ? 0.3 : 0.7);
        if (random.nextDouble() < (changed ? 0.15 : 0.1)) {
          shadow.reward(Reward.forUnit("u" + user, 1));
        }
      }
    }
    pass(Duration.ofHours(2));

    Interval lift = shadow.status().arms().get(1).lift();
    assertThat(0.05).isBetween(lift.lower(), lift.upper());
    assertThat(lift.lower()).isPositive();
    assertThat(
            shadow.status().notes().stream()
                .anyMatch(note -> note.startsWith("Sample ratio mismatch")))
        .isEqualTo(warned);
    assertThat(shadow.status().winner()).isEqualTo(warned ? null : "new");
  }

  @Test
  void shouldCarryOnAlikeWhenSavedAndOpenedAfterEveryEvent() {
    Bandit steady = start(guarded(20).holdout(0.1));
    Bandit reopened = start(guarded(20).holdout(0.1));
    for (int event = 0; event < 1_500; event++) {
      pass(Duration.ofSeconds(9));
      String unit = "u" + random.nextInt(400);
      int kind = random.nextInt(4);
      Reward reward = Reward.forUnit(unit, 100 * random.nextDouble()).eventId("e" + event);
      for (Bandit shop : List.of(steady, reopened)) {
        if (kind < 2) {
          shop.decide(new Request().unit(unit));
        } else {
          shop.reward(kind == 2 ? reward : reward.metric("latency"));
        }
      }
      reopened = Bandit.fromBytes(reopened.toBytes(), () -> now);
    }

    assertThat(figures(reopened.status())).isEqualTo(figures(steady.status()));
  }

  private static String figures(Status status) {
    return List.of(
            status,
            status.metric("latency"),
            status.unmatched(),
            status.liftOverHoldout(),
            status.arms().get(1).lift())
        .toString();
  }

  private static boolean excludesZero(Interval lift) {
    return lift != null && lift.lower() != null && (lift.lower() > 0 || lift.upper() < 0);
  }

  private static Settings shop() {
    return Settings.arms("old", "new")
        .policy("soar-thompson")
        .floor(0.1)
        .timeout(Duration.ofHours(1))
        .missingReward(0)
        .seed(1);
  }

  private static Settings guarded(double tolerance) {
    return shop()
        .combine("sum")
        .control("old")
        .metric(new Metric("latency").minimize().tolerance(tolerance));
  }

  private Bandit start(Settings settings) {
    return Bandit.start(settings, () -> now);
  }

  private Decision visit(Bandit shop, String unit) {
    pass(Duration.ofSeconds(5));
    return shop.decide(new Request().unit(unit));
  }

  private void pass(Duration time) {
    now = now.plus(time);
  }
}
