package dev.soar.model.internal;

/** The beliefs of an {@link AdditiveModel}, worked out for each arm when it is asked for. */
record CellBeliefs(AdditiveModel model, Query query, FittedModel fit) implements Beliefs {
  @Override
  public Problem problem() {
    return model.problem();
  }

  @Override
  public int anchor() {
    return model.likeTimes().anchor();
  }

  @Override
  public boolean isExact() {
    return model.isExact();
  }

  @Override
  public boolean isBeaten(int arm) {
    return fit.leader() >= 0
        && arm != fit.leader()
        && new StoppingRule(model).beatsAtLikeTimes(fit.leader(), arm);
  }

  @Override
  public Responses responses() {
    return model.responses();
  }

  @Override
  public Belief of(int arm) {
    return fit.belief(model.cells(arm));
  }

  @Override
  public double openDecisions(int arm) {
    return model.evidence().arm(arm).open();
  }

  @Override
  public int unansweredInARow(int arm) {
    return model.evidence().arm(arm).unansweredInARow();
  }

  @Override
  public boolean isResting(int arm) {
    return model.evidence().arm(arm).isResting(model.refits());
  }

  @Override
  public int leader() {
    return fit.leader();
  }

  @Override
  public long rounds() {
    return model.evidence().rounds();
  }

  @Override
  public PooledFit pooled() {
    return fit.pooled();
  }

  @Override
  public boolean hasUntriedSource() {
    Slots sources = query.sources();
    for (int position = 0; position < sources.size(); position++) {
      SourceEvidence source = model.evidence().source(sources.at(position));
      if (source.asked() < SourceEvidence.TRIED_AFTER && !source.isSuspended()) {
        return sources.size() > 1;
      }
    }
    return false;
  }
}
