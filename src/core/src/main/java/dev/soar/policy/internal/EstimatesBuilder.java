package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Belief;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.FittedModel;
import dev.soar.model.internal.FreshFit;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.model.internal.StoppingRule;
import dev.soar.policy.internal.Estimates.SourceState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Builds {@link Estimates} from a fit of its own, so that they are fresh and change nothing. */
final class EstimatesBuilder {
  private final AdditiveModel live;
  private final Problem problem;
  private final Evidence evidence;
  private final Chooser chooser;
  private final FreshFit fit;
  private final FittedModel model;

  EstimatesBuilder(AdditiveModel live, Chooser chooser) {
    this.live = live;
    this.chooser = chooser;
    problem = live.problem();
    evidence = live.evidence();
    fit = live.freshFit();
    model = fit.model();
  }

  Estimates estimates() {
    List<Estimates.Source> sources = problem.sources().stream().map(this::source).toList();
    return new Estimates(model.leader(), arms(), sources, fit.sourcesDisagree());
  }

  private List<Estimates.Arm> arms() {
    Slots slots = problem.arms();
    Belief[] beliefs = new Belief[slots.size()];
    Arrays.setAll(beliefs, position -> model.belief(evidence.arm(slots.at(position))));
    double[] chances = ThompsonPolicy.chances(beliefs, problem);
    double[] weights =
        ThompsonPolicy.weights(
                live.beliefs(Query.of(problem, null, null)),
                problem.racing() ? ThompsonPolicy.chancesToDraw(beliefs, problem) : chances)
            .probabilities(problem.strategy().floor());
    List<Estimates.Arm> arms = new ArrayList<>(beliefs.length);
    for (int position = 0; position < beliefs.length; position++) {
      ArmEvidence seen = evidence.arm(slots.at(position));
      Belief belief = model.unshrunkBelief(seen);
      boolean bounded = belief.known() && model.pooled().count() >= 2;
      double margin = StoppingRule.margin(model, belief, problem.strategy().confidence());
      arms.add(
          new Estimates.Arm(
              slots.at(position),
              seen.readings(),
              belief.known() ? belief.mean() : null,
              bounded ? belief.mean() - margin : null,
              bounded ? belief.mean() + margin : null,
              chances[position],
              weights[position]));
    }
    return arms;
  }

  private Estimates.Source source(int slot) {
    SourceEvidence source = evidence.source(slot);
    SourceState state = SourceState.ACTIVE;
    String reason = null;
    if (chooser.pruned(slot)) {
      state = SourceState.PRUNED;
      reason = "preprocessing showed it to be noisier than another source";
    } else if (source.isSilent()) {
      state = SourceState.SILENT;
      reason = "its latest decisions all went unanswered";
    } else if (source.isQuarantined()) {
      state = SourceState.QUARANTINED;
      reason = "frozen: it keeps reading " + source.repeats().value();
    } else if (source.setAside() > 0) {
      reason = "readings set aside as far outside all the others: " + source.setAside();
    }
    double variance = fit.variance(slot);
    boolean measured = !Double.isNaN(variance);
    return new Estimates.Source(
        slot,
        source.readings(),
        source.asked(),
        source.unanswered(),
        measured ? variance : null,
        measured ? model.source(slot).offset() : null,
        state,
        reason);
  }
}
