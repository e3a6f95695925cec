package dev.soar.policy.internal;

import dev.soar.policy.internal.Estimates.SourceState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Builds {@link Estimates} from a fit of its own, so that they are fresh and change nothing. */
final class Summary {
  private final Knowledge knowledge;
  private final Policy policy;
  private final ModelFit fit;
  private final Model model;

  Summary(Knowledge knowledge, Policy policy) {
    this.knowledge = knowledge;
    this.policy = policy;
    fit = new ModelFit(knowledge.roster, knowledge.evidence);
    model = fit.model();
  }

  Estimates estimates() {
    List<Estimates.Source> sources = new ArrayList<>(knowledge.roster.sources.length);
    for (int source : knowledge.roster.sources) {
      sources.add(source(source));
    }
    return new Estimates(model.leader, arms(), sources, fit.sourcesDisagree());
  }

  private List<Estimates.Arm> arms() {
    Roster roster = knowledge.roster;
    Belief[] beliefs = new Belief[roster.arms.length];
    Arrays.setAll(beliefs, index -> model.belief(knowledge.evidence.arm(roster.arms[index])));
    double[] chances = Allocation.chances(beliefs, roster);
    double[] weights =
        Allocation.weights(
            knowledge,
            roster.arms,
            roster.racing ? Allocation.chancesToDraw(beliefs, roster) : chances);
    List<Estimates.Arm> arms = new ArrayList<>(beliefs.length);
    for (int index = 0; index < beliefs.length; index++) {
      Belief belief = model.plainBelief(knowledge.evidence.arm(roster.arms[index]));
      boolean bounded = belief.known() && model.count >= 2;
      double margin = StoppingRule.margin(model, belief, roster.strategy.confidence());
      arms.add(
          new Estimates.Arm(
              roster.arms[index],
              knowledge.evidence.arm(roster.arms[index]).readings,
              belief.known() ? belief.mean() : null,
              bounded ? belief.mean() - margin : null,
              bounded ? belief.mean() + margin : null,
              chances[index],
              weights[index]));
    }
    return arms;
  }

  private Estimates.Source source(int slot) {
    SourceEvidence source = knowledge.evidence.source(slot);
    SourceState state = SourceState.ACTIVE;
    String reason = null;
    if (policy.pruned(slot)) {
      state = SourceState.PRUNED;
      reason = "preprocessing showed it to be noisier than another source";
    } else if (source.silent()) {
      state = SourceState.SILENT;
      reason = "its latest decisions all went unanswered";
    } else if (source.quarantined) {
      state = SourceState.QUARANTINED;
      reason = "frozen: it keeps reading " + source.repeats.value;
    } else if (source.setAside > 0) {
      reason = "readings set aside as far outside all the others: " + source.setAside;
    }
    double variance = fit.variance(slot);
    boolean measured = !Double.isNaN(variance);
    return new Estimates.Source(
        slot,
        source.readings,
        source.asked,
        source.unanswered,
        measured ? variance : null,
        measured ? model.offset(slot) : null,
        state,
        reason);
  }
}
