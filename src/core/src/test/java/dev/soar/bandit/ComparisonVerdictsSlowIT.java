package dev.soar.bandit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ComparisonVerdictsSlowIT {
  private static final int RUNS = Boolean.getBoolean("thorough") ? 400 : 60;
  private static final int ROUNDS = 1_500;

  @ParameterizedTest
  @EnumSource
  void shouldSeldomStopAtAWrongWinner(Juries kind) {
    long wrong =
        IntStream.range(0, RUNS)
            .parallel()
            .filter(
                seed -> {
                  Jury jury = kind.seeded(seed);
                  String winner =
                      jury.answer(Jury.start(jury.settings().stopOnWinner()), ROUNDS).winner();
                  return winner != null && !jury.isBest(winner);
                })
            .count();

    assertThat(wrong).isLessThanOrEqualTo(RUNS / 20);
  }

  @ParameterizedTest
  @EnumSource
  void shouldHoldTheTrueStrengthsInItsIntervals(Juries kind) {
    double coverage =
        IntStream.range(0, RUNS / 2)
            .parallel()
            .mapToDouble(
                seed -> {
                  Jury jury = kind.seeded(seed);
                  return jury
                      .answer(Jury.start(jury.settings()), seed % 2 == 0 ? ROUNDS / 5 : ROUNDS)
                      .arms()
                      .stream()
                      .mapToInt(
                          arm ->
                              Math.abs(jury.strength(arm.id()) - arm.mean())
                                      <= arm.upper() - arm.mean()
                                  ? 1
                                  : 0)
                      .average()
                      .orElseThrow();
                })
            .average()
            .orElseThrow();

    // That is 95%, less the chance error of so few runs.
    assertThat(coverage).isGreaterThanOrEqualTo(0.9);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-3, -10})
  void shouldFlagABackwardsJudgeWhoIsAlsoTheSharpest(double sharpness) {
    long flagged =
        IntStream.range(0, RUNS / 2)
            .parallel()
            .filter(
                seed -> {
                  Jury jury = new Jury(seed, 0, 0.5, 1, 1.5, 2).sharing(1, 0, sharpness, 1, 0, 1);
                  return jury.answer(Jury.start(jury.settings()), ROUNDS).sources().stream()
                      .filter(judge -> judge.flags().contains("inverted"))
                      .map(judge -> judge.id())
                      .toList()
                      .equals(List.of("j2"));
                })
            .count();

    assertThat(flagged).isGreaterThanOrEqualTo(RUNS / 2 * 9 / 10);
  }
}
