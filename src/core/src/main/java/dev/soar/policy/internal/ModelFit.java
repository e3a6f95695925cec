package dev.soar.policy.internal;

import static dev.soar.policy.internal.PortableMath.log;
import static dev.soar.policy.internal.PortableMath.square;

import java.util.Arrays;

/**
 * Fits a {@link Model} to the cells' counts, means and sums of squares, and to nothing else: the
 * order in which readings came, and whether they came as summaries, makes no difference.
 *
 * <p>Everything is learned from residuals, where a cell is compared with what the <em>other</em>
 * sources say of its arm. Their mean is the source's offset. Their scatter is noise, unless it
 * clearly exceeds the scatter within cells; then the excess is taste.
 */
final class ModelFit {
  /**
   * The readings' worth of overall variance in the pooled noise, which is all there is at first.
   */
  private static final double POOL_SEED = 0.7;

  /**
   * The variance of offsets before any evidence, as a share of the noise, and that guess's worth.
   */
  private static final double OFFSET_GUESS = 0.1;

  private static final double OFFSET_GUESS_WEIGHT = 1;

  /** The standard errors that show taste. Fewer would send queries to loud sources in vain. */
  private static final double TASTE_EVIDENCE = 3.5;

  /** The cells' worth by which a source's taste is pulled toward the panel's. */
  private static final double TASTE_PRIOR = 8;

  /** The variance of taste before any evidence, as a share of the overall variance. */
  private static final double TASTE_SEED = 0.3;

  /** The most readings' worth that one source has in the pooled noise, so that none dictates it. */
  private static final double POOL_SAY = 30;

  private static final int SPREAD_PASSES = 3;

  private static final double LEAST_NOISE = 1e-20;

  private final Roster roster;
  private final Evidence evidence;
  private final CellTable cells;
  private final double tails;
  private final double[] noise;
  private final double[] taste;
  private final double[] offset;
  private final double[] offsetVariance;

  /** For each cell: its weight, its residual, and the precision of that residual. */
  private final double[] weight;

  private final double[] residual;
  private final double[] precision;

  /** For each arm, the sum of its cells' weights, and of their weighted means less offsets. */
  private final double[] armWeight;

  private final double[] armSum;
  private double pool;
  private double offsetSpread;
  private boolean tastesDiffer;
  private NoisePrior prior;

  ModelFit(Roster roster, Evidence evidence) {
    this.roster = roster;
    this.evidence = evidence;
    cells = new CellTable(evidence);
    tails = cells.tails;
    noise = new double[cells.sources()];
    taste = new double[noise.length];
    offset = new double[noise.length];
    offsetVariance = new double[noise.length];
    weight = new double[cells.arm.length];
    residual = new double[weight.length];
    precision = new double[weight.length];
    armWeight = new double[evidence.armSlots()];
    armSum = new double[armWeight.length];
    prior = learnNoise(cells.squares, cells.degrees);
    offsetSpread = pool;
    if (noise.length > 1) {
      compareSources();
    }
  }

  Model model() {
    Model model = new Model(noise.length);
    double scale = square(cells.unit);
    int panel = 0;
    for (int source : roster.sources) {
      panel += inPanel(source) ? 1 : 0;
    }
    double meanTaste = 0;
    double quietest = Double.POSITIVE_INFINITY;
    for (int source = 0; source < noise.length; source++) {
      double share = inPanel(source) ? 1.0 / panel : 0;
      noise[source] = prior.variance(source, true);
      meanTaste += share * taste[source];
      quietest = share > 0 ? Math.min(quietest, noise[source] + taste[source]) : quietest;
      model.setNoise(
          source, scale * noise[source], scale * prior.own(source), scale * taste[source], share);
      model.setOffset(source, cells.unit * offset[source], scale * offsetVariance[source]);
    }
    model.count = cells.readings;
    model.tails = tails;
    model.quietestVariance = scale * Math.min(quietest, 1e9 * (pool + meanTaste));
    model.tasteShare = meanTaste / (pool + meanTaste);
    model.varied = cells.varied;
    model.typicalVariance = scale * (pool + meanTaste);
    model.leastVariance = square(1e-9 * cells.unit) + square(1e-14 * cells.centre);
    model.leaderMean = cells.centre;
    weighCells();
    new ArmFit(roster, evidence, cells, armWeight, armSum).complete(model);
    return model;
  }

