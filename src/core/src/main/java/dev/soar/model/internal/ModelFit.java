package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Fits a {@link FittedModel} to the cells' counts, means and sums of squares, and to nothing else:
 * the order in which readings came, and whether they came as summaries, makes no difference.
 *
 * <p>Everything is learned from residuals, where a cell is compared with what the <em>other</em>
 * sources say of its arm. Their mean is the source's offset. Their scatter is noise, unless it
 * clearly exceeds the scatter within cells; then the excess is interaction.
 */
final class ModelFit {
  /**
   * The readings' worth of overall variance in the pooled noise, which is all there is at first.
   */
  private static final double POOL_PRIOR_WEIGHT = 0.7;

  /**
   * The variance of offsets before any evidence, as a share of the noise, and that guess's worth.
   */
  private static final double OFFSET_PRIOR = 0.1;

  private static final double OFFSET_PRIOR_WEIGHT = 1;

  /**
   * The standard errors that show interaction. Fewer would send queries to loud sources in vain.
   */
  static final double INTERACTION_EVIDENCE = 3.5;

  /** The cells' worth by which a source's interaction is pulled toward the panel's. */
  private static final double INTERACTION_PRIOR_WEIGHT = 8;

  /** The variance of interaction before any evidence, as a share of the overall variance. */
  private static final double INTERACTION_PRIOR = 0.3;

  /** The most readings' worth that one source has in the pooled noise, so that none dictates it. */
  private static final double MAX_POOL_WEIGHT = 30;

  /**
   * The share of {@link #POOL_PRIOR_WEIGHT} that remains where sources repeat themselves exactly.
   */
  private static final double NOISELESS_SHARE = 0.01;

  /**
   * One outlier is no interaction, so a squared residual counts up to this times (1 + its
   * readings).
   */
  private static final double RESIDUAL_CAP = 4;

  /** Sources disagree where chi-squared is this many standard deviations high, plus a margin. */
  private static final double DISAGREEMENT_DEVIATIONS = 5;

  static final double DISAGREEMENT_MARGIN = 4;

  /** Stands in for an infinite variance, in typical variances, while every source is suspended. */
  private static final double EMPTY_PANEL_VARIANCE = 1e9;

  /** The differences that are left to rounding, as shares of the readings' spread and mean. */
  private static final double SPREAD_RESOLUTION = 1e-9;

  private static final double LEVEL_RESOLUTION = 1e-14;

  private static final int INTERACTION_PASSES = 3;
  private static final int SPREAD_PASSES = 3;

  private static final double LEAST_NOISE = 1e-20;

  private final Problem problem;
  private final Evidence evidence;
  private final CellTable cells;
  private final IntFunction<Cells> arms;
  private final BitSet muted;
  private final double tailFactor;
  private final double[] noise;
  private final double[] interaction;
  private final double[] offset;
  private final double[] offsetVariance;

  /** For each cell: its weight, its residual, and the precision of that residual. */
  private final double[] weight;

  private final double[] residual;
  private final double[] precision;

  /** For each arm, the sum of its cells' weights, and of their weighted means less offsets. */
  private final double[] armWeight;

  private final double[] armSum;
  private double pooledNoise;
  private double offsetSpread;
  private boolean hasInteractions;
  private NoisePrior prior;

  ModelFit(
      Problem problem, Evidence evidence, IntFunction<Cells> arms, CellTable cells, BitSet muted) {
    this.arms = arms;
    this.muted = muted;
    this.problem = problem;
    this.evidence = evidence;
    this.cells = cells;
    tailFactor = cells.tailFactor();
    noise = new double[cells.sources()];
    interaction = new double[noise.length];
    offset = new double[noise.length];
    offsetVariance = new double[noise.length];
    weight = new double[cells.size()];
    residual = new double[weight.length];
    precision = new double[weight.length];
    armWeight = new double[evidence.armSlots()];
    armSum = new double[armWeight.length];
    prior = learnNoise(cells.squares(), cells.degrees());
    offsetSpread = pooledNoise;
    Arrays.setAll(interaction, cells::rounding);
    if (noise.length > 1) {
      compareSources();
    }
  }

