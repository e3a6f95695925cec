package dev.soar.experiment.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Showing;
import dev.soar.policy.internal.Learner;
import java.util.List;
import java.util.Objects;

/** Learns readings and comparisons that no decision asked for. */
record Unsolicited(Ledger ledger, Learner learner) {
  void learn(Event.Reward reward, long now, Output out) {
    String armName = Objects.requireNonNull(reward.arm());
    String sourceName = ledger.sourceOf(reward);
    Features context = reward.context().readBy(ledger.definition);
    String againstName = ledger.definition.presentation().comparison() ? secondArm(reward) : null;
    Readings readings =
        againstName == null
            ? reward.readings()
            : Preference.result(
                reward.readings(), reward.preference().preferred(), armName, againstName);
    Refusal objection = ledger.definition.rewards().objectionTo(readings);
    if (objection != null && ledger.definition.fleet().discover()) {
      throw objection;
    }
    discover(armName, sourceName);
    if (againstName != null) {
      discover(againstName, sourceName);
    }
    Member arm = ledger.arms.named(armName);
    Member source = ledger.sources.named(sourceName);
    Details details =
        new Details(
            context, List.of(), againstName == null ? null : ledger.arms.named(againstName));
    if (objection != null) {
      throw objection;
    }
    ledger.checkReach(arm, source);
    PairLimit.checkRoom(ledger.definition, learner, arm, source);
    if (reward.batch() != null) {
      ledger.batches.admit(reward.batch(), reward.sequence());
    }
    ledger.rewards += readings.count();
    ledger.watch.published(arm, source, reward);
    if (!ledger.watch.monitors()) {
      Observation seen =
          new Observation(
              arm.slot(),
              source.slot(),
              readings,
              null,
              details.againstSlot(),
              Showing.of(context, Double.NaN));
      learner.received(seen);
      learner.learn(seen);
    }
    out.settled(
        new Outcome(
            reward.experiment(),
            Outcome.Kind.UNSOLICITED,
            null,
            arm,
            source,
            readings,
            now,
            reward.tags().time(),
            ledger.watch.current(arm),
            ledger.published(details),
            -1));
  }

  private static String secondArm(Event.Reward reward) {
    String against = reward.preference().against();
    if (against == null || against.equals(reward.arm())) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "a comparison with no decisionId must name two different arms, as arm and against");
    }
    Names.check("against", against);
    return against;
  }

  private void discover(String arm, String source) {
    if (ledger.discover(arm, source)) {
      Problem grown = ledger.declare(true);
      // A monitor's learner is idle, and takes up the problem if the goal changes.
      if (!ledger.watch.monitors()) {
        learner.redefine(grown);
      }
    }
  }
}
