package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Contexts and ranked lists, together with the rest of an experiment. */
class RecommenderTest {
  private final Random random = new Random(1);
  private Instant now = Instant.EPOCH;

  private Bandit start(Settings settings) {
    return Bandit.start(settings.seed(1), () -> now);
  }

  private static Settings twoPages() {
    return Settings.arms("light", "rich").policy("soar-contextual");
  }

  private static Request on(boolean phone) {
    return new Request().context(Map.of("device", phone ? "phone" : "desktop"));
  }

  private static boolean suits(Decision decision, boolean phone) {
    return decision.arm().equals("light") == phone;
  }

  @Test
  void shouldLearnFromPurchasesByUnitOnceTheirWindowsClose() {
    Bandit bandit =
        start(
            twoPages().combine("sum").missingReward(0).floor(0.05).timeout(Duration.ofSeconds(50)));
    int suited = 0;

    for (int user = 0; user < 2_000; user++) {
      now = now.plusSeconds(1);
      boolean phone = random.nextBoolean();
      Decision decision = bandit.decide(on(phone).unit("u" + user));
      assertThat(bandit.decide(on(!phone).unit("u" + user)).arm()).isEqualTo(decision.arm());
      for (int order = 0; order < 2; order++) {
        if (random.nextDouble() < (suits(decision, phone) ? 0.3 : 0.05)) {
          bandit.reward(Reward.forUnit("u" + user, 20));
        }
      }
      suited += user >= 1_000 && suits(decision, phone) ? 1 : 0;
    }

    Status status = bandit.status();
    assertThat(suited).isGreaterThan(920);
    assertThat(status.winner()).isNull();
    assertThat(status.bestArm()).isNull();
    // A page earns 12 where it suits and 2 where it does not, and the floor sends 5% to the wrong
    // one.
    assertThat(status.arms())
        .allSatisfy(arm -> assertThat(7.0).isBetween(arm.lower(), arm.upper()));
    assertThat(11.5 - 7)
        .isBetween(status.gainOverBestArm().lower(), status.gainOverBestArm().upper());
  }

  @Test
  void shouldCountAUnitsVisitsAsOneReadingInItsFirstContext() {
    Bandit bandit = start(twoPages().floor(0.1));

    for (int user = 0; user < 600; user++) {
      boolean phone = random.nextBoolean();
      for (int visit = 0; visit < 3; visit++) {
        Decision decision = bandit.decide(on(phone).unit("u" + user));
        // Nobody buys on a first visit, so all that there is to learn comes as revisions.
        bandit.reward(decision.id(), visit > 0 && suits(decision, phone) ? 3 : 0);
      }
    }

    assertThat(bandit.status().segments().values()).containsExactlyInAnyOrder("light", "rich");
    assertThat(bandit.status().arms())
        .allSatisfy(arm -> assertThat(1.0).isBetween(arm.lower(), arm.upper()));
    assertThat(bandit.status().arms().stream().mapToLong(ArmStatus::count).sum()).isEqualTo(600);
  }

  /** Each user is first worth 0, and may buy on a second visit, this many users later. */
  @ParameterizedTest
  @CsvSource({"0, 1", "0, 200", "800, 1"})
  void shouldLearnFromVisitsThatRaiseEveryFirstReading(int delay, int batch) {
    Bandit bandit = start(twoPages().floor(0.1));
    int users = 4_000;
    Queue<Runnable> returns = new ArrayDeque<>();
    int suited = 0;

    for (int user = 1; user <= users; user++) {
      boolean phone = random.nextBoolean();
      Request visit = on(phone).unit("u" + user);
      Decision first = bandit.decide(visit);
      bandit.reward(first.id(), 0);
      double rate = suits(first, phone) ? 0.4 : 0.2;
      returns.add(
          () -> bandit.reward(bandit.decide(visit).id(), random.nextDouble() < rate ? 1 : 0));
      while (user % batch == 0 && returns.size() > (user < users ? delay : 0)) {
        returns.remove().run();
      }
      suited += user > users - 1_000 && suits(first, phone) ? 1 : 0;
    }

    assertThat(suited).isGreaterThan(850);
    assertThat(bandit.status().arms())
        .allSatisfy(arm -> assertThat((0.4 + 0.2) / 4).isBetween(arm.lower(), arm.upper()));
  }

