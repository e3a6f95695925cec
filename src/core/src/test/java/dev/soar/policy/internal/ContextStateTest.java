package dev.soar.policy.internal;

import static dev.soar.policy.internal.ContextProblems.answer;
import static dev.soar.policy.internal.ContextProblems.problem;
import static dev.soar.policy.internal.ContextProblems.useless;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Offer;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.Showing;
import dev.soar.model.internal.Strategy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the learner for contexts and lists stores. */
class ContextStateTest {
  /**
   * One of two twins is saved and restored again and again, while all that can happen to a learner
   * does.
   */
  @ParameterizedTest
  @CsvSource({"1, 0, 0, 1", "2, 0, 200, 0", "3, 3, 0, 1", "4, 2, 500, -1"})
  void shouldDecideAfterARestoreExactlyAsItWouldHave(
      int seed, int slate, long halfLife, double gain) {
    Random random = new Random(seed);
    IntFunction<Problem> from =
        first ->
            problem(
                    IntStream.range(first, first + 4).boxed().toList(),
                    3,
                    new Strategy(Strategy.CONTEXTUAL_POLICY, false, null, 0.01, halfLife, 0.95, 0))
                .withOffer(
                    new Offer(
                        slate,
                        false,
                        Map.of(
                            first + 3,
                            Features.of(Map.of("price", first, "kind", "new")),
                            first,
                            Features.of(Map.of("price", 9)))));
    Problem problem = from.apply(0);
    Learner steady = Learners.create(problem, seed);
    Learner restored = Learners.create(problem, seed);
    Saved saved = new Saved();

    for (int round = 0; round < 1_500; round++) {
      if (round % 600 == 599) {
        problem = from.apply(round / 599);
        steady.redefine(problem);
        restored.redefine(problem);
      }
      Map<String, Object> fields = useless(round < 700 ? 2 : 4, random);
      fields.put("tags", List.of("t" + random.nextInt(50), "t" + random.nextInt(3)));
      Features context = Features.of(fields);
      Choice choice = steady.choose(null, null, context);
      assertThat(restored.choose(null, null, context)).isEqualTo(choice);
      double value = choice.arm() % 2 + Math.sin(round / 90.0);
      double reading =
          round % 97 == 3
              ? 1e4 + round % 2
              : choice.source() == 2
                  ? gain * value + 0.1 * random.nextGaussian()
                  : choice.source() == 1 && round > 900 ? 0.5 : value + random.nextGaussian();
      boolean revised = slate == 0 && random.nextInt(10) == 0;
      for (Learner learner : List.of(steady, restored)) {
        learner.close(choice.arm(), choice.source(), Learner.Closing.ANSWERED);
        for (int place = 0; place < Math.max(1, slate); place++) {
          Observation seen =
              new Observation(
                      slate == 0 ? choice.arm() : choice.slate().get(place).arm(),
                      choice.source(),
                      Readings.of(reading / (1 + place)))
                  .shown(
                      slate == 0
                          ? Showing.of(context, choice.probability())
                          : Showing.at(context, choice.slate(), place));
          Receipt receipt = learner.learn(seen);
          if (revised) {
            learner.revise(seen, receipt, reading + 1);
          }
        }
      }
      if (random.nextInt(3) == 0) {
        saved.save(restored);
        if (random.nextInt(25) == 0) {
          restored = saved.restore(problem);
          assertThat(restored.estimates()).isEqualTo(steady.estimates());
        }
      }
    }
  }

  @Test
  void shouldWriteAFewHundredBytesForARewardAndKeepABoundedState() {
    Random random = new Random(1);
    Learner learner = Learners.create(problem(5, 1), 1);
    Saved saved = new Saved();
    long[] written = new long[8_000];

    for (int round = 0; round < written.length; round++) {
      Features context = Features.of(useless(20, random));
      answer(learner, learner.choose(null, null, context), context, random.nextGaussian());
      long before = saved.bytesWritten;
      saved.save(learner);
      written[round] = saved.bytesWritten - before;
    }

    long[] later = Arrays.stream(written).skip(2_000).sorted().toArray();
    assertThat(later[later.length * 99 / 100]).isLessThan(600);
    assertThat(Arrays.stream(later).average().orElseThrow()).isLessThan(900);
    assertThat(saved.size()).isLessThan(3_000_000);
    assertThat(saved.rows.values()).allMatch(row -> row.length < 300_000);
  }

  @Test
  void shouldStayWithinItsLimitsThoughEveryContextIsNew() {
    Learner learner = Learners.create(problem(2, 1), 1);

    for (int round = 0; round < 700; round++) {
      int visit = round;
      Features context =
          Features.of(
              IntStream.range(0, 300)
                  .boxed()
                  .collect(
                      Collectors.toMap(field -> "k" + visit + "-" + field, field -> "v" + visit)));
      answer(learner, learner.choose(null, null, context), context, round % 3);
    }

    Saved saved = new Saved();
    saved.save(learner);
    assertThat(saved.size()).isLessThan(10_000_000);
    assertThat(learner.footprint()).isLessThan(20_000_000);
  }
}