  /** Completes the fit. Call it once. */
  FittedModel model(double largestSquaredResidual) {
    double scale = square(cells.unit());
    long panel = problem.sources().stream().filter(this::inPanel).count();
    List<SourceFit> sources = new ArrayList<>(noise.length);
    double meanInteraction = 0;
    double quietest = Double.POSITIVE_INFINITY;
    for (int source = 0; source < noise.length; source++) {
      double share = inPanel(source) ? 1.0 / panel : 0;
      noise[source] = prior.variance(source, true);
      meanInteraction += share * interaction[source];
      quietest =
          share > 0 || (hasReference() && !muted.get(source))
              ? Math.min(quietest, noise[source] + interaction[source])
              : quietest;
      sources.add(
          new SourceFit(
              cells.unit() * offset[source],
              scale * offsetVariance[source],
              scale * noise[source],
              muted.get(source) ? 0 : scale * interaction[source],
              scale * prior.own(source),
              share,
              0,
              muted.get(source) ? 0 : 1 / (scale * noise[source])));
    }
    double typical = pooledNoise + meanInteraction;
    PooledFit pooled =
        new PooledFit(
            cells.readings(),
            cells.varied(),
            tailFactor,
            scale * typical,
            scale * Math.min(quietest, EMPTY_PANEL_VARIANCE * typical),
            meanInteraction / typical,
            square(SPREAD_RESOLUTION * cells.unit()) + square(LEVEL_RESOLUTION * cells.centre()),
            largestSquaredResidual);
    weighCells();
    ArmFit last = new ArmFit(problem, arms, cells);
    return last.complete(pooled, sources, last.prior(armWeight, armSum));
  }

  /** The variance of one reading about its arm's value and its source's offset; NaN if unknown. */
  double variance(int source) {
    if (cells.cellsOf(source) == 0 || cells.readings() < 2) {
      return Double.NaN;
    }
    return cells.varied()
        ? square(cells.unit()) * (prior.variance(source, false) + interaction[source])
        : 0;
  }

  /** The same by its own readings alone. */
  double ownVariance(int source) {
    return square(cells.unit()) * prior.own(source);
  }

  /** Each source's noise by its own readings, in the table's unit. */
  double[] ownNoises() {
    return IntStream.range(0, noise.length).mapToDouble(prior::own).toArray();
  }

  double interaction(int source) {
    return interaction[source];
  }

  double[] offsets() {
    return offset.clone();
  }

  boolean hasInteractions() {
    return hasInteractions;
  }

  /** Whether interactions or offsets stand out from the noise, at odds of about 1,000 to 1. */
  boolean sourcesDisagree() {
    double statistic = 0;
    int compared = 0;
    for (int source : problem.sources()) {
      double shrinkage = 1 - offsetVariance[source] / offsetSpread;
      if (cells.cellsOf(source) > 0 && shrinkage > 1e-6) {
        statistic += square(offset[source]) / (offsetVariance[source] * shrinkage);
        compared++;
      }
    }
    return cells.varied()
        && (hasInteractions
            || statistic
                > compared
                    + DISAGREEMENT_DEVIATIONS * Math.sqrt(2.0 * compared)
                    + DISAGREEMENT_MARGIN);
  }

  private boolean hasReference() {
    return problem.reference() >= 0 && cells.cellsOf(problem.reference()) > 0;
  }

  private boolean inPanel(int source) {
    if (hasReference()) {
      return source == problem.reference();
    }
    return problem.sources().positionOf(source) >= 0
        && !evidence.source(source).isSuspended()
        && !muted.get(source)
        && cells.rounding(source) == 0;
  }

