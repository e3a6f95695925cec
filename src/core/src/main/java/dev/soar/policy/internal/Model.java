package dev.soar.policy.internal;

import static dev.soar.policy.internal.PortableMath.square;

/**
 * What a refit learned about the sources and the arms as a whole. With it, each arm's {@link
 * Belief} follows from that arm's own evidence. {@link ModelFit} fills it in, and then it is fixed.
 *
 * <p>reward = the arm's mean + the source's offset + its fixed taste for that arm + fresh noise. An
 * arm's value is its mean plus the average taste of the panel: the sources that are in use.
 */
final class Model {
  /** An arm's own scatter must outweigh this many readings to count as more noise than usual. */
  private static final double ARM_NOISE_PRIOR = 6;

  private static final int OFFSET = 0;
  private static final int OFFSET_VARIANCE = 1;
  private static final int NOISE = 2;
  private static final int TASTE = 3;
  private static final int OWN_NOISE = 4;
  private static final int PANEL_SHARE = 5;
  private static final int USUAL_SHARE = 6;
  private static final int PRECISION = 7;
  private static final int FIELDS = 8;

  /** The readings that were believed and remembered. */
  double count;

  /** The arm with the best mean, or -1. */
  int leader = -1;

  double leaderMean;

  /** The variance of one reading from a typical source. */
  double typicalVariance = 1;

  /** How many readings teach as much about a variance as one Gaussian reading would. */
  double tails = 1;

  /** The centre and the precision of the prior on an arm's mean. */
  double armCentre;

  double armPrecision;

  /** The variance that tastes and offsets give to an arm before any source has read it. */
  double unreadVariance;

  /** The least variance of a belief, which keeps rounding errors from deciding. */
  double leastVariance;

  /** Whether any two readings differ, without which the variances have no scale. */
  boolean varied;

  /** The variance of one reading from the best source in use. */
  double quietestVariance;

  /** The part of a typical reading's variance that is taste. */
  double tasteShare;

  /** The greatest squared distance of a reading from its mean so far, in noise variances. */
  double largestSurprise;

  private final double[] sources;

  Model(int sourceSlots) {
    sources = new double[FIELDS * sourceSlots];
  }

  int sourceSlots() {
    return sources.length / FIELDS;
  }

  double offset(int source) {
    return sources[FIELDS * source + OFFSET];
  }

  double offsetVariance(int source) {
    return sources[FIELDS * source + OFFSET_VARIANCE];
  }

  /** The variance of the source's fresh noise, taken on the high side while it is a guess. */
  double noise(int source) {
    return sources[FIELDS * source + NOISE];
  }

  /** One over the noise, kept because a round would otherwise divide for each source. */
  double precision(int source) {
    return sources[FIELDS * source + PRECISION];
  }

  /** The variance of the source's tastes. */
  double taste(int source) {
    return sources[FIELDS * source + TASTE];
  }

  /** The noise variance by the source's own readings, with little help from the others'. */
  double ownNoise(int source) {
    return sources[FIELDS * source + OWN_NOISE];
  }

  /** The source's weight in an arm's value: equal for those in use, and 0 for the rest. */
  double panelShare(int source) {
    return sources[FIELDS * source + PANEL_SHARE];
  }

  /** The source's weight in the estimate of the most-read arm. */
  double usualShare(int source) {
    return sources[FIELDS * source + USUAL_SHARE];
  }

  void setOffset(int source, double offset, double variance) {
    sources[FIELDS * source + OFFSET] = offset;
    sources[FIELDS * source + OFFSET_VARIANCE] = variance;
  }

  void setNoise(int source, double noise, double ownNoise, double taste, double panelShare) {
    sources[FIELDS * source + NOISE] = noise;
    sources[FIELDS * source + PRECISION] = 1 / noise;
    sources[FIELDS * source + OWN_NOISE] = ownNoise;
    sources[FIELDS * source + TASTE] = taste;
    sources[FIELDS * source + PANEL_SHARE] = panelShare;
    unreadVariance += square(panelShare) * taste;
  }

  /**
   * Takes the most-read arm's mix of sources as the usual one. An offset cancels out between arms
   * with the same mix, so only a departure from it adds to an arm's variance.
   */
  void setUsualMix(ArmEvidence arm) {
    double precision = armPrecision;
    double settled = 0;
    for (int cell = 0; cell < arm.cells(); cell++) {
      int source = arm.source(cell);
      precision += weight(source, arm.count(cell));
      settled += panelShare(source) * taste(source) * weight(source, arm.count(cell));
    }
    for (int cell = 0; cell < arm.cells(); cell++) {
      int source = arm.source(cell);
      double share = share(source, arm.count(cell), (1 - settled) / precision);
      sources[FIELDS * source + USUAL_SHARE] = share;
      unreadVariance += square(share) * offsetVariance(source);
    }
  }

