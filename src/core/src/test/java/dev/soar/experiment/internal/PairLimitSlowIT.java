package dev.soar.experiment.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.bandit.Bandit;
import dev.soar.bandit.Reward;
import dev.soar.bandit.Settings;
import dev.soar.store.internal.MemoryRows;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PairLimitSlowIT {
  @Test
  void shouldTakeSparseRatingsUntilAMillionPairsAreRead() {
    Definition definition = Definition.of("e", names(1_700), names(950)).checked();
    Experiment experiment = Experiment.start(definition, 1, new MemoryRows());
    Event.Request request = new Event.Request("e", Event.Request.NO_ID, null, null, null);
    for (int pair = 0; pair < Limits.CELLS; pair++) {
      rate(experiment, pair / 950, pair % 950);
    }

    assertThatThrownBy(() -> rate(experiment, 1_699, 0))
        .hasMessageContaining("limit of 1,000,000 pairs");
    assertThatThrownBy(() -> experiment.request(request, 0, decision -> {}))
        .hasMessageContaining("limit of 1,000,000 pairs");
    rate(experiment, 0, 0);
    assertThat(experiment.footprint()).isLessThan(48L << 20);

    experiment.redefine(Definition.of("e", names(1_000), names(950)));

    assertThat(experiment.isFinished()).isFalse();
  }

  @Test
  void shouldFinishAtAQuarterOfAMillionCombinationsOfAJudgeAndTwoArms() {
    Bandit bandit =
        Bandit.start(
            Settings.arms(names(1_000)).sources("ann").comparison(), InstantSource.system());
    for (int pair = 0; pair < 249_999; pair++) {
      bandit.reward(Reward.forArm("n" + pair / 500, pair % 2).against("n" + (500 + pair % 500)));
    }
    // A pair that it holds is no new combination, in either order.
    bandit.reward(Reward.forArm("n500", 1).against("n0"));
    bandit.reward(Reward.forArm("n0", 1).against("n1"));

    String cause = "limit of 250,000 combinations of a judge and two arms";
    assertThatThrownBy(() -> bandit.reward(Reward.forArm("n0", 1).against("n2")))
        .hasMessageContaining(cause);
    assertThatThrownBy(bandit::decide).hasMessageContaining(cause);
    assertThat(bandit.status().whyFinished()).contains(cause);
  }

  private static void rate(Experiment experiment, int arm, int source) {
    experiment.reward(
        Event.Reward.unsolicited("e", "n" + arm, "n" + source, (arm * 7 + source * 3) % 5),
        0,
        decision -> {});
  }

  private static List<String> names(int count) {
    return IntStream.range(0, count).mapToObj(at -> "n" + at).toList();
  }
}