  private void compareSources() {
    learnOffsets();
    learnOffsets();
    double evidenceOfInteraction = evidenceOfInteraction();
    double departure =
        hasReference() ? Departure.seen(cells, problem.reference(), residual, precision) : 0;
    if (evidenceOfInteraction > INTERACTION_EVIDENCE || cells.noiseless()) {
      hasInteractions = evidenceOfInteraction > 2 * INTERACTION_EVIDENCE;
      initialiseInteraction();
      for (int pass = 0; pass < INTERACTION_PASSES; pass++) {
        learnOffsets();
        learnInteraction(pass > 0);
      }
    } else {
      learnNoiseFromResiduals();
    }
    if (hasReference()) {
      hasInteractions |= departure > 0;
      interaction[problem.reference()] =
          Math.max(
              interaction[problem.reference()],
              Math.max(departure, Departure.unseen(cells, problem, pooledNoise)));
      learnOffsets();
    }
    learnOffsets();
  }

  private NoisePrior learnNoise(double[] squares, double[] degrees) {
    double allSquares = cells.noiseless() ? NOISELESS_SHARE * POOL_PRIOR_WEIGHT : POOL_PRIOR_WEIGHT;
    double allDegrees = POOL_PRIOR_WEIGHT;
    for (int source = 0; source < noise.length; source++) {
      double poolWeight =
          MAX_POOL_WEIGHT
              * cells.tailFactor(source)
              / (MAX_POOL_WEIGHT * cells.tailFactor(source) + degrees[source]);
      allSquares += poolWeight * squares[source];
      allDegrees += poolWeight * degrees[source];
    }
    pooledNoise = Math.max(LEAST_NOISE, allSquares / allDegrees);
    NoisePrior learned = new NoisePrior(squares, degrees, pooledNoise, cells::tailFactor);
    for (int source = 0; source < noise.length; source++) {
      noise[source] = learned.variance(source, false);
    }
    return learned;
  }

  private void weighCells() {
    Arrays.fill(armWeight, 0);
    Arrays.fill(armSum, 0);
    for (int source = 0; source < noise.length; source++) {
      for (int cell = cells.start(source); cell < cells.end(source); cell++) {
        weight[cell] =
            cells.count(cell) / (interaction[source] * cells.count(cell) + noise[source]);
        armWeight[cells.arm(cell)] += weight[cell];
        armSum[cells.arm(cell)] += weight[cell] * (cells.mean(cell) - offset[source]);
      }
    }
  }

  /** One sweep over the sources, each against the latest offsets of the others. */
  private void learnOffsets() {
    weighCells();
    double sum = 0;
    int read = 0;
    for (int source = 0; source < noise.length; source++) {
      learnOffset(source);
      if (cells.cellsOf(source) > 0 && problem.sources().positionOf(source) >= 0) {
        sum += offset[source];
        read++;
      }
    }
    double origin = hasReference() ? offset[problem.reference()] : sum / Math.max(1, read);
    double quietest = pooledNoise + interaction[0];
    for (int source = 0; source < noise.length; source++) {
      if (cells.cellsOf(source) > 0) {
        offset[source] -= origin;
        quietest = Math.min(quietest, noise[source] + interaction[source]);
      }
    }
    learnOffsetSpread(OFFSET_PRIOR * quietest, 1 - 1.0 / Math.max(2, read));
  }

  /** Iterates toward the variance of offsets that best explains the unshrunk ones. */
  private void learnOffsetSpread(double guess, double freedom) {
    double spread = offsetSpread;
    for (int pass = 0; pass < SPREAD_PASSES; pass++) {
      double explained = OFFSET_PRIOR_WEIGHT * guess;
      double sources = OFFSET_PRIOR_WEIGHT;
      for (int source = 0; source < noise.length; source++) {
        double information = Math.max(0, 1 / offsetVariance[source] - 1 / offsetSpread);
        double variance = 1 / (information + 1 / spread);
        if (information > 0) {
          explained += square(offset[source] * Math.min(1, variance / offsetVariance[source]));
          sources += information * variance * freedom;
        }
      }
      spread = explained / sources;
    }
    offsetSpread = spread;
  }

