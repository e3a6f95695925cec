package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Work is counted here, and never timed. */
class BoundedWorkTest {
  @Test
  void shouldRefitSeldomWhileOneSourceAmongAThousandFlaps() {
    int[] refits = {0};
    Problem problem =
        new Problem(
            List.of(0, 1),
            IntStream.range(0, 1_000).boxed().toList(),
            Collections.nCopies(1_000, 1.0),
            Strategy.of("soar"),
            false,
            RewardRange.ANY);
    Learner learner =
        Learners.create(
            problem,
            1,
            same ->
                new ArmPolicy() {
                  @Override
                  public Shares shares(Beliefs beliefs) {
                    return new Shares.Single(0);
                  }

                  @Override
                  public void refitted() {
                    refits[0]++;
                  }
                });
    Random random = new Random(1);
    for (int reading = 0; reading < 8_000; reading++) {
      learner.learn(reading / 1_000 % 2, reading % 1_000, Readings.of(random.nextGaussian()));
    }

    refits[0] = 0;
    int quarantines = 0;
    for (int reading = 0; reading < 200; reading++) {
      learner.learn(0, 7, Readings.of(reading % 20 == 19 ? random.nextGaussian() : 0.4));
      if (reading % 20 == 18
          && learner.estimates().sources().get(7).state() == Estimates.SourceState.QUARANTINED) {
        quarantines++;
      }
    }

    assertThat(quarantines).isEqualTo(10);
    assertThat(refits[0]).isLessThanOrEqualTo(1);
  }
}
