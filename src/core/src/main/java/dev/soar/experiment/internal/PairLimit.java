package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.policy.internal.Learner;
import java.util.Locale;

/**
 * Bounds an experiment's memory by the pairs of an arm and a source that it has read, since sparse
 * ratings fill few of those that there could be. At the limit it makes no decision, as any might
 * add a pair, and learns only about the pairs that it has.
 */
final class PairLimit {
  static final String REASON =
      String.format(
          Locale.ROOT,
          "it has read its limit of %1$,d pairs of an arm and a source. Remove arms or sources"
              + " until arms times sources is at most %1$,d",
          Limits.CELLS);

  private PairLimit() {}

  private static final String OF_COMPARISONS =
      String.format(
          Locale.ROOT,
          "it has reached its limit of %,d combinations of a judge and two arms. Start a new experiment with the best arms",
          Limits.MATCHUPS);

  /** Why it is at its limit. */
  static String reason(Definition definition) {
    return definition.presentation().comparison() ? OF_COMPARISONS : REASON;
  }

  /** An experiment that has room for every one of its pairs is never stopped. */
  static boolean isReached(Definition definition, Learner learner) {
    if (definition.presentation().comparison()) {
      return learner.pairs() >= Limits.MATCHUPS;
    }
    return definition.arms().size() * definition.sources().size() > Limits.CELLS
        && learner.pairs() >= Limits.CELLS;
  }

  static void checkRoom(Definition definition, Learner learner, Member arm, Member source) {
    if (definition.presentation().comparison() && isReached(definition, learner)) {
      throw new Refusal(
          Kind.LIMIT,
          "experiment %s takes no more comparisons: %s"
              .formatted(Names.quote(definition.id()), OF_COMPARISONS));
    }
    if (isReached(definition, learner) && !learner.hasPair(arm.slot(), source.slot())) {
      throw new Refusal(
          Kind.LIMIT,
          "arm %s with source %s is new to experiment %s, and %s"
              .formatted(
                  Names.quote(arm.name()),
                  Names.quote(source.name()),
                  Names.quote(definition.id()),
                  REASON));
    }
  }
}
