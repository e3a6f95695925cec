package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Learner.Closing;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** What holds for every policy, whatever happens to it. */
class PolicyPropertiesTest {
  private static final double[] MEANS = {0.3, 1.5, 0.1, 0.7, 0.5};
  private static final double[] AWKWARD = {0, -0.0, 1, 5, -9999, 1e50, -1e50, 1e-300, 1e9, 0.1};

  @Provide
  Arbitrary<String> policies() {
    return Arbitraries.of(Learners.policies());
  }

  @Provide
  Arbitrary<String> adaptivePolicies() {
    return Arbitraries.of(Problems.adaptivePolicies());
  }

  @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
  void shouldDecideTheSameAfterARestartBetweenAnyTwoEvents(
      @ForAll("policies") String policy, @ForAll long seed) {
    History history = new History(policy, seed);
    for (int event = 0; event < 400; event++) {
      history.step();
      history.saved.save(history.restarted);
      if (history.random.nextInt(3) == 0) {
        history.restarted = history.saved.restore(history.problem);
      }
      if (history.random.nextInt(20) == 0) {
        history.restarted.estimates();
      }
      assertThat(history.restarted.winner()).isEqualTo(history.steady.winner());
    }
    assertThat(history.restarted.estimates()).isEqualTo(history.steady.estimates());
  }

  @Property(tries = 150, seed = "2", shrinking = ShrinkingMode.OFF)
  void shouldKeepEveryFigureFinite(@ForAll("policies") String policy, @ForAll long seed) {
    History history = new History(policy, seed);
    for (int event = 0; event < 300; event++) {
      history.step();
      if (event < 20 || event % 20 == 0) {
        assertSound(history.steady.estimates());
      }
    }
  }

  @Property(tries = 30, seed = "3")
  void shouldDecideTheSameInAnyUnit(
      @ForAll("adaptivePolicies") String policy,
      @ForAll long seed,
      @ForAll @IntRange(min = -60, max = 60) int exponent) {
    // A power of two scales without rounding, so even near ties fall the same way.
    double scale = Math.scalb(1.0, exponent);

    assertThat(arms(policy, seed, false, scale, 0)).isEqualTo(arms(policy, seed, false, 1, 0));
  }

  @Property(tries = 30, seed = "4")
  void shouldMinimizeAsItMaximizes(@ForAll("policies") String policy, @ForAll long seed) {
    assertThat(arms(policy, seed, true, -1, 0)).isEqualTo(arms(policy, seed, false, 1, 0));
  }

  @Property(tries = 12, seed = "5")
  void shouldDoAsWellWhateverTheShift(
      @ForAll("adaptivePolicies") String policy,
      @ForAll @IntRange(min = -1_000_000_000, max = 1_000_000_000) int shift) {
    double shifted = 0;
    double plain = 0;
    for (int seed = 0; seed < 5; seed++) {
      shifted += regret(arms(policy, seed, false, 3.7, shift));
      plain += regret(arms(policy, seed, false, 1, 0));
    }

    assertThat(shifted).isCloseTo(plain, within(0.2 * plain));
  }

  private static List<Integer> arms(
      String policy, long seed, boolean minimize, double scale, double shift) {
    Loop loop =
        new Loop(
            Problems.of(Problems.strategy(policy, minimize), Problems.slots(5), Problems.slots(3)),
            seed);
    Loop.Rewards rewards = loop.gaussian(MEANS, 2, 1, 3);
    return loop.play(600, (arm, source) -> shift + scale * rewards.read(arm, source)).stream()
        .map(Choice::arm)
        .toList();
  }

  private static double regret(List<Integer> arms) {
    return arms.stream().mapToDouble(arm -> MEANS[1] - MEANS[arm]).sum();
  }

  private static void assertSound(Estimates estimates) {
    for (Estimates.Arm arm : estimates.arms()) {
      assertThat(Stream.of(arm.lower(), arm.mean(), arm.upper()).filter(value -> value != null))
          .allMatch(Double::isFinite)
          .isSorted();
      assertThat(arm.chanceBest()).isBetween(0.0, 1.0);
      assertThat(arm.weight()).isPositive();
    }
    assertThat(estimates.arms().stream().mapToDouble(Estimates.Arm::weight).sum())
        .isCloseTo(1, within(1e-9));
    assertThat(estimates.arms().stream().mapToDouble(Estimates.Arm::chanceBest).sum())
        .isCloseTo(1, within(1e-9));
    for (Estimates.Source source : estimates.sources()) {
      assertThat(Stream.of(source.variance(), source.offset()).filter(value -> value != null))
          .allMatch(Double::isFinite);
    }
  }

