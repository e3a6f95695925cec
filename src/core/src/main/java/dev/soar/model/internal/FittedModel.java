package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.stream.Stream;

/**
 * The result of a refit. With it, each arm's {@link Belief} follows from that arm's own evidence,
 * by the formulas in {@link AdditiveModel}.
 *
 * @param sources by slot
 * @param leader the arm with the best mean, or -1
 * @param leaderMean its mean. Sums are taken about it, so that a large common level loses no digits
 * @param unreadVariance what interactions and offsets add to an arm before any source has read it
 */
public record FittedModel(
    PooledFit pooled,
    List<SourceFit> sources,
    ArmPrior armPrior,
    int leader,
    double leaderMean,
    double unreadVariance) {
  /** An arm's own scatter must outweigh this many readings to count as more noise than usual. */
  private static final double ARM_NOISE_PRIOR_WEIGHT = 6;

  /** A normal prior on each arm's mean. */
  record ArmPrior(double mean, double precision) {
    static final ArmPrior FLAT = new ArmPrior(0, 0);
  }

  public FittedModel {
    sources = List.copyOf(sources);
  }

  public SourceFit source(int slot) {
    return sources.get(slot);
  }

  /** The belief to decide by: with many arms, it is shrunk toward what the others are worth. */
  public Belief belief(Cells arm) {
    return posterior(arm, armPrior.precision);
  }

  /** The belief to report and to stop by, which rests on the arm's own readings alone. */
  public Belief unshrunkBelief(Cells arm) {
    return posterior(arm, 0);
  }

  private Belief posterior(Cells arm, double priorPrecision) {
    double count = 0;
    double precision = priorPrecision;
    double weighted = priorPrecision * (armPrior.mean - leaderMean);
    double pendingPrecision = 0;
    double interactionShares = 0;
    double interactions = 0;
    double panelVariance = unreadVariance;
    double scatter = 0;
    double degrees = 0;
    for (int cell = 0; cell < arm.cells(); cell++) {
      SourceFit source = source(arm.source(cell));
      double readings = source.precision() > 0 ? arm.count(cell) : 0;
      double weight = source.weight(readings);
      double residual = arm.mean(cell) - leaderMean - source.offset();
      double interactionShare = source.interactionShare(weight);
      count += readings;
      precision += weight;
      weighted += weight * residual;
      interactionShares += interactionShare;
      interactions += interactionShare * residual;
      panelVariance -= interactionShare * source.panelShare() * source.interaction();
      if (arm.open(cell) > 0) {
        pendingPrecision += source.weight(readings + arm.open(cell)) - weight;
      }
      if (readings > 1) {
        scatter += arm.squares(cell) * source.precision();
        degrees += readings - 1;
      }
    }
    if (count == 0) {
      double typical = pooled.typicalVariance();
      return new Belief(0, leaderMean, typical, typical / Math.max(1, arm.open()));
    }
    double perWeight = (1 - interactionShares) / precision;
    for (int cell = 0; cell < arm.cells(); cell++) {
      SourceFit source = source(arm.source(cell));
      double share = source.share(arm.count(cell), perWeight);
      panelVariance += share * (share - 2 * source.usualShare()) * source.offsetVariance();
    }
    double prior = ARM_NOISE_PRIOR_WEIGHT * pooled.tailFactor();
    double dispersion = scatter > degrees ? (scatter + prior) / (degrees + prior) : 1;
    double variance =
        Math.max(
            pooled.leastVariance() / count,
            dispersion * (1 - interactionShares) * perWeight + Math.max(0, panelVariance));
    return new Belief(
        count,
        leaderMean + weighted * perWeight + interactions,
        variance,
        pendingPrecision == 0 ? variance : variance * (precision / (precision + pendingPrecision)));
  }

  /**
   * Writes the model's row.
   *
   * <pre>
   * sources int, leader int,
   * doubles: count, leaderMean, typicalVariance, tailFactor, the prior's mean and precision,
   *          unreadVariance, leastVariance
   * varied boolean,
   * doubles: quietestVariance, interactionShare, largestSquaredResidual
   * a SourceFit for each source
   * </pre>
   */
  void write(ByteWriter out) {
    out.writeInt(sources.size());
    out.writeInt(leader);
    out.writeDouble(pooled.count());
    out.writeDouble(leaderMean);
    out.writeDouble(pooled.typicalVariance());
    out.writeDouble(pooled.tailFactor());
    out.writeDouble(armPrior.mean);
    out.writeDouble(armPrior.precision);
    out.writeDouble(unreadVariance);
    out.writeDouble(pooled.leastVariance());
    out.writeBoolean(pooled.varied());
    out.writeDouble(pooled.quietestVariance());
    out.writeDouble(pooled.interactionShare());
    out.writeDouble(pooled.largestSquaredResidual());
    sources.forEach(source -> source.write(out));
  }

  static FittedModel read(ByteReader in) {
    int sourceCount = in.readSize();
    int leader = in.readInt();
    double count = in.readDouble();
    double leaderMean = in.readDouble();
    double typicalVariance = in.readDouble();
    double tailFactor = in.readDouble();
    ArmPrior prior = new ArmPrior(in.readDouble(), in.readDouble());
    double unreadVariance = in.readDouble();
    double leastVariance = in.readDouble();
    boolean varied = in.readBoolean();
    double quietestVariance = in.readDouble();
    double interactionShare = in.readDouble();
    PooledFit pooled =
        new PooledFit(
            count,
            varied,
            tailFactor,
            typicalVariance,
            quietestVariance,
            interactionShare,
            leastVariance,
            in.readDouble());
    List<SourceFit> sources = Stream.generate(() -> SourceFit.read(in)).limit(sourceCount).toList();
    return new FittedModel(pooled, sources, prior, leader, leaderMean, unreadVariance);
  }
}
