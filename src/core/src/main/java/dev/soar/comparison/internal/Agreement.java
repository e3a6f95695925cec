package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.quickExp;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.PortableMath;
import java.util.Arrays;
import java.util.List;

/**
 * What one judge's answers say of its sharpness and of tastes. Its opinions y are regressed on what
 * the <em>other</em> judges make of the same arms, N(m, v), so that it cannot vouch for itself:
 *
 * <pre>
 * y_a ~ N(level + sharpness × m_a,  sharpness² (v_a + t) + 1 / h_a)
 * </pre>
 *
 * The mean rewards agreement with the others, and the variance rewards being consistent with
 * itself, which is all that shows the one good judge among poor ones. The likelihood is worked out
 * for each kind of {@link SharpnessPrior} at each level of {@link Tastes}. The sharpness in the
 * variance is the kind's, and that in the mean is integrated out.
 */
final class Agreement {
  private static final int KINDS = SharpnessPrior.KINDS;

  /** An answer enters two opinions, so a little less than the whole likelihood is believed. */
  private static final double TEMPERING = 0.85;

  /** The answers of an opinion that show no consistency, as it takes two to agree. */
  private static final double OVERLAP = 1.3;

  /** By level of taste and kind, relative to the greatest. */
  private final double[][] likelihoods = new double[Tastes.LEVELS][KINDS];

  /** By level of taste and kind, the regression's centred sums of m² and of m y. */
  private final double[][] squares = new double[Tastes.LEVELS][KINDS];

  private final double[][] products = new double[Tastes.LEVELS][KINDS];

  /** The same three by kind, once the tastes are averaged out. */
  final double[] likelihood = new double[KINDS];

  private final double[] precision = new double[KINDS];
  private final double[] weighted = new double[KINDS];

  /** By opinion, as in the formula. */
  private final double[] m;

  private final double[] v;
  private final double[] y;
  private final double[] h;

  /** By opinion, the share of its variance that so few answers cannot show. */
  private final double[] sparseness;

  /** The sharpness at which the opinions were fitted. */
  private final double fitted;

  /**
   * Close pairs say less of the slope than their opinions seem to, since those echo the fit. This
   * is the variance that the slope has besides.
   */
  private final double unseen;

  /**
   * Works out the likelihoods.
   *
   * @param information by matchup, that of its answers about the gap in log-odds
   * @param dispersion the variance of its answers over that of plain wins and losses
   */
  Agreement(
      Strengths model, int judge, List<Opinion> opinions, double[] information, double dispersion) {
    int size = opinions.size();
    m = new double[size];
    v = new double[size];
    y = new double[size];
    h = new double[size];
    sparseness = new double[size];
    Habits habits = model.judge(judge);
    fitted = habits.counted();
    double byPairs = 1e-12;
    double total = 1e-12;
    double sum = 0;
    double sumOfSquares = 0;
    for (int place = 0; place < size; place++) {
      Opinion opinion = opinions.get(place);
      double own = model.opinions.precision(opinion.index);
      m[place] = model.othersMean(opinion);
      v[place] =
          model.othersVariance(opinion)
              + (judge == model.reference ? Strengths.STRAY_FROM_REFERENCE : 0);
      y[place] = own > 0 ? model.opinions.weighted(opinion.index) / own : 0;
      double answers = 0;
      for (Matchup matchup : opinion.matchups) {
        h[place] += information[matchup.index] / dispersion;
        answers += (double) matchup.answers() * habits.weight((double) matchup.answers());
        if (matchup.low.arm == opinion.arm) {
          byPairs +=
              information[matchup.index]
                  / dispersion
                  * square(m[place] - model.othersMean(matchup.high));
        }
      }
      sparseness[place] = Math.min(1, OVERLAP / Math.max(1, answers));
      total += h[place];
      sum += h[place] * m[place];
      sumOfSquares += h[place] * square(m[place]);
    }
    unseen = 1 / byPairs - 1 / Math.max(1e-12, sumOfSquares - sum * sum / total);

    double greatest = Double.NEGATIVE_INFINITY;
    for (int level = 0; level < Tastes.LEVELS; level++) {
      for (int kind = 0; kind < KINDS; kind += kind == 0 ? 1 : 2) {
        regress(level, kind, Tastes.variance(level));
      }
      for (double logarithm : likelihoods[level]) {
        greatest = Math.max(greatest, logarithm);
      }
    }
    for (double[] row : likelihoods) {
      for (int kind = 0; kind < KINDS; kind++) {
        // None is ever 0, so that one odd judge cannot rule out everything.
        row[kind] = quickExp(Math.max(-200, TEMPERING * (row[kind] - greatest)));
      }
    }
  }

