package dev.soar.model.internal;

/** The beliefs of an {@link AdditiveModel}, worked out for each arm when it is asked for. */
record CellBeliefs(Problem problem, Query query, Evidence evidence, FittedModel fit, int refits)
    implements Beliefs {
  @Override
  public Belief of(int arm) {
    return fit.belief(evidence.arm(arm));
  }

  @Override
  public int openDecisions(int arm) {
    return evidence.arm(arm).open();
  }

  @Override
  public int unansweredInARow(int arm) {
    return evidence.arm(arm).unansweredInARow();
  }

  @Override
  public boolean isResting(int arm) {
    return evidence.arm(arm).isResting(refits);
  }

  @Override
  public int leader() {
    return fit.leader();
  }

  @Override
  public long rounds() {
    return evidence.rounds();
  }

  @Override
  public PooledFit pooled() {
    return fit.pooled();
  }

  @Override
  public boolean hasUntriedSource() {
    Slots sources = query.sources();
    for (int position = 0; position < sources.size(); position++) {
      SourceEvidence source = evidence.source(sources.at(position));
      if (source.asked() < SourceEvidence.TRIED_AFTER && !source.isSuspended()) {
        return sources.size() > 1;
      }
    }
    return false;
  }
}
