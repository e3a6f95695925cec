package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BanditTest {
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final InstantSource clock = () -> now;

  @Test
  void shouldFindTheBestArmAndTheQuietSource() {
    Bandit bandit =
        Bandit.start(Settings.arms("low", "high").sources("loud", "quiet").seed(1), clock);

    play(bandit, 1_000, new Random(1));

    Status status = bandit.status();
    assertThat(status.bestArm()).isEqualTo("high");
    assertThat(status.arms().get(1).lower()).isLessThan(1);
    assertThat(status.arms().get(1).upper()).isGreaterThan(1);
    assertThat(status.sources().get(1).asked()).isGreaterThan(800);
  }

  @Test
  void shouldDecideTheSameAfterASaveAndKeepItsOpenDecisions() {
    Bandit original =
        Bandit.start(
            Settings.arms("low", "high").sources("loud", "quiet").policy("soar-thompson"), clock);
    play(original, 200, new Random(1));
    Decision open = original.decide(new Request().unit("u"));

    Bandit restored = Bandit.fromBytes(original.toBytes(), clock);
    original.reward(open.id(), 1);
    restored.reward(open.id(), 1);

    assertThat(play(restored, 200, new Random(2))).isEqualTo(play(original, 200, new Random(2)));
    assertThat(restored.decide(new Request().unit("u")))
        .extracting(Decision::arm, Decision::reason)
        .containsExactly(open.arm(), "sticky");
  }

  @Test
  void shouldExpireADecisionByTheClockThatItWasGiven() {
    Bandit bandit =
        Bandit.start(Settings.arms("a").timeout(Duration.ofMinutes(1)).missingReward(0), clock);
    Decision decision = bandit.decide();

    now = now.plusSeconds(60);

    assertThatThrownBy(() -> bandit.reward(decision.id(), 1))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("expired");
    assertThat(bandit.status().arms().get(0).mean()).isZero();
  }

  @Test
  void shouldKeepWhatItLearnedThroughAnUpdate() {
    Bandit bandit = Bandit.start(Settings.arms("a", "b"), clock);
    bandit.reward(Reward.forArm("b", 3).summaryOf(50, 1));

    bandit.update(Settings.arms("b", "c"));

    assertThat(bandit.status().arms())
        .extracting(ArmStatus::id, ArmStatus::count)
        .containsExactly(tuple("b", 50L), tuple("c", 0L));
    assertThat(bandit.decide(new Request().eligibleArms(List.of("b"))).arm()).isEqualTo("b");
  }

  @Test
  void shouldNameTheCauseOfBadInput() {
    byte[] saved = Bandit.start(Settings.arms("a"), clock).toBytes();
    saved[saved.length / 2] ^= 1;

    assertThatThrownBy(() -> Bandit.fromBytes(saved, clock)).hasMessageContaining("checksum");
    assertThatThrownBy(() -> Bandit.fromBytes(new byte[0], clock))
        .hasMessageContaining("not a saved bandit");
    assertThatThrownBy(() -> Bandit.start(Settings.arms("a", "a"), clock))
        .hasMessageContaining("listed twice");
    assertThatThrownBy(() -> Bandit.start(Settings.arms("a", "b").floor(0.6), clock))
        .hasMessageContaining("floor");
  }

  private static List<String> play(Bandit bandit, int rounds, Random random) {
    List<String> trace = new ArrayList<>();
    for (int round = 0; round < rounds; round++) {
      Decision decision = bandit.decide();
      double noise = decision.source().equals("loud") ? 3 : 0.5;
      bandit.reward(
          decision.id(), (decision.arm().equals("high") ? 1 : 0) + noise * random.nextGaussian());
      trace.add(decision + " " + decision.probability());
    }
    return trace;
  }
}
