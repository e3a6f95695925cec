package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Strategy;
import dev.soar.store.internal.ByteReader;
import java.util.List;
import java.util.SortedMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Makes learners, and is the one place that lists the policies. */
public final class Learners {
  private record Entry(
      String name, BiFunction<AdditiveModel, Rng, Chooser> choosers, Consumer<Problem> validator) {}

  private static final List<Entry> POLICIES =
      List.of(
          armPolicy("soar", OptimisticPolicy::new),
          armPolicy("soar-thompson", problem -> new ThompsonPolicy()),
          new Entry("soar-paper", (model, rng) -> new PaperChooser(model), PaperBudgets::validate));

  private Learners() {}

  /** The names of the policies that a live experiment may use. */
  public static List<String> policies() {
    return Stream.concat(POLICIES.stream().map(Entry::name), Stream.of(Strategy.CONTEXTUAL_POLICY))
        .toList();
  }

  /** A learner that knows nothing yet, for a problem that {@link #validate} accepts. */
  public static Learner create(Problem problem, long seed) {
    return switch (problem.kind()) {
      case ADDITIVE ->
          new SoarLearner(AdditiveModel.start(problem), Rng.seeded(seed), Learners::chooser);
      case LINEAR -> LinearLearner.start(problem, seed);
      case PAIRWISE -> ComparisonLearner.start(problem, seed);
    };
  }

  /** The same with an arm policy that is not listed, such as a rival. It cannot be restored. */
  public static Learner create(Problem problem, long seed, Function<Problem, ArmPolicy> policy) {
    return new SoarLearner(AdditiveModel.start(problem), Rng.seeded(seed), choosers(policy));
  }

  /**
   * The learner that was saved, for the problem that it then had.
   *
   * @param header positioned where {@link Learner#save} began; it is left where that ended
   * @param rows the latest value of every row that {@link Learner#save} handed over
   */
  public static Learner restore(
      Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    return switch (problem.kind()) {
      case ADDITIVE -> SoarLearner.restore(problem, header, rows);
      case LINEAR -> LinearLearner.restore(problem, header, rows);
      case PAIRWISE -> ComparisonLearner.restore(problem, header, rows);
    };
  }

  /**
   * Checks that the problem's policy can solve it as asked.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public static void validate(Problem problem) {
    if (problem.strategy().contextual()) {
      refusePaperParameters(problem);
    } else {
      entry(problem.strategy().policy()).validator.accept(problem);
    }
    validateFloor(problem);
  }

  /** The part of {@link #validate} that holds for every policy. */
  public static void validateFloor(Problem problem) {
    Strategy strategy = problem.strategy();
    int arms = problem.arms().size();
    if (strategy.floor() * arms > 1 + 1e-12) {
      throw new IllegalArgumentException(
          "floor is %s for each of %d arms, which is more than all the traffic; use at most 1/%d"
              .formatted(strategy.floor(), arms, arms));
    }
  }

  static Chooser chooser(AdditiveModel model, Rng rng) {
    return entry(model.problem().strategy().policy()).choosers.apply(model, rng);
  }

  private static Entry armPolicy(String name, Function<Problem, ArmPolicy> policy) {
    return new Entry(name, choosers(policy), Learners::refusePaperParameters);
  }

  private static BiFunction<AdditiveModel, Rng, Chooser> choosers(
      Function<Problem, ArmPolicy> policy) {
    return (model, rng) -> new StandardChooser(model, rng, policy.apply(model.problem()));
  }

  private static Entry entry(String name) {
    for (Entry entry : POLICIES) {
      if (entry.name.equals(name)) {
        return entry;
      }
    }
    throw new IllegalArgumentException(
        "policy \"%s\" is not known (policies: %s)".formatted(name, String.join(", ", policies())));
  }

  private static void refusePaperParameters(Problem problem) {
    if (problem.strategy().paper() != null) {
      throw new IllegalArgumentException(
          "\"paper\" holds the parameters of policy soar-paper, but the policy is %s;"
                  .formatted(problem.strategy().policy())
              + " remove it, or set the policy to soar-paper");
    }
  }
}
