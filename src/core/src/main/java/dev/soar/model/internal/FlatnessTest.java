package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * The chance that each source ignores the arm, from how far apart it puts the arms.
 *
 * <p>A source's cell means scatter with χ² ~ (1 + v I / df) χ²(df), where v is the variance of the
 * arms' values and I is its information about them. One that ignores the arm has v near 0. All the
 * others share one v, which has a prior in units of the typical source's noise. So a source is
 * doubted if the others show differences that it does not, or if it is so much quieter than they
 * are that it ought to have shown some.
 */
final class FlatnessTest {
  /**
   * The prior odds that a source ignores the arm, for each time that its variance goes into the
   * typical one. More finds one sooner, and costs every run with a quiet source.
   */
  private static final double ODDS_PER_RATIO = 0.003;

  /** The most that those odds can be, and the most with other signs too. */
  private static final double MOST_ODDS_BY_RATIO = 0.5;

  private static final double MOST_ODDS = 3;

  /** The arms' standard deviations that the prior allows, and their chances. */
  private static final double[] SPREADS = {0.003, 0.03, 0.07, 0.15, 0.3, 0.7, 2, 10};

  private static final double[] CHANCES = {0.01, 0.02, 0.12, 0.2, 0.25, 0.2, 0.15, 0.05};

  /**
   * The spread, in its own noise, that a flat source still shows, since arms are dropped when low.
   */
  private static final double FLAT_SPREAD = 0.1;

  /**
   * A source this many times quieter that shows no difference in this many readings keeps this much
   * doubt.
   */
  private static final double FAR_QUIETER = 15;

  private static final double AMPLE_READINGS = 60;
  private static final double UNPROVEN_DOUBT = 0.45;

  private final double[] chiSquared;
  private final double[] information;
  private final int[] degrees;
  private final double[] totalVariance;
  private final double[] noise;

  FlatnessTest(CellTable cells, double[] noise) {
    this.noise = noise;
    chiSquared = new double[noise.length];
    information = new double[noise.length];
    degrees = new int[noise.length];
    totalVariance = new double[noise.length];
    double[] within = cells.squares();
    for (int source = 0; source < noise.length; source++) {
      Moments means = new Moments();
      double squaredCounts = 0;
      for (int cell = cells.start(source); cell < cells.end(source); cell++) {
        means.add(cells.count(cell), cells.mean(cell), 0);
        squaredCounts += square(cells.count(cell));
      }
      totalVariance[source] =
          (means.squares() + within[source] + noise[source]) / Math.max(1, means.count());
      degrees[source] = Math.max(0, cells.cellsOf(source) - 1);
      if (degrees[source] > 0) {
        chiSquared[source] = means.squares() / noise[source];
        information[source] = (means.count() - squaredCounts / means.count()) / noise[source];
      }
    }
  }

  /** The variance of the arms' values as this source shows it, which may be negative. */
  double shownVariance(int source) {
    return information[source] > 0
        ? (chiSquared[source] - degrees[source]) / information[source]
        : 0;
  }

  double totalVariance(int source) {
    return totalVariance[source];
  }

  /**
   * Each source's chance of ignoring the arm.
   *
   * @param suspicion what other signs multiply its prior odds by
   */
  double[] doubts(double typicalNoise, IntToDoubleFunction suspicion) {
    double[] priors = new double[noise.length];
    Arrays.setAll(
        priors,
        source ->
            Math.min(
                MOST_ODDS,
                Math.min(MOST_ODDS_BY_RATIO, ODDS_PER_RATIO * typicalNoise / totalVariance[source])
                    * suspicion.applyAsDouble(source)));
    double[] logPosterior = new double[SPREADS.length];
    double[][] doubtGiven = new double[SPREADS.length][noise.length];
    double greatest = Double.NEGATIVE_INFINITY;
    double[] flat = new double[noise.length];
    Arrays.setAll(flat, source -> logLikelihood(source, square(FLAT_SPREAD) * noise[source]));
    for (int point = 0; point < SPREADS.length; point++) {
      double variance = square(SPREADS[point]) * typicalNoise;
      logPosterior[point] = log(CHANCES[point]);
      for (int source = 0; source < noise.length; source++) {
        double ratio = logLikelihood(source, variance) - flat[source];
        double priorOdds = priors[source];
        double odds = priorOdds * exp(-ratio);
        // Beside a spread that is smaller still, being flat is no fault.
        doubtGiven[point][source] =
            variance <= square(FLAT_SPREAD) * noise[source] ? 0 : odds / (1 + odds);
        logPosterior[point] += ratio > 0 ? ratio + log(1 + odds) : log(exp(ratio) + priorOdds);
      }
      greatest = Math.max(greatest, logPosterior[point]);
    }
    double[] doubts = new double[noise.length];
    double total = 0;
    for (int point = 0; point < SPREADS.length; point++) {
      double chance = exp(logPosterior[point] - greatest);
      total += chance;
      for (int source = 0; source < noise.length; source++) {
        doubts[source] += chance * doubtGiven[point][source];
      }
    }
    for (int source = 0; source < noise.length; source++) {
      doubts[source] =
          Math.max(doubts[source] / total, isUnproven(source, typicalNoise) ? UNPROVEN_DOUBT : 0);
    }
    return doubts;
  }

  /**
   * Equal arms would explain a source that is far quieter and shows nothing, but only the others
   * can show that.
   */
  private boolean isUnproven(int source, double typicalNoise) {
    return FAR_QUIETER * totalVariance[source] < typicalNoise
        && information[source] * noise[source] > AMPLE_READINGS
        && chiSquared[source]
            < 4 * degrees[source] + square(FLAT_SPREAD) * information[source] * noise[source];
  }

  private double logLikelihood(int source, double variance) {
    if (degrees[source] == 0) {
      return 0;
    }
    double scale = 1 + variance * information[source] / degrees[source];
    return -(degrees[source] * log(scale) + chiSquared[source] / scale) / 2;
  }
}
