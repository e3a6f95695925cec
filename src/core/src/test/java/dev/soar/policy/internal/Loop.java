package dev.soar.policy.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Learner.Closing;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** Drives a learner one round at a time, against rewards that a test makes up. */
final class Loop {
  /** What a source reads of an arm; NaN for no answer. */
  @FunctionalInterface
  interface Rewards {
    double read(int arm, int source);
  }

  final Learner learner;
  final Random random;

  Loop(Problem problem, long seed) {
    Learners.validate(problem);
    learner = Learners.create(problem, seed);
    random = new Random(Rng.seeded(seed).state());
  }

  /** Gaussian noise about these means, with each source's standard deviation. */
  Rewards gaussian(double[] means, double... deviations) {
    return (arm, source) -> means[arm] + deviations[source] * random.nextGaussian();
  }

  Choice round(Rewards rewards) {
    Choice choice = learner.choose(null, null);
    answer(choice, rewards.read(choice.arm(), choice.source()));
    return choice;
  }

  List<Choice> play(int rounds, Rewards rewards) {
    List<Choice> choices = new ArrayList<>(rounds);
    while (choices.size() < rounds) {
      choices.add(round(rewards));
    }
    return choices;
  }

  /** Returns the rounds that it took, which are the most allowed if it never came true. */
  int playUntil(BooleanSupplier done, int most, Rewards rewards) {
    int rounds = 0;
    for (; rounds < most && !done.getAsBoolean(); rounds++) {
      round(rewards);
    }
    return rounds;
  }

  void answer(Choice choice, double value) {
    boolean answered = !Double.isNaN(value);
    learner.close(choice.arm(), choice.source(), answered ? Closing.ANSWERED : Closing.UNANSWERED);
    if (answered) {
      Observation seen =
          new Observation(choice.arm(), choice.source(), Readings.of(value), choice.draw());
      learner.received(seen);
      learner.learn(seen);
    }
  }

  Estimates.Arm arm(int position) {
    return learner.estimates().arms().get(position);
  }

  Estimates.Source source(int position) {
    return learner.estimates().sources().get(position);
  }

  static double shareOfArm(List<Choice> choices, int arm) {
    return choices.stream().filter(choice -> choice.arm() == arm).count() / (double) choices.size();
  }

  static double shareOfSource(List<Choice> choices, int source) {
    return choices.stream().filter(choice -> choice.source() == source).count()
        / (double) choices.size();
  }
}