  /** The belief to decide by: with several arms, it leans toward what the others are worth. */
  Belief belief(ArmEvidence arm) {
    return posterior(arm, armPrecision);
  }

  /** The belief to report and to stop by, which rests on the arm's own readings alone. */
  Belief plainBelief(ArmEvidence arm) {
    return posterior(arm, 0);
  }

  /**
   * The posterior of an arm's value. A cell weighs w = 1 / (taste + noise / n), and taste times w
   * of its residual is taken for taste. Once the whole panel has spoken, taste is no longer
   * uncertainty, and the estimate is the panel's plain mean.
   */
  private Belief posterior(ArmEvidence arm, double priorPrecision) {
    double count = 0;
    double precision = priorPrecision;
    double weighted = priorPrecision * (armCentre - leaderMean);
    double pending = 0;
    double settled = 0;
    double tastes = 0;
    double rest = unreadVariance;
    double scatter = 0;
    double degrees = 0;
    for (int cell = 0; cell < arm.cells(); cell++) {
      int source = arm.source(cell);
      double readings = arm.count(cell);
      double weight = weight(source, readings);
      double residual = arm.mean(cell) - leaderMean - offset(source);
      double tasteShare = panelShare(source) * taste(source) * weight;
      count += readings;
      precision += weight;
      weighted += weight * residual;
      settled += tasteShare;
      tastes += tasteShare * residual;
      rest -= tasteShare * panelShare(source) * taste(source);
      if (arm.open(cell) > 0) {
        pending += weight(source, readings + arm.open(cell)) - weight;
      }
      if (readings > 1) {
        scatter += arm.squares(cell) * precision(source);
        degrees += readings - 1;
      }
    }
    if (count == 0) {
      return new Belief(0, leaderMean, typicalVariance, typicalVariance / Math.max(1, arm.open));
    }
    double perWeight = (1 - settled) / precision;
    for (int cell = 0; cell < arm.cells(); cell++) {
      int source = arm.source(cell);
      double share = share(source, arm.count(cell), perWeight);
      rest += share * (share - 2 * usualShare(source)) * offsetVariance(source);
    }
    double prior = ARM_NOISE_PRIOR * tails;
    double armNoise = scatter > degrees ? (scatter + prior) / (degrees + prior) : 1;
    double variance =
        Math.max(leastVariance / count, armNoise * (1 - settled) * perWeight + Math.max(0, rest));
    return new Belief(
        count,
        leaderMean + weighted * perWeight + tastes,
        variance,
        pending == 0 ? variance : variance * (precision / (precision + pending)));
  }

  /** The precision of a cell's mean as a measure of its arm's mean. */
  double weight(int source, double readings) {
    return taste(source) == 0
        ? readings * precision(source)
        : readings / (taste(source) * readings + noise(source));
  }

  private double share(int source, double readings, double perWeight) {
    return weight(source, readings) * (perWeight + panelShare(source) * taste(source));
  }

  void write(ByteWriter out) {
    out.writeInt(sourceSlots());
    out.writeInt(leader);
    out.writeDouble(count);
    out.writeDouble(leaderMean);
    out.writeDouble(typicalVariance);
    out.writeDouble(tails);
    out.writeDouble(armCentre);
    out.writeDouble(armPrecision);
    out.writeDouble(unreadVariance);
    out.writeDouble(leastVariance);
    out.writeBoolean(varied);
    out.writeDouble(quietestVariance);
    out.writeDouble(tasteShare);
    out.writeDouble(largestSurprise);
    for (double value : sources) {
      out.writeDouble(value);
    }
  }

  static Model read(ByteReader in) {
    Model model = new Model(in.readInt());
    model.leader = in.readInt();
    model.count = in.readDouble();
    model.leaderMean = in.readDouble();
    model.typicalVariance = in.readDouble();
    model.tails = in.readDouble();
    model.armCentre = in.readDouble();
    model.armPrecision = in.readDouble();
    model.unreadVariance = in.readDouble();
    model.leastVariance = in.readDouble();
    model.varied = in.readBoolean();
    model.quietestVariance = in.readDouble();
    model.tasteShare = in.readDouble();
    model.largestSurprise = in.readDouble();
    for (int index = 0; index < model.sources.length; index++) {
      model.sources[index] = in.readDouble();
    }
    return model;
  }
}
