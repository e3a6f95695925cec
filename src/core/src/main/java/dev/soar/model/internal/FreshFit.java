package dev.soar.model.internal;

/** A fit of all the evidence as it is now, for a status. Making one changes no later decision. */
public final class FreshFit {
  private final ModelFit fit;
  private final FittedModel model;

  FreshFit(Problem problem, Evidence evidence) {
    fit = new ModelFit(problem, evidence);
    model = fit.model(0);
  }

  public FittedModel model() {
    return model;
  }

  /** The variance of one of the source's readings, or NaN while that is unknown. */
  public double variance(int source) {
    return fit.variance(source);
  }

  /** Whether the sources differ by more than their noise explains. */
  public boolean sourcesDisagree() {
    return fit.sourcesDisagree();
  }
}
