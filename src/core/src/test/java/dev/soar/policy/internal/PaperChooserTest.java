package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Readings;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the paper leaves open. Here tauP is 4, and alpha and beta are 2. */
class PaperChooserTest {
  private final Loop loop = new Loop(Problems.of(Problems.PAPER, 3, 2), 1);
  private final Loop.Rewards rewards = loop.gaussian(new double[] {0, 1, 2}, 1, 2);

  @Test
  void shouldWaitForAPhasesRewardsAndAskAnExpiredDecisionAgain() {
    List<Choice> open =
        Stream.generate(() -> loop.learner.choose(null, null)).takeWhile(Objects::nonNull).toList();
    assertThat(open).extracting(Choice::source).containsExactly(0, 0, 0, 0, 1, 1, 1, 1);

    open.subList(1, 8).forEach(choice -> loop.answer(choice, rewards.read(0, choice.source())));
    assertThat(loop.learner.choose(null, null)).isNull();
    loop.answer(open.get(0), Double.NaN);

    assertThat(loop.round(rewards)).isEqualTo(new Choice(0, 0, 1, "preprocess"));
    assertThat(loop.round(rewards).reason()).isEqualTo("explore-arms");
  }

  @Test
  void shouldCountUnsolicitedReadingsTowardTheWarmUp() {
    loop.learner.learn(0, 0, new Readings(4, 0, 1));

    assertThat(loop.round(rewards)).isEqualTo(new Choice(0, 1, 1, "preprocess"));
  }

  @Test
  void shouldAnswerARequestThatRulesOutTheWarmUpsNextCell() {
    assertThat(loop.learner.choose(new int[] {1, 2}, new int[] {1}))
        .isEqualTo(new Choice(1, 1, 1, "preprocess"));
  }

  @Test
  void shouldPreprocessOnlyTheSourceThatWasAdded() {
    loop.play(100, rewards);

    loop.learner.redefine(Problems.of(Problems.PAPER, 3, 3));

    assertThat(loop.play(5, (arm, source) -> loop.random.nextGaussian()))
        .filteredOn(choice -> choice.reason().equals("preprocess"))
        .hasSize(4)
        .containsOnly(new Choice(0, 2, 1, "preprocess"));
  }
}