  /** The variance of one reading about its arm's value and its source's offset; NaN if unknown. */
  double variance(int source) {
    if (cells.cellsOf(source) == 0 || cells.readings < 2) {
      return Double.NaN;
    }
    return cells.varied ? square(cells.unit) * (prior.variance(source, false) + taste[source]) : 0;
  }

  /** Whether tastes or offsets stand out from the noise, at odds of about 1,000 to 1. */
  boolean sourcesDisagree() {
    double statistic = 0;
    int compared = 0;
    for (int source : roster.sources) {
      double shrinkage = 1 - offsetVariance[source] / offsetSpread;
      if (cells.cellsOf(source) > 0 && shrinkage > 1e-6) {
        statistic += square(offset[source]) / (offsetVariance[source] * shrinkage);
        compared++;
      }
    }
    return cells.varied
        && (tastesDiffer || statistic > compared + 5 * Math.sqrt(2.0 * compared) + 4);
  }

  private boolean inPanel(int source) {
    return roster.sourcePosition(source) >= 0 && !evidence.source(source).benched();
  }

  private void compareSources() {
    learnOffsets();
    learnOffsets();
    double evidenceOfTaste = evidenceOfTaste();
    if (evidenceOfTaste > TASTE_EVIDENCE || cells.noiseless()) {
      tastesDiffer = evidenceOfTaste > 2 * TASTE_EVIDENCE;
      guessTaste();
      for (int pass = 0; pass < 3; pass++) {
        learnOffsets();
        learnTaste(pass > 0);
      }
    } else {

      learnNoiseFromResiduals();
    }
    learnOffsets();
  }

  private NoisePrior learnNoise(double[] squares, double[] degrees) {
    double allSquares = cells.noiseless() ? 0.01 * POOL_SEED : POOL_SEED;
    double allDegrees = POOL_SEED;
    for (int source = 0; source < noise.length; source++) {
      double say = POOL_SAY * tails / (POOL_SAY * tails + degrees[source]);
      allSquares += say * squares[source];
      allDegrees += say * degrees[source];
    }
    pool = Math.max(LEAST_NOISE, allSquares / allDegrees);
    NoisePrior learned = new NoisePrior(squares, degrees, pool, tails);
    for (int source = 0; source < noise.length; source++) {
      noise[source] = learned.variance(source, false);
    }
    return learned;
  }

