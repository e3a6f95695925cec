package dev.soar.simulation.internal;

import dev.soar.model.internal.Moments;
import dev.soar.policy.internal.ShadowPolicy;
import dev.soar.simulation.internal.Evaluation.Estimate;
import dev.soar.simulation.internal.Evaluation.Interval;
import dev.soar.simulation.internal.Trials.Trial;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * Estimates what {@code soar-contextual} would have earned, by progressive validation. The policy
 * learns the log in order, and each trial is scored by the policy and the forecasts from the trials
 * before it. So no trial is judged by a model that has seen it, and the intervals hold however well
 * or badly the model fits.
 */
final class ContextualEstimator {
  private final Part whole = new Part();
  private final Part secondHalf = new Part();
  private final Moments rewards = new Moments();
  private final Skew skew = new Skew();
  private final ShadowPolicy policy;

  /** A stretch of the log. */
  private static final class Part {
    final WeightedArm sums = new WeightedArm();
    final Moments errors = new Moments();
    long trials;

    /** Takes the variance and the tail of the whole log's rewards. */
    Estimate estimate(double variance, double tail) {
      if (sums.effectiveReadings() < Estimator.LEAST_READINGS) {
        return Estimate.none(
            sums.readings,
            "under %d of the log's draws agree with it".formatted(Estimator.LEAST_READINGS));
      }
      if (variance == 0) {
        return Estimate.unvaried(sums.readings);
      }
      String objection = Support.objectionTo(sums, trials);
      if (objection != null) {
        return Estimate.none(sums.readings, objection);
      }
      double errorsAllowed =
          TDistribution.of(sums.effectiveReadings() - 1)
              .inverseSurvivalProbability((1 - Evaluation.CONFIDENCE) / 2);
      // Draws that all went as forecast do not rule out a rare surprise. For clicks at even odds,
      // this gives them the margin of the rule of three.
      double noise = Math.max(errors.variance(), 9 * variance / sums.effectiveReadings());
      return Support.ifConsistent(
          new Estimate(
              sums.readings,
              sums.effectiveReadings(),
              around(
                  sums.selfNormalised(),
                  errorsAllowed * Math.sqrt(sums.selfNormalisedVariance(noise)),
                  tail),
              around(
                  sums.doublyRobust(),
                  errorsAllowed * Math.sqrt(sums.doublyRobustVariance(noise)),
                  tail),
              sums.effectiveReadings() < Estimator.SOUND_EFFECTIVE_READINGS
                  ? "rough: it rests on a few draws"
                  : null));
    }

    private Interval around(double value, double margin, double tail) {
      return Skew.stretch(
          new Interval(value, value - margin, value + margin), sums.effectiveReadings(), tail);
    }
  }

  /** Told of the chances that the policy gave a trial's eligible arms. */
  @FunctionalInterface
  interface Observer {
    void scored(Trial trial, double[] chances);
  }

  ContextualEstimator(Trials log, boolean minimize, Observer observer) {
    Map<String, Integer> arms = numbered(log.arms.stream());
    Map<String, Integer> sources =
        numbered(log.draws.stream().map(trial -> trial.decision.source()));
    policy = new ShadowPolicy(arms.size(), sources.size(), minimize, log.keepAll.getAsBoolean());
    for (int index = 0; index < log.draws.size(); index++) {
      Trial trial = log.draws.get(index);
      Logged decision = trial.decision;
      int[] eligible = trial.eligible.stream().mapToInt(arm -> arms.getOrDefault(arm, 0)).toArray();
      double[] chances = policy.chances(eligible, decision.context());
      double[] forecasts =
          Arrays.stream(eligible)
              .mapToDouble(arm -> policy.forecast(arm, decision.context()))
              .map(value -> Double.isNaN(value) ? rewards.mean() : value)
              .toArray();
      // Nothing forecasts the first reading, so it only starts the model.
      if (rewards.count() > 0) {
        score(whole, trial, chances, forecasts);
        if (2 * index >= log.draws.size()) {
          score(secondHalf, trial, chances, forecasts);
        }
        observer.scored(trial, chances);
      }
      Double reward = trial.reward();
      if (reward != null) {
        rewards.add(reward);
        skew.add(reward - rewards.mean());
        policy.learn(
            arms.getOrDefault(decision.arm(), 0),
            sources.getOrDefault(decision.source(), 0),
            decision.context(),
            reward);
      }
    }
  }

  /** The readings that count in the figures, but that the policy would not learn. */
  long setAside() {
    return policy.setAside();
  }

  Evaluation.Contextual result() {
    return new Evaluation.Contextual(
        whole.estimate(rewards.variance(), skew.tail()),
        secondHalf.estimate(rewards.variance(), skew.tail()));
  }

  private static void score(Part part, Trial trial, double[] chances, double[] forecasts) {
    part.trials++;
    for (int position = 0; position < chances.length; position++) {
      part.sums.offer(chances[position], forecasts[position]);
    }
    int drawn = trial.eligible.indexOf(trial.decision.arm());
    double weight = chances[drawn] / trial.decision.probability();
    Double reward = trial.reward();
    part.sums.draw(weight);
    if (reward != null) {
      part.errors.add(reward - forecasts[drawn]);
      part.sums.read(weight, reward, forecasts[drawn]);
    }
  }

  private static Map<String, Integer> numbered(Stream<String> names) {
    Map<String, Integer> numbers = new HashMap<>();
    names.forEach(name -> numbers.putIfAbsent(name, numbers.size()));
    return numbers;
  }
}