  private void learnOffset(int source) {
    double information = 1 / offsetSpread;
    double weighted = 0;
    for (int cell = cells.start(source); cell < cells.end(source); cell++) {
      int arm = cells.arm(cell);
      double others = armWeight[arm] - weight[cell];
      precision[cell] = 0;
      if (others > 1e-12 * armWeight[arm]) {
        double theirSum = armSum[arm] - weight[cell] * (cells.mean(cell) - offset[source]);
        residual[cell] = cells.mean(cell) - theirSum / others;
        precision[cell] = weight[cell] * (others / armWeight[arm]);
        information += precision[cell];
        weighted += precision[cell] * residual[cell];
      }
    }
    double step = weighted / information - offset[source];
    offset[source] += step;
    offsetVariance[source] = 1 / information;
    for (int cell = cells.start(source); cell < cells.end(source); cell++) {
      armSum[cells.arm(cell)] -= weight[cell] * step;
      residual[cell] -= offset[source];
    }
  }

  /** The part of a degree of freedom that a residual keeps once its source's offset is fitted. */
  private double freedom(int source, int cell) {
    return precision[cell] == 0 ? 0 : 1 - precision[cell] * offsetVariance[source];
  }

  private double squaredZScore(int cell) {
    return precision[cell] * square(residual[cell]);
  }

  /** By how many standard errors the residuals exceed the scatter within cells. */
  private double evidenceOfInteraction() {
    double score = 0;
    double information = 1e-9;
    double[] withinDegrees = cells.degrees();
    for (int source = 0; source < noise.length; source++) {
      double chiSquared = 0;
      double freedom = 0;
      for (int cell = cells.start(source); cell < cells.end(source); cell++) {
        double cap = RESIDUAL_CAP + RESIDUAL_CAP * precision[cell] * noise[source];
        chiSquared += Math.min(squaredZScore(cell), cap);
        freedom += freedom(source, cell);
      }
      double degrees = withinDegrees[source] / cells.tailFactor(source);
      if (freedom > 0 && degrees > 0) {
        double worth = 1 / (2 / degrees + 2 / freedom);
        score += worth * log((chiSquared + 0.5) / (freedom + 0.5));
        information += worth;
      }
    }
    return score / Math.sqrt(information);
  }

  private void initialiseInteraction() {
    double squares = 2 * INTERACTION_PRIOR;
    double compared = 1;
    for (int cell = 0; cell < residual.length; cell++) {
      if (precision[cell] > 0) {
        squares += square(residual[cell]);
        compared++;
      }
    }
    Arrays.fill(interaction, squares / (2 * compared));
    offsetSpread = Math.max(offsetSpread, interaction[0]);
  }

  /** One fixed-point step toward the restricted likelihood's maximum. */
  private void learnInteraction(boolean bySource) {
    double[] explained = new double[noise.length];
    double[] worth = new double[noise.length];
    double allExplained = cells.noiseless() ? INTERACTION_PRIOR : pooledNoise;
    double allWorth = 1;
    for (int source = 0; source < noise.length; source++) {
      for (int cell = cells.start(source); cell < cells.end(source); cell++) {
        double share = interaction[source] * precision[cell];
        explained[source] += share * interaction[source] * squaredZScore(cell);
        worth[source] += share * freedom(source, cell);
      }
      allExplained += explained[source];
      allWorth += worth[source];
    }
    double common = allExplained / allWorth;
    for (int source = 0; source < noise.length; source++) {
      double own =
          (explained[source] + INTERACTION_PRIOR_WEIGHT * common)
              / (worth[source] + INTERACTION_PRIOR_WEIGHT);
      interaction[source] = Math.max(cells.rounding(source), bySource ? own : common);
    }
  }

  /** Without interaction, a residual is one more look at its source's noise. */
  private void learnNoiseFromResiduals() {
    double[] squares = cells.squares();
    double[] degrees = cells.degrees();
    for (int source = 0; source < noise.length; source++) {
      for (int cell = cells.start(source); cell < cells.end(source); cell++) {
        double share = precision[cell] / weight[cell];
        squares[source] += share * noise[source] * squaredZScore(cell);
        degrees[source] += share * freedom(source, cell);
      }
    }
    prior = learnNoise(squares, degrees);
  }
}
