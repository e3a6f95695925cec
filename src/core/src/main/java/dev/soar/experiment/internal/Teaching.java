package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.policy.internal.Learner;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Hands a decision's readings to the learner. All of a unit's visits make one reading. */
record Teaching(Ledger ledger, Learner learner) {
  /** Counts readings as they arrive. A unit's later visits add none. */
  void received(Decision decision, Readings readings) {
    if (!decision.isRepeatVisit()) {
      learner.received(
          observation(
              decision, unitOf(decision) == null ? readings : Readings.of(readings.mean())));
    }
  }

  void learn(Decision decision, Readings readings) {
    Unit unit = unitOf(decision);
    if (unit == null) {
      countIfRepeat(decision, observation(decision, readings));
      learner.learn(observation(decision, readings));
      return;
    }
    Unit visited = unit.visited(decision.source().slot(), readings.mean());
    Draw draw = comparable(decision) ? unit.draw() : Draw.INCOMPARABLE;
    Receipt receipt;
    if (unit.visits() == 0) {
      Observation seen =
          new Observation(unit.arm(), visited.source(), Readings.of(visited.mean()), draw);
      countIfRepeat(decision, seen);
      receipt = learner.learn(seen);
    } else {
      Receipt earlier =
          Objects.requireNonNullElse(unit.receipt(), new Receipt(true, 0, Double.NaN));
      receipt =
          learner.revise(
              new Observation(unit.arm(), unit.source(), Readings.of(unit.mean()), draw),
              earlier,
              visited.mean());
    }
    ledger.keep(Objects.requireNonNull(decision.unit()), visited.learnedAs(receipt));
  }

  /** A later visit turns out to be a reading of its own where its unit has none yet. */
  private void countIfRepeat(Decision decision, Observation seen) {
    if (decision.isRepeatVisit()) {
      learner.received(seen);
    }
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
    Unit unit = ledger.unit(decision.unit(), decision.decidedAt());
    return unit != null && unit.arm() == decision.arm().slot() ? unit : null;
  }
}