  /** Phones are slow whichever page they get, and they get the light one. */
  @ParameterizedTest
  @CsvSource({"0, 0.05, false", "0, 0, false", "250, 0.25, true"})
  void shouldStopAnArmForItsOwnHarmAndNotForItsAudiences(
      double harm, double floor, boolean stopped) {
    Bandit bandit =
        start(
            twoPages()
                .floor(floor)
                .control("rich")
                .metric(new Metric("latency").minimize().tolerance(20)));

    for (int visit = 0; visit < 3_000; visit++) {
      boolean phone = random.nextBoolean();
      Decision decision = bandit.decide(on(phone));
      bandit.reward(
          Reward.forDecision(
                  decision.id(),
                  (phone ? 400 : 100)
                      + (decision.arm().equals("light") ? harm : 0)
                      + 30 * random.nextGaussian())
              .metric("latency"));
      bandit.reward(
          decision.id(), random.nextDouble() < (suits(decision, phone) ? 0.5 : 0.1) ? 1 : 0);
    }

    Interval lift = bandit.status().metric("latency").get(0).lift();
    assertThat(bandit.status().barred().containsKey("light")).isEqualTo(stopped);
    assertThat(harm).isBetween(lift.lower(), lift.upper());
    assertThat(lift.mean()).isBetween(lift.lower(), lift.upper());
  }