  /** The likelihood of a level of taste, whatever the judge's kind. */
  double ofTaste(int level) {
    return SharpnessPrior.atLarge(likelihoods[level]);
  }

  /** Averages over the levels of taste, which have these chances. */
  void average(double[] chances) {
    for (int kind = 0; kind < KINDS; kind++) {
      for (int level = 0; level < Tastes.LEVELS; level++) {
        double share = chances[level] * likelihoods[level][kind];
        likelihood[kind] += share;
        precision[kind] += share * squares[level][kind];
        weighted[kind] += share * products[level][kind];
      }
      precision[kind] /= likelihood[kind];
      weighted[kind] /= likelihood[kind];
    }
  }

  /** The precision of the regression's slope, if the judge is of this kind. */
  double precision(int kind) {
    return precision[kind];
  }

  /** That times the slope. */
  double weighted(int kind) {
    return weighted[kind];
  }

  /** Makes it the agreement with the opposite ranking. */
  void turnOver() {
    for (int sound = 1; sound < KINDS; sound += 2) {
      for (double[] byKind : List.of(likelihood, precision, weighted)) {
        double swapped = byKind[sound];
        byKind[sound] = byKind[sound + 1];
        byKind[sound + 1] = swapped;
      }
    }
    Arrays.setAll(weighted, kind -> -weighted[kind]);
  }

  /** Takes its sign as given: the evidence for the likelier sign counts for that one. */
  void keepSign(double sign) {
    double soundLead = 0;
    for (int sound = 1; sound < KINDS; sound += 2) {
      soundLead += likelihood[sound] - likelihood[sound + 1];
    }
    if (soundLead * sign < 0) {
      turnOver();
    }
    for (int kind = sign < 0 ? 1 : 2; kind < KINDS; kind += 2) {
      likelihood[kind] *= 1e-6;
    }
  }

  /** Fills in the log-likelihood of a kind, and of its inverted twin. */
  private void regress(int level, int kind, double taste) {
    double scale = square(SharpnessPrior.mean(kind)) + SharpnessPrior.variance(kind);
    double total = 1e-12;
    double sumM = 0;
    double sumY = 0;
    double sumMm = 0;
    double sumMy = 0;
    double sumYy = 0;
    double determinant = 1;
    double logDeterminant = 0;
    for (int arm = 0; arm < m.length; arm++) {
      double spread = 1 + h[arm] * scale * (v[arm] + taste) * (1 - sparseness[arm]);
      double weight = h[arm] / spread;
      total += weight;
      sumM += weight * m[arm];
      sumY += weight * y[arm];
      sumMm += weight * m[arm] * m[arm];
      sumMy += weight * m[arm] * y[arm];
      sumYy += weight * y[arm] * y[arm];
      determinant *= spread;
      if (determinant > 1e100) {
        logDeterminant += PortableMath.log(determinant);
        determinant = 1;
      }
    }
    sumMm = Math.max(0, sumMm - sumM * sumM / total);
    sumMy -= sumM * sumY / total;
    sumYy -= sumY * sumY / total;
    double lost = sumMm - sumMm / Math.max(0.5, 1 + unseen * sumMm);
    sumMm -= lost;
    sumMy -= lost * fitted;
    sumYy -= lost * fitted * fitted;
    double width = SharpnessPrior.variance(kind);
    logDeterminant += PortableMath.log(determinant * (1 + width * sumMm));
    for (int twin = kind; twin <= kind + Math.min(1, kind); twin++) {
      double slope = SharpnessPrior.mean(twin);
      double misfit =
          sumYy
              - slope * (2 * sumMy - slope * sumMm)
              - square(sumMy - slope * sumMm) * width / (1 + width * sumMm);
      likelihoods[level][twin] = -(misfit + logDeterminant) / 2;
      squares[level][twin] = sumMm;
      products[level][twin] = sumMy;
    }
  }
}
