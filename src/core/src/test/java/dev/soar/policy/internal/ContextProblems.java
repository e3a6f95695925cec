package dev.soar.policy.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Offer;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Showing;
import dev.soar.model.internal.Strategy;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Problems with contexts whose truth is known, played straight against a learner. */
final class ContextProblems {
  static final double[][] CLICK_RATES = {
    {6, 3, 2, 3, 4}, {2, 5, 3, 2, 4}, {3, 2, 6, 3, 4}, {2, 3, 2, 5, 4}
  };

  private ContextProblems() {}

  static Problem problem(int arms, int sources) {
    return problem(
        IntStream.range(0, arms).boxed().toList(),
        sources,
        Strategy.of(Strategy.CONTEXTUAL_POLICY));
  }

  static Problem problem(List<Integer> arms, int sources, Strategy strategy) {
    return new Problem(
        arms,
        IntStream.range(0, sources).boxed().toList(),
        Collections.nCopies(sources, 1.0),
        strategy,
        false,
        RewardRange.ANY);
  }

  static Strategy withFloor(double floor) {
    return new Strategy(Strategy.CONTEXTUAL_POLICY, false, null, floor, 0, 0.95, 0);
  }

  /**
   * Half are numbers, on scales from 0.001 to a million, and half are categories of five values.
   */
  static Map<String, Object> useless(int count, Random random) {
    Map<String, Object> context = new HashMap<>();
    for (int field = 0; field < count; field++) {
      context.put(
          "f" + field,
          field % 2 == 0
              ? random.nextGaussian() * Math.pow(10, field / 2.0 - 3)
              : "v" + random.nextInt(5));
    }
    return context;
  }

  static Receipt answer(Learner learner, Choice choice, Features context, double value) {
    learner.close(choice.arm(), choice.source(), Learner.Closing.ANSWERED);
    return learner.learn(
        new Observation(choice.arm(), choice.source(), Readings.of(value))
            .shown(Showing.of(context, choice.probability())));
  }

  /** The regret on arms that no feature bears on. */
  static double withUselessFeatures(
      int features,
      double[] means,
      double[] variances,
      double[] offsets,
      int delay,
      int rounds,
      int seed) {
    Random random = new Random(seed);
    Learner learner = Learners.create(problem(means.length, variances.length), seed);
    double best = Arrays.stream(means).max().orElseThrow();
    Deque<Runnable> answers = new ArrayDeque<>();
    double regret = 0;
    for (int round = 0; round < rounds; round++) {
      Features context = Features.of(useless(features, random));
      Choice choice = learner.choose(null, null, context);
      regret += best - means[choice.arm()];
      double value =
          means[choice.arm()]
              + offsets[choice.source()]
              + Math.sqrt(variances[choice.source()]) * random.nextGaussian();
      answers.add(() -> answer(learner, choice, context, value));
      if (answers.size() > delay) {
        answers.remove().run();
      }
    }
    return regret;
  }

  /**
   * The regret in clicks, where the rates depend on a segment that is given, or hidden in a site or
   * in the hour.
   */
  static double clicks(String kind, int rounds, int seed) {
    Random random = new Random(seed);
    Learner learner = Learners.create(problem(5, 1), seed);
    double regret = 0;
    for (int round = 0; round < rounds; round++) {
      Map<String, Object> fields = useless(6, random);
      int segment;
      if (kind.equals("segments")) {
        segment = random.nextInt(4);
        fields.put("segment", "s" + segment);
        fields.put("site", "site" + random.nextInt(1_000));
      } else if (kind.equals("long-tail")) {
        int site = (int) Math.pow(1_001, random.nextDouble());
        segment = site % 4;
        fields.put("site", "site" + site);
      } else {
        int hour = (9 + round / 500) % 24;
        segment = hour / 6;
        fields.put("hour", hour);
      }
      Features context = Features.of(fields);
      Choice choice = learner.choose(null, null, context);
      double rate = CLICK_RATES[segment][choice.arm()] / 100;
      regret += Arrays.stream(CLICK_RATES[segment]).max().orElseThrow() / 100 - rate;
      answer(learner, choice, context, random.nextDouble() < rate ? 1 : 0);
    }
    return regret;
  }

  /**
   * The regret on 20 live arms, of which the oldest is replaced every 200 rounds. People like the
   * arms of their own genre.
   */
  static double catalogue(boolean described, int rounds, int seed) {
    Random random = new Random(seed);
    double[] rates = random.doubles(rounds / 200 + 20, 0.10, 0.15).toArray();
    int[] genres = random.ints(rates.length, 0, 5).toArray();
    IntFunction<Problem> from =
        first -> {
          List<Integer> live = IntStream.range(first, first + 20).boxed().toList();
          Map<Integer, Features> features =
              live.stream()
                  .filter(arm -> described)
                  .collect(
                      Collectors.toMap(
                          arm -> arm, arm -> Features.of(Map.of("genre", "g" + genres[arm]))));
          return problem(live, 1, Strategy.of(Strategy.CONTEXTUAL_POLICY))
              .withOffer(new Offer(0, false, features));
        };
    Learner learner = Learners.create(from.apply(0), seed);
    double regret = 0;
    for (int round = 0; round < rounds; round++) {
      if (round > 0 && round % 200 == 0) {
        learner.redefine(from.apply(round / 200));
      }
      int taste = random.nextInt(5);
      Map<String, Object> fields = useless(4, random);
      fields.put("taste", "t" + taste);
      Features context = Features.of(fields);
      Choice choice = learner.choose(null, null, context);
      IntToDoubleFunction rate = arm -> rates[arm] + (genres[arm] == taste ? 0.2 : 0);
      regret +=
          IntStream.range(round / 200, round / 200 + 20).mapToDouble(rate).max().orElseThrow()
              - rate.applyAsDouble(choice.arm());
      answer(
          learner, choice, context, random.nextDouble() < rate.applyAsDouble(choice.arm()) ? 1 : 0);
    }
    return regret;
  }
}