  private void weighCells() {
    Arrays.fill(armWeight, 0);
    Arrays.fill(armSum, 0);
    for (int source = 0; source < noise.length; source++) {
      for (int cell = cells.first[source]; cell < cells.first[source + 1]; cell++) {
        weight[cell] = cells.count[cell] / (taste[source] * cells.count[cell] + noise[source]);
        armWeight[cells.arm[cell]] += weight[cell];
        armSum[cells.arm[cell]] += weight[cell] * (cells.mean[cell] - offset[source]);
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
      if (cells.cellsOf(source) > 0 && roster.sourcePosition(source) >= 0) {
        sum += offset[source];
        read++;
      }
    }
    double quietest = pool + taste[0];
    for (int source = 0; source < noise.length; source++) {
      if (cells.cellsOf(source) > 0) {
        offset[source] -= sum / Math.max(1, read);
        quietest = Math.min(quietest, noise[source] + taste[source]);
      }
    }
    learnOffsetSpread(OFFSET_GUESS * quietest, 1 - 1.0 / Math.max(2, read));
  }

  /** Iterates toward the variance of offsets that best explains the unshrunk ones. */
  private void learnOffsetSpread(double guess, double freedom) {
    double spread = offsetSpread;
    for (int pass = 0; pass < SPREAD_PASSES; pass++) {
      double explained = OFFSET_GUESS_WEIGHT * guess;
      double sources = OFFSET_GUESS_WEIGHT;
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
    for (int cell = cells.first[source]; cell < cells.first[source + 1]; cell++) {
      int arm = cells.arm[cell];
      double others = armWeight[arm] - weight[cell];
      precision[cell] = 0;
      if (others > 1e-12 * armWeight[arm]) {
        double theirSum = armSum[arm] - weight[cell] * (cells.mean[cell] - offset[source]);
        residual[cell] = cells.mean[cell] - theirSum / others;
        precision[cell] = weight[cell] * (others / armWeight[arm]);
        information += precision[cell];
        weighted += precision[cell] * residual[cell];
      }
    }
    double step = weighted / information - offset[source];
    offset[source] += step;
    offsetVariance[source] = 1 / information;
    for (int cell = cells.first[source]; cell < cells.first[source + 1]; cell++) {
      armSum[cells.arm[cell]] -= weight[cell] * step;
      residual[cell] -= offset[source];
    }
  }

  /** The part of a degree of freedom that a residual keeps once its source's offset is fitted. */
  private double freedom(int source, int cell) {
    return precision[cell] == 0 ? 0 : 1 - precision[cell] * offsetVariance[source];
  }

  private double surprise(int cell) {
    return precision[cell] * square(residual[cell]);
  }

  /** By how many standard errors the residuals exceed the scatter within cells. */
  private double evidenceOfTaste() {
    double score = 0;
    double information = 1e-9;
    for (int source = 0; source < noise.length; source++) {
      double surprise = 0;
      double freedom = 0;
      for (int cell = cells.first[source]; cell < cells.first[source + 1]; cell++) {
        // One outlier among a few readings is no taste, so a cell counts only as far as it is read.
        surprise += Math.min(surprise(cell), 4 + 4 * precision[cell] * noise[source]);
        freedom += freedom(source, cell);
      }
      double degrees = cells.degrees[source] / tails;
      if (freedom > 0 && degrees > 0) {
        double worth = 1 / (2 / degrees + 2 / freedom);
        score += worth * log((surprise + 0.5) / (freedom + 0.5));
        information += worth;
      }
    }
    return score / Math.sqrt(information);
  }

  private void guessTaste() {
    double squares = 2 * TASTE_SEED;
    double compared = 1;
    for (int cell = 0; cell < residual.length; cell++) {
      if (precision[cell] > 0) {
        squares += square(residual[cell]);
        compared++;
      }
    }
    Arrays.fill(taste, squares / (2 * compared));
    offsetSpread = Math.max(offsetSpread, taste[0]);
  }

  /** One fixed-point step toward the restricted likelihood's maximum. */
  private void learnTaste(boolean bySource) {
    double[] explained = new double[noise.length];
    double[] worth = new double[noise.length];
    double allExplained = cells.noiseless() ? TASTE_SEED : pool;
    double allWorth = 1;
    for (int source = 0; source < noise.length; source++) {
      for (int cell = cells.first[source]; cell < cells.first[source + 1]; cell++) {
        double share = taste[source] * precision[cell];
        explained[source] += share * taste[source] * surprise(cell);
        worth[source] += share * freedom(source, cell);
      }
      allExplained += explained[source];
      allWorth += worth[source];
    }
    double common = allExplained / allWorth;
    for (int source = 0; source < noise.length; source++) {
      double own = (explained[source] + TASTE_PRIOR * common) / (worth[source] + TASTE_PRIOR);
      taste[source] = bySource ? own : common;
    }
  }

  /** Without taste, a residual is one more look at its source's noise. */
  private void learnNoiseFromResiduals() {
    double[] squares = cells.squares.clone();
    double[] degrees = cells.degrees.clone();
    for (int source = 0; source < noise.length; source++) {
      for (int cell = cells.first[source]; cell < cells.first[source + 1]; cell++) {
        double share = precision[cell] / weight[cell];
        squares[source] += share * noise[source] * surprise(cell);
        degrees[source] += share * freedom(source, cell);
      }
    }
    prior = learnNoise(squares, degrees);
  }
}
