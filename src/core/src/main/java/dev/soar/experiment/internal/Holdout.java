package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Estimates;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a share of the units on the control, and measures what the rest have earned over them. The
 * two groups are the two arms of a learner of its own, and a unit's hash is the draw between them.
 */
final class Holdout {
  private static final int HELD_OUT = 0;
  private static final int BANDIT = 1;

  private final Ledger ledger;
  private @Nullable SideLearner groups;

  Holdout(Ledger ledger) {
    this.ledger = ledger;
  }

  /** The same for a unit whenever it is asked. A larger share keeps every unit of a smaller one. */
  boolean holds(@Nullable String unit, long round) {
    if (share() == 0) {
      return false;
    }
    String name = ledger.definition.id() + "\n" + (unit == null ? "\n" + round : unit);
    return (UUID.nameUUIDFromBytes(name.getBytes(StandardCharsets.UTF_8)).getLeastSignificantBits()
                & ((1L << 53) - 1))
            * 0x1p-53
        < share();
  }

  /** Returns null where the decision is no part of the comparison. */
  @Nullable Receipt learn(Decision decision, Readings readings) {
    return compares(decision) ? groups().learn(observation(decision, readings)) : null;
  }

  @Nullable Receipt revise(
      Decision decision, double earlier, @Nullable Receipt receipt, double revised) {
    return receipt == null || !compares(decision)
        ? null
        : groups().edit().revise(observation(decision, Readings.of(earlier)), receipt, revised);
  }

  Status.@Nullable Holdout status() {
    if (share() == 0) {
      return null;
    }
    List<Estimates.Arm> both = groups().read().estimates().arms();
    return new Status.Holdout(share(), both.get(HELD_OUT), both.get(BANDIT));
  }

  void redefined() {
    if (share() > 0) {
      groups().edit().redefine(problem());
    }
  }

  long footprint() {
    return groups == null ? 0 : groups.read().footprint();
  }

  void save() {
    if (groups != null) {
      groups.save();
    }
  }

  private boolean compares(Decision decision) {
    return share() > 0
        && !decision.has(Decision.Mark.MOVED)
        && decision.requestId() != null
        && !decision.reason().equals(Decision.EXTERNAL);
  }

  private Observation observation(Decision decision, Readings readings) {
    return decision.isHeldOut()
        ? new Observation(HELD_OUT, 0, readings, Draw.against(BANDIT, 1 - share()))
        : new Observation(BANDIT, 0, readings, Draw.against(HELD_OUT, share()));
  }

  private double share() {
    return ledger.definition.design().holdout();
  }

  private SideLearner groups() {
    groups = groups == null ? new SideLearner(ledger.rows(), 0, problem()) : groups;
    return groups;
  }

  private Problem problem() {
    Strategy strategy = ledger.definition.strategy();
    return new Problem(
            List.of(HELD_OUT, BANDIT),
            List.of(0),
            List.of(1.0),
            Strategy.measuring(strategy.minimize(), 0, strategy.confidence()),
            false,
            ledger.definition.range())
        .withControl(HELD_OUT, Set.of());
  }
}
