package dev.soar.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ComparisonLoopTest {
  @Test
  void shouldLearnEveryComparisonThatItTimes() {
    ComparisonLoop loop = new ComparisonLoop(1_000);

    loop.nanosPerRound(500);

    assertThat(loop.status().rewards()).isEqualTo(500);
    assertThat(loop.status().estimates().arms().stream().mapToLong(arm -> arm.count()).sum())
        .isEqualTo(1_000);
  }
}
