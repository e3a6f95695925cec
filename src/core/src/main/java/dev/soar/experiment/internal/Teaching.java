package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Place;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.Showing;
import dev.soar.policy.internal.Learner;
import java.util.List;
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
    if (decision.isSlate()) {
      learnSlate(decision);
      return;
    }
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
          visited
              .learnedAs(
                  learnFirst(
                      decision,
                      new Observation(unit.arm(), visited.source(), first, draw)
                          .shown(showing(decision))),
                  ledger.holdout.learn(decision, first))
              .with(decision.details().context());
    } else {
      // Format 1 kept no receipts.
      Receipt earlier =
          Objects.requireNonNullElse(unit.receipt(), new Receipt(true, 0, Double.NaN));
      visited =
          visited.learnedAs(
              decision.steers()
                  ? learner.revise(
                      new Observation(unit.arm(), unit.source(), Readings.of(unit.mean()), draw)
                          .shown(Showing.of(unit.context(), unit.probability())),
                      earlier,
                      visited.mean())
                  : null,
              ledger.holdout.revise(
                  decision, unit.mean(), unit.history().holdoutReceipt(), visited.mean()));
    }
    ledger.keep(Objects.requireNonNull(decision.unit()), visited);
  }

  /** The list holds its own readings. */
  private void learnSlate(Decision decision) {
    List<Place> places = decision.details().places();
    for (int position = 0; position < places.size(); position++) {
      Double reward = places.get(position).reward();
      if (reward != null) {
        learner.learn(
            new Observation(
                    places.get(position).arm(), decision.source().slot(), Readings.of(reward))
                .shown(
                    Showing.at(decision.details().context(), places, position)
                        .among(eligibleSlots(decision))));
      }
    }
  }

  private static Showing showing(Decision decision) {
    return Showing.of(
            decision.details().context(),
            decision.reason().equals(Decision.EXTERNAL) ? Double.NaN : decision.probability())
        .among(eligibleSlots(decision));
  }

  /** The eligible arms, where they are worth keeping to explain a contextual policy. Else null. */
  static @Nullable List<Member> keptEligible(Decision decision) {
    List<Member> eligible = decision.eligibleArms();
    return eligible != null
            && eligible.size() <= Showing.MOST_ELIGIBLE
            && decision.has(Decision.Mark.CONTEXT)
        ? eligible
        : null;
  }

  private static List<Integer> eligibleSlots(Decision decision) {
    List<Member> eligible = keptEligible(decision);
    return eligible == null ? List.of() : eligible.stream().map(Member::slot).toList();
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
        comparable(decision) && !decision.isRepeatVisit() ? decision.draw() : Draw.INCOMPARABLE,
        decision.details().againstSlot(),
        showing(decision));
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