  /** Random events of every kind, applied to two learners that must agree. */
  private static final class History {
    final Random random;
    final Saved saved = new Saved();
    final Learner steady;
    Learner restarted;
    Problem problem;

    private final List<Choice> open = new ArrayList<>();
    private final int awkwardOneIn;
    private final int armSlots;

    History(String policy, long seed) {
      random = new Random(seed);
      awkwardOneIn = List.of(1, 30, 1_000_000).get(random.nextInt(3));
      armSlots = random.nextInt(4) == 0 ? 60 : 6;
      problem = problem(policy);
      steady = Learners.create(problem, seed);
      restarted = Learners.create(problem, seed);
    }

    void step() {
      int kind = random.nextInt(100);
      if (kind < 1) {
        problem =
            problem(
                problem.strategy().contextual()
                    ? Strategy.CONTEXTUAL_POLICY
                    : pick(Problems.plainPolicies()));
        both(learner -> learner.redefine(problem));
      } else if (kind < 8) {
        unsolicited(pick(problem.arms()), pick(problem.sources()));
      } else if (kind < 55 || open.isEmpty()) {
        decide(eligible(problem.arms()), eligible(problem.sources()));
      } else {
        settle(open.remove(random.nextInt(open.size())));
      }
    }

    private void decide(int[] arms, int[] sources) {
      Choice choice = steady.choose(arms, sources);
      assertThat(restarted.choose(arms, sources)).isEqualTo(choice);
      if (choice != null) {
        assertThat(choice.probability()).isPositive().isLessThanOrEqualTo(1);
        assertThat(arms == null ? toArray(problem.arms()) : arms).contains(choice.arm());
        assertThat(sources == null ? toArray(problem.sources()) : sources)
            .contains(choice.source());
        open.add(choice);
      }
    }

    private void settle(Choice choice) {
      boolean answered = choice.source() != 9 && random.nextInt(10) > 0;
      Closing closing = answered ? Closing.ANSWERED : Closing.UNANSWERED;
      both(learner -> learner.close(choice.arm(), choice.source(), closing));
      if (answered) {
        Readings reading = Readings.of(value(choice.arm(), choice.source()));
        both(learner -> learner.learn(choice.arm(), choice.source(), reading));
      }
    }

    private void unsolicited(int arm, int source) {
      double value = value(arm, source);
      if (random.nextInt(4) == 0) {
        Readings summary = new Readings(2 + random.nextInt(300), value, random.nextInt(3));
        both(learner -> learner.learn(arm, source, summary));
      } else {
        double revised = value(arm, source);
        Observation seen = new Observation(arm, source, Readings.of(value));
        both(
            learner -> {
              learner.received(seen);
              learner.revise(seen, learner.learn(seen), revised);
            });
      }
    }

    private double value(int arm, int source) {
      if (random.nextInt(awkwardOneIn) == 0) {
        return AWKWARD[random.nextInt(AWKWARD.length)];
      }
      return source == 1 ? 0.4 : arm % 4 + random.nextGaussian();
    }

    private Problem problem(String policy) {
      boolean paper = policy.equals(Problems.PAPER);
      List<Integer> sources = some(Problems.slots(random.nextBoolean() ? 3 : 11));
      return new Problem(
          some(Problems.slots(armSlots)),
          sources,
          sources.stream().map(source -> 1.0 + source % 2).toList(),
          new Strategy(
              policy,
              random.nextBoolean(),
              paper ? Problems.SHORT_WARM_UP : null,
              paper || random.nextBoolean() ? 0 : 0.01,
              paper || random.nextBoolean() ? 0 : 1 + random.nextInt(100),
              0.9,
              random.nextInt(2)),
          random.nextInt(4) == 0,
          random.nextInt(4) == 0 ? new RewardRange(-1e50, 1e50, null) : RewardRange.ANY);
    }

    private int[] eligible(List<Integer> slots) {
      return random.nextInt(5) == 0 ? toArray(some(slots)) : null;
    }

    private List<Integer> some(List<Integer> slots) {
      int kept = pick(slots);
      return slots.stream().filter(slot -> slot == kept || random.nextInt(4) > 0).toList();
    }

    private <T> T pick(List<T> values) {
      return values.get(random.nextInt(values.size()));
    }

    private void both(Consumer<Learner> event) {
      event.accept(steady);
      event.accept(restarted);
    }

    private static int[] toArray(List<Integer> slots) {
      return slots.stream().mapToInt(slot -> slot).toArray();
    }
  }
}
