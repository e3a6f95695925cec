package dev.soar.experiment.internal;

import dev.soar.store.internal.Format;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which arm each unit has, and its decisions, so that it keeps the arm and its rewards
 * find them.
 */
record Assignments(Ledger ledger) {
  /** The unit's row, even past its time. There must be room for one where it has none. */
  @Nullable Unit known(@Nullable String name) {
    Unit known = ledger.unit(name, Long.MIN_VALUE);
    if (name != null && known == null) {
      ledger.checkRoom(ledger.units.count(), Limits.STICKY_UNITS, "sticky units", "stickyFor");
    }
    return known;
  }

  /** Whether a unit's assignment still lasts, and its arm may still be chosen. */
  boolean keeps(@Nullable Unit unit, long now) {
    Definition definition = ledger.definition;
    return unit != null
        && now < unit.stickyUntil()
        && ledger.problem.arms().positionOf(unit.arm()) >= 0
        && (definition.design().combine() != null || !definition.schedule().stickyFor().isZero());
  }

  /** Whether the unit's rewards are combined, and a guardrail has stopped its arm. */
  boolean isMoved(@Nullable Unit unit, long now) {
    return unit != null
        && now < unit.stickyUntil()
        && ledger.definition.design().combine() != null
        && ledger.barred.reason(unit.arm()) != null;
  }

  /**
   * Notes a new decision. A unit whose own arm is not eligible this once keeps its assignment.
   *
   * @param known the unit's row before it
   * @param kept the same, if the decision repeats that row's arm
   */
  void remember(Decision decision, @Nullable Unit known, @Nullable Unit kept, long now) {
    boolean stays =
        kept != null
            || (keeps(known, now) && decision.steers() && !decision.has(Decision.Mark.COMBINED));
    ledger.metrics.opened(
        decision,
        kept == null || kept.history().first() == 0 ? decision.round() : kept.history().first());
    if (decision.unit() != null
        && (stays
            || ledger.claimFormat(Format.SECOND)
            || !ledger.definition.schedule().stickyFor().isZero())) {
      List<Long> earlier = known == null ? List.of() : known.history().rounds();
      Unit unit =
          known != null && stays ? known : Unit.assignedBy(decision, ledger.definition.schedule());
      ledger.keep(
          decision.unit(),
          decision.has(Decision.Mark.MOVED)
              ? unit.withRounds(earlier, List.of(decision.round()))
              : unit.withRounds(List.of(decision.round()), earlier));
    }
  }

  /**
   * Where rewards are combined, a unit has one window, and each later visit gets that decision
   * again.
   */
  Decision sameWindow(
      Unit unit, Event.Request request, String reason, @Nullable List<Member> sources, long now) {
    Decision first = ledger.open.get(unit.history().first());
    Member source =
        first != null
            ? first.source()
            : ledger.sources.at(new Eligibility(ledger).sourceInTurn(unit.arm(), sources, 0));
    return new Decision(
        ledger.definition.id(),
        ledger.incarnation,
        unit.history().first(),
        ledger.arms.at(unit.arm()),
        source,
        Double.isNaN(unit.probability()) ? 1 : unit.probability(),
        reason,
        now,
        first == null ? now : first.expiresAt(),
        ledger.problem.arms().size(),
        null,
        request.requestId(),
        request.unit(),
        null,
        Decision.Mark.REPEAT.bit,
        null,
        Details.NONE);
  }
}
