package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Presentation;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Showing;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonStateTest {
  @ParameterizedTest
  @CsvSource({"2, 1", "6, 3", "40, 50"})
  void shouldDecideAlikeThoughSavedRestoredAndReadAtEveryStep(int arms, int judges) {
    Problem problem = problem(arms, judges);
    Learner steady = Learners.create(problem, 7);
    Learner restored = Learners.create(problem, 7);
    Saved saved = new Saved();
    Random random = new Random(1);
    Deque<Choice> open = new ArrayDeque<>();

    for (int round = 0; round < 300; round++) {
      Choice choice = steady.choose(null, null);
      assertThat(restored.choose(null, null)).isEqualTo(choice);
      open.add(choice);
      if (open.size() > 2) {
        Choice oldest = open.remove();
        double verdict = round % 7 == 0 ? Double.NaN : verdict(oldest, arms, random);
        answer(steady, oldest, verdict);
        answer(restored, oldest, verdict);
      }
      saved.save(restored);
      restored = saved.restore(problem);
      if (round % 50 == 0) {
        restored.estimates();
      }
    }

    assertThat(restored.estimates()).isEqualTo(steady.estimates());
    assertThat(restored.winner()).isEqualTo(steady.winner());
  }

  @ParameterizedTest
  @CsvSource({"10, 5", "1000, 5", "10, 1000"})
  void shouldWriteAboutAsMuchForARewardAtAnySize(int arms, int judges) {
    Learner learner = Learners.create(problem(arms, judges), 7);
    Saved saved = new Saved();
    Random random = new Random(1);

    for (int round = 0; round < 3_000; round++) {
      Choice choice = learner.choose(null, null);
      answer(learner, choice, verdict(choice, arms, random));
      saved.save(learner);
      assertThat(saved.header.length).isLessThan(1_600);
    }

    assertThat(saved.bytesWritten / 3_000).isLessThan(2_000);
  }

  @Test
  void shouldStopAskingAJudgeWhoNeverAnswers() {
    Learner learner = Learners.create(problem(5, 3), 7);
    Random random = new Random(1);

    for (int round = 0; round < 1_000; round++) {
      Choice choice = learner.choose(null, null);
      answer(learner, choice, choice.source() == 1 ? Double.NaN : verdict(choice, 5, random));
    }

    Estimates.Source absent = learner.estimates().sources().get(1);
    assertThat(absent.state()).isEqualTo(Estimates.SourceState.SILENT);
    assertThat(absent.asked()).isLessThan(20);
    assertThat(learner.estimates().bestArm()).isEqualTo(4);
  }

  private static double verdict(Choice asked, int arms, Random random) {
    return 3.0 * (asked.arm() - asked.against()) / arms + random.nextGaussian() > 0 ? 1 : 0;
  }

  /** A verdict of NaN is a timeout. */
  private static void answer(Learner learner, Choice asked, double verdict) {
    boolean answered = !Double.isNaN(verdict);
    learner.close(
        asked.arm(),
        asked.against(),
        asked.source(),
        answered ? Learner.Closing.ANSWERED : Learner.Closing.UNANSWERED);
    if (answered) {
      learner.learn(
          new Observation(
              asked.arm(),
              asked.source(),
              Readings.of(verdict),
              null,
              asked.against(),
              Showing.of(Features.NONE, Double.NaN)));
    }
  }

  private static Problem problem(int arms, int judges) {
    return Definition.of("e", names(arms), names(judges)).with(Presentation.COMPARISON).problem();
  }

  private static List<String> names(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }
}
