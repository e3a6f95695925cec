package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.SampleRatio;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import dev.soar.simulation.internal.Trials.Trial;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Holds a log to the rules that the service applies as it learns. */
final class LogChecks {
  private LogChecks() {}

  /** The values that the service, given no valid range, would drop as fault codes. */
  static DoublePredicate faultCodes(List<Logged> log) {
    Map<String, Integer> slots = new HashMap<>();
    log.forEach(decision -> slots.putIfAbsent(decision.arm(), slots.size()));
    if (slots.isEmpty() || slots.size() > Limits.ARMS_EVER) {
      return value -> false;
    }
    Learner learner =
        Learners.create(
            new Problem(
                IntStream.range(0, slots.size()).boxed().toList(),
                List.of(0),
                List.of(1.0),
                Strategy.of(Strategy.DEFAULT_POLICY),
                false,
                RewardRange.ANY),
            0);
    for (Logged decision : log) {
      Double value = decision.value();
      if (value != null) {
        learner.learn(slots.getOrDefault(decision.arm(), 0), 0, Readings.of(value));
      }
    }
    return learner::isFault;
  }

  /**
   * An arm whose exposures, weighted by one over their probabilities, do not add up to about them
   * all; or null.
   */
  static @Nullable String mismatchedArm(List<Trial> draws) {
    Map<String, double[]> sums = new TreeMap<>();
    long exposures = 0;
    for (Trial trial : draws) {
      double chance = trial.decision.probability();
      if (trial.decision.external()
          && trial.decision.choices() == draws.get(draws.size() - 1).decision.choices()) {
        double[] arm = sums.computeIfAbsent(trial.decision.arm(), name -> new double[2]);
        arm[0] += 1 / chance;
        arm[1] += (1 - chance) / (chance * chance);
        exposures++;
      }
    }
    long all = exposures;
    return sums.entrySet().stream()
        .filter(
            arm ->
                SampleRatio.error(all, arm.getValue()[0], arm.getValue()[1]) > SampleRatio.MISMATCH)
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(null);
  }
}
