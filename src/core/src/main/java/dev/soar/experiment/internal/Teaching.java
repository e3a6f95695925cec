package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.policy.internal.Learner;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Hands a decision's readings to the learner and the holdout. All of a unit's visits make one
 * reading.
 */
record Teaching(Ledger ledger, Learner learner) {
  /** Counts readings as they arrive. A unit's later visits add none. */
  void received(Decision decision, Readings readings) {
    if (!decision.isRepeatVisit() && decision.steers()) {
      learner.received(
          observation(
              decision, unitOf(decision) == null ? readings : Readings.of(readings.mean())));
    }
  }

  void learn(Decision decision, Readings readings) {
    Unit unit = unitOf(decision);
    if (unit == null) {
      learnFirst(decision, observation(decision, readings));
      ledger.holdout.learn(decision, readings);
      return;
    }
    Unit visited = unit.visited(decision.source().slot(), readings.mean());
    Draw draw = comparable(decision) ? unit.draw() : Draw.INCOMPARABLE;
    if (unit.visits() == 0) {
      Readings first = Readings.of(visited.mean());
      visited =
          visited.learnedAs(
              learnFirst(decision, new Observation(unit.arm(), visited.source(), first, draw)),
              ledger.holdout.learn(decision, first));
    } else {
      // Format 1 kept no receipts.
      Receipt earlier =
          Objects.requireNonNullElse(unit.receipt(), new Receipt(true, 0, Double.NaN));
      visited =
          visited.learnedAs(
              decision.steers()
                  ? learner.revise(
                      new Observation(unit.arm(), unit.source(), Readings.of(unit.mean()), draw),
                      earlier,
                      visited.mean())
                  : null,
              ledger.holdout.revise(
                  decision, unit.mean(), unit.history().holdoutReceipt(), visited.mean()));
    }
    ledger.keep(Objects.requireNonNull(decision.unit()), visited);
  }

  private @Nullable Receipt learnFirst(Decision decision, Observation seen) {
    if (!decision.steers()) {
      return null;
    }
    // A later visit turns out to be a reading of its own where its unit has none yet.
    if (decision.isRepeatVisit()) {
      learner.received(seen);
    }
    return learner.learn(seen);
  }

  private Observation observation(Decision decision, Readings readings) {
    return new Observation(
        decision.arm().slot(),
        decision.source().slot(),
        readings,
        comparable(decision) && !decision.isRepeatVisit() ? decision.draw() : Draw.INCOMPARABLE);
  }

  /**
   * Where a missing reward has a value, readings that do not wait for their turn come in a
   * misleading order.
   */
  private boolean comparable(Decision decision) {
    return decision.windowed() || ledger.definition.rewards().missing() == null;
  }

  /** Asked as of the decision, so that a unit which is due to be swept is still one reading. */
  private @Nullable Unit unitOf(Decision decision) {
    Unit unit =
        decision.has(Decision.Mark.COMBINED)
            ? null
            : ledger.unit(decision.unit(), decision.decidedAt());
    return unit != null
            && unit.history().pooled()
            && unit.arm() == decision.arm().slot()
            && unit.history().first() <= decision.round()
        ? unit
        : null;
  }
}