  @Test
  void shouldStartWarmFromALogAndSurviveBeingSaved() {
    Bandit bandit = start(twoPages());
    for (int row = 0; row < 300; row++) {
      boolean phone = random.nextBoolean();
      boolean light = random.nextBoolean();
      bandit.reward(
          Reward.forArm(light ? "light" : "rich", (light == phone ? 1 : 0) + random.nextGaussian())
              .context(Map.of("device", phone ? "phone" : "desktop")));
    }

    Bandit restored = Bandit.fromBytes(bandit.toBytes(), () -> now);

    assertThat(restored.decide(on(true)).arm()).isEqualTo("light");
    assertThat(restored.decide(on(false)).arm()).isEqualTo("rich");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void shouldRankTheArmsAndLearnHowMuchEachPlaceIsSeen(boolean contextual) {
    List<String> arms = List.of("a", "b", "c", "d", "e", "f");
    double[] rates = {0.5, 0.4, 0.3, 0.1, 0.1, 0.05};
    double[] seen = {1, 0.4, 0.3};
    Bandit bandit =
        start(
            Settings.arms(arms)
                .slate(3)
                .policy(contextual ? "soar-contextual" : "soar")
                .missingReward(0)
                .timeout(Duration.ofSeconds(5)));
    int perfect = 0;

    for (int visit = 0; visit < 6_000; visit++) {
      now = now.plusSeconds(1);
      boolean reversed = contextual && random.nextBoolean();
      Decision decision = bandit.decide(on(reversed));
      assertThat(decision.slate()).hasSize(3).doesNotHaveDuplicates().startsWith(decision.arm());
      assertThat(decision.slateProbabilities()).startsWith(decision.probability());
      for (int place = 0; place < 3; place++) {
        int arm = arms.indexOf(decision.slate().get(place));
        if (random.nextDouble() < seen[place] * rates[reversed ? 5 - arm : arm]) {
          bandit.reward(Reward.forDecision(decision.id(), 1).arm(arms.get(arm)));
        }
      }
      perfect +=
          visit >= 5_000
                  && decision
                      .slate()
                      .equals(reversed ? List.of("f", "e", "d") : List.of("a", "b", "c"))
              ? 1
              : 0;
    }

    List<Interval> positions = bandit.status().positions();
    assertThat(perfect).isGreaterThan(600);
    for (int place = 1; place < 3; place++) {
      assertThat(seen[place]).isBetween(positions.get(place).lower(), positions.get(place).upper());
      assertThat(positions.get(place).mean()).isCloseTo(seen[place], within(0.12));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void shouldNotShowANewArmToEveryoneWhileItsFirstRewardsAreAwaited(boolean listed) {
    List<String> genres = List.of("crime", "poetry", "sport");
    List<String> books = new ArrayList<>();
    genres.forEach(genre -> books.addAll(List.of(genre + "-1", genre + "-2", genre + "-3")));
    Bandit bandit = start(shelf(books, listed));
    for (int visit = 0; visit < 1_500; visit++) {
      String taste = genres.get(random.nextInt(3));
      Decision decision = bandit.decide(new Request().context(Map.of("likes", taste)));
      for (String book : shown(decision)) {
        boolean bought = random.nextDouble() < (book.startsWith(taste) ? 0.6 : 0.1);
        bandit.reward(Reward.forDecision(decision.id(), bought ? 1 : 0).arm(book));
      }
    }

    books.add("crime-new");
    bandit.update(shelf(books, listed));
    int suited = 0;
    int unsuited = 0;
    for (int visit = 0; visit < 3_000; visit++) {
      String taste = genres.get(visit % 3);
      if (shown(bandit.decide(new Request().context(Map.of("likes", taste))))
          .contains("crime-new")) {
        suited += taste.equals("crime") ? 1 : 0;
        unsuited += taste.equals("crime") ? 0 : 1;
      }
    }

    // It suits 1,000 of these visitors, and not the other 2,000.
    assertThat(suited).isGreaterThan(unsuited);
    assertThat(unsuited).isLessThan(150);
  }

  private static Settings shelf(List<String> books, boolean listed) {
    Settings settings = Settings.arms(books).policy("soar-contextual");
    books.forEach(book -> settings.features(book, Map.of("genre", book.replaceFirst("-.*", ""))));
    return listed ? settings.slate(3) : settings;
  }

  private static List<String> shown(Decision decision) {
    return decision.slate().isEmpty() ? List.of(decision.arm()) : decision.slate();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void shouldExplainItselfAmongTheArmsThatRequestsCouldGet(boolean clicksOnly) {
    Settings settings =
        Settings.arms("light", "rich", "members").policy("soar-contextual").floor(0.1);
    Bandit bandit =
        start(clicksOnly ? settings.missingReward(0).timeout(Duration.ofSeconds(20)) : settings);

    for (int visit = 0; visit < 1_500; visit++) {
      now = now.plusSeconds(1);
      boolean phone = random.nextBoolean();
      Decision decision =
          bandit.decide(
              visit % 10 == 0 ? on(phone) : on(phone).eligibleArms(List.of("light", "rich")));
      double rate = decision.arm().equals("members") ? 0.8 : suits(decision, phone) ? 0.6 : 0.2;
      boolean clicked = random.nextDouble() < rate;
      if (clicked || !clicksOnly) {
        bandit.reward(decision.id(), clicked ? 1 : 0);
      }
    }

    Status status = bandit.status();
    assertThat(status.features()).containsOnlyKeys("device");
    assertThat(status.segments().values()).containsExactlyInAnyOrder("light", "rich");
    assertThat(status.arms().get(2).chanceBest()).isCloseTo(0.1, within(0.02));
  }

  @Test
  void shouldSayThatALateArmsMeanCoversOtherTimes() {
    Bandit bandit = start(twoPages().floor(0.1));

    for (int visit = 0; visit < 800; visit++) {
      if (visit == 400) {
        assertThat(bandit.status().notes()).isEmpty();
        bandit.update(Settings.arms("light", "rich", "new").policy("soar-contextual").floor(0.1));
      }
      bandit.reward(bandit.decide(on(random.nextBoolean())).id(), random.nextInt(2));
    }

    assertThat(bandit.status().notes()).anyMatch(note -> note.contains("joined later"));
  }

  @Test
  void shouldRefuseWhatItCannotDoAndSayWhy() {
    Bandit lists = start(Settings.arms("a", "b", "c").slate(2));
    Decision decision = lists.decide();

    assertThatThrownBy(() -> lists.reward(decision.id(), 1))
        .hasMessageContaining("must name its arm");
    assertThatThrownBy(() -> start(twoPages().stopOnWinner()))
        .hasMessageContaining("takes no stopOnWinner");
    assertThatThrownBy(() -> start(Settings.arms("a", "b").slate(3)))
        .hasMessageContaining("at least 3 arms");
    assertThatThrownBy(() -> start(Settings.arms("a").features("a", Map.of("k", 1))))
        .hasMessageContaining("soar-contextual");
    assertThatThrownBy(() -> start(twoPages()).update(Settings.arms("light", "rich")))
        .hasMessageContaining("use a new id");
    assertThatThrownBy(
            () ->
                start(twoPages())
                    .decide(new Request().context(Map.of("secret", "s".repeat(40_000)))))
        .hasMessageContaining("limit is 32768")
        .hasMessageNotContaining("sss");
  }
}
