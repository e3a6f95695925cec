package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Strategy;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SavedStateTest {

  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Problems#plainAdaptivePolicies")
  void shouldWriteLittleMoreForEachRewardWithAHundredTimesTheArms(String policy) {
    long few = play(Problems.of(policy, 5, 15), 20_000).bytesWritten;
    long many = play(Problems.of(policy, 500, 15), 20_000).bytesWritten;

    assertThat((double) many / few).isLessThan(1.5);
  }

  @Test
  void shouldSeldomWriteARowBesideTheHeader() {
    assertThat(play(Problems.of("soar", 10, 5), 20_000).rowsWritten).isLessThan(20_000 / 4);
  }

  @ParameterizedTest
  @MethodSource("dev.soar.policy.internal.Problems#plainPolicies")
  void shouldNotGrowWithTheRounds(String policy) {
    // Fifty cells take 26 bytes each, and up to 45 pairs of arms through five sources 58 each, in
    // both
    // directions. The header may hold a second copy of 1,280 bytes of it.
    assertThat(play(Problems.of(policy, 10, 5), 50_000).size())
        .isLessThan(2_600 + 1_280 + 2 * 45 * 5 * 58);
  }

  @Test
  void shouldKeepEveryRowUnderHalfAMegabyteAtTheLimits() {
    List<Integer> lastArms = IntStream.range(40_000, 50_000).boxed().toList();
    List<Integer> lastSources = IntStream.range(4_900, 5_000).boxed().toList();
    Loop loop = new Loop(Problems.of(Strategy.of("soar-thompson"), lastArms, lastSources), 1);
    loop.round((arm, source) -> 1);
    for (int source = 0; source < 5_000; source++) {
      loop.learner.learn(40_000, source, new Readings(2, loop.random.nextGaussian(), 1));
    }
    Saved saved = new Saved();

    saved.save(loop.learner);

    assertThat(saved.rows.values()).allMatch(row -> row.length < 500_000);
  }

  private static Saved play(Problem problem, int rounds) {
    Loop loop = new Loop(problem, 1);
    Saved saved = new Saved();
    for (int round = 0; round < rounds; round++) {
      loop.round((arm, source) -> arm % 7 / 7.0 + (1 + source / 10.0) * loop.random.nextGaussian());
      saved.save(loop.learner);
    }
    return saved;
  }
}
