package dev.soar.experiment.internal;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What an experiment can still afford to ask. */
record Budget(Ledger ledger) {
  boolean isSpent() {
    return ledger.definition.schedule().budget() != null
        && !ledger.definition.isEmpty()
        && ledger.definition.costs().stream().noneMatch(this::affords);
  }

  /** Narrows the sources, where null means all, to those that the budget still covers. */
  @Nullable List<Member> affordable(@Nullable List<Member> sources) {
    Definition definition = ledger.definition;
    if (definition.schedule().budget() == null
        || definition.costs().stream().allMatch(this::affords)) {
      return sources;
    }
    List<Member> affordable =
        Objects.requireNonNullElseGet(sources, () -> ledger.sources.eligible(definition.sources()))
            .stream()
            .filter(source -> affords(costOf(source)))
            .toList();
    if (affordable.isEmpty()) {
      throw ledger.notDeciding("has too little budget left for any eligible source");
    }
    return affordable;
  }

  void charge(Member source) {
    ledger.spent += costOf(source);
  }

  /** The slack lets a budget of 1 buy ten readings at 0.1, whose sum rounds upward. */
  private boolean affords(double cost) {
    Double budget = ledger.definition.schedule().budget();
    return budget == null || ledger.spent + cost * (1 - 1e-6) <= budget;
  }

  private double costOf(Member source) {
    return ledger.definition.costs().get(ledger.sources.positionOf(source.slot()));
  }
}
