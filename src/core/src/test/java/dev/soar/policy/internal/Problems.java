package dev.soar.policy.internal;

import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The problems that tests pose. */
final class Problems {
  static final String PAPER = "soar-paper";

  /** A warm-up of a few rounds, for noise of about variance 1. */
  static final PaperParameters SHORT_WARM_UP =
      new PaperParameters(0.05, 1_000_000, 2, 0.5, 1, List.of(), 4L, 2L, 2L);

  private Problems() {}

  static Problem of(String policy, int arms, int sources) {
    return of(strategy(policy, false), slots(arms), slots(sources));
  }

  static Problem of(Strategy strategy, List<Integer> arms, List<Integer> sources) {
    return new Problem(
        arms, sources, Collections.nCopies(sources.size(), 1.0), strategy, false, RewardRange.ANY);
  }

  static Strategy strategy(String policy, boolean minimize) {
    return new Strategy(
        policy, minimize, policy.equals(PAPER) ? SHORT_WARM_UP : null, 0, 0, 0.95, 0);
  }

  /** The same problem, to be stopped at a winner. */
  static Problem racing(Problem problem) {
    return new Problem(
        problem.arms(),
        problem.sources(),
        problem.costs(),
        problem.strategy(),
        true,
        RewardRange.ANY);
  }

  static List<Integer> slots(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  /** The policies that seek one best arm. They share a model, so one can take over from another. */
  static List<String> plainPolicies() {
    return Learners.policies().stream()
        .filter(policy -> !strategy(policy, false).contextual())
        .toList();
  }

  static List<String> plainAdaptivePolicies() {
    return adaptivePolicies().stream().filter(plainPolicies()::contains).toList();
  }

  /** The policies that need no parameters. */
  static List<String> adaptivePolicies() {
    return Learners.policies().stream().filter(policy -> !policy.equals(PAPER)).toList();
  }
}
