package dev.soar.model.internal;

/** The beliefs to allocate by: those from closed windows, with the {@link OpenWindows} added. */
record WindowedBeliefs(Beliefs closed, OpenWindows windows, OpenWindows.Summary summary)
    implements Beliefs {
  @Override
  public Problem problem() {
    return closed.problem();
  }

  @Override
  public Query query() {
    return closed.query();
  }

  @Override
  public Belief of(int arm) {
    return windows.belief(arm, closed, summary);
  }

  /** Only the part of them that the belief does not count yet. */
  @Override
  public double openDecisions(int arm) {
    return Math.max(0, windows.open(arm) + closed.of(arm).count() - of(arm).count());
  }

  @Override
  public int unansweredInARow(int arm) {
    return closed.unansweredInARow(arm);
  }

  @Override
  public boolean isResting(int arm) {
    return closed.isResting(arm);
  }

  @Override
  public int leader() {
    return summary.variance() > 0 ? summary.leader() : closed.leader();
  }

  @Override
  public long rounds() {
    return closed.rounds();
  }

  @Override
  public PooledFit pooled() {
    PooledFit settled = closed.pooled();
    if (summary.variance() == 0) {
      return settled;
    }
    boolean mostlyClosed = settled.varied() && settled.count() > summary.exposure();
    return new PooledFit(
        settled.count() + summary.exposure(),
        true,
        mostlyClosed ? settled.tailFactor() : summary.perReward(),
        summary.variance(),
        mostlyClosed ? settled.quietestVariance() : summary.variance(),
        settled.interactionShare(),
        mostlyClosed ? settled.leastVariance() : 0,
        mostlyClosed ? settled.largestSquaredResidual() : summary.perReward());
  }

  @Override
  public boolean hasUntriedSource() {
    return closed.hasUntriedSource();
  }

  @Override
  public int anchor() {
    return closed.anchor();
  }

  @Override
  public boolean isExact() {
    return closed.isExact();
  }

  @Override
  public boolean isBeaten(int arm) {
    return closed.leader() == leader() && closed.isBeaten(arm);
  }

  @Override
  public Responses responses() {
    return closed.responses();
  }
}
