package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.quickExp;
import static dev.soar.model.internal.PortableMath.square;
import static dev.soar.model.internal.Vectors.dot;

import dev.soar.model.internal.PortableMath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * How sharp judges tend to be. A judge is of one kind: careless, or sound at one of a ladder of
 * sharpnesses, or inverted at its negative. A panel is a mix of kinds about a typical sharpness,
 * and which mix it is, is learned. So judges count alike until the answers show that they differ,
 * and chance agreement cannot snowball into a ruling clique.
 */
final class SharpnessPrior {
  /** The rungs of the ladder, which starts at 1/8 and rises by the root of 2. */
  private static final int RUNGS = 13;

  /** Kind 0 is careless. Each rung then has a sound kind and an inverted one. */
  static final int KINDS = 1 + 2 * RUNGS;

  /** A kind's deviation over its mean, so that neighbouring rungs overlap. */
  private static final double WIDTH = 0.17;

  /** The sharpness that is expected of a panel, as a rung, and the deviation of that. */
  private static final double USUAL_RUNG = 8;

  private static final double USUAL_SPREAD = 1.3;

  /**
   * What a wary fit leaves of the odds that judges are alike. Few arms can hardly tell a far
   * sharper judge from one with strong tastes, so those odds would decide it.
   */
  private static final double WARY_OF_ALIKE = 1e-3;

  private static final double[] MEANS = new double[KINDS];
  private static final double[] VARIANCES = new double[KINDS];

  /** A panel's prior chance, and each kind's share of its judges. */
  @SuppressWarnings("ArrayRecordComponent") // It is private, and never changed or compared.
  private record Mix(double prior, boolean alike, double[] shares) {}

  private static final List<Mix> MIXES = new ArrayList<>();

  /** Judges as they come, for the questions that must not depend on the panel's mix. */
  private static final double[] AT_LARGE = shares(USUAL_RUNG, 3, 0.12, 0.05);

  static {
    VARIANCES[0] = square(0.02);
    for (int rung = 0; rung < RUNGS; rung++) {
      int sound = 1 + 2 * rung;
      MEANS[sound] = StrictMath.pow(2, rung / 2.0) / 8;
      MEANS[sound + 1] = -MEANS[sound];
      VARIANCES[sound] = square(WIDTH * MEANS[sound]);
      VARIANCES[sound + 1] = VARIANCES[sound];
      double prior = bell(rung - USUAL_RUNG, USUAL_SPREAD);
      // Judges who are alike; alike but for the careless and the inverted; and of every sharpness.
      MIXES.add(new Mix(0.35 * prior, true, shares(rung, 0.3, 0.005, 0.002)));
      MIXES.add(new Mix(0.06 * prior, false, shares(rung, 0.5, 0.3, 0.08)));
      MIXES.add(new Mix(0.39 * prior, false, shares(rung, 6, 0.08, 0.03)));
    }
  }

  private SharpnessPrior() {}

  static double mean(int kind) {
    return MEANS[kind];
  }

  static double variance(int kind) {
    return VARIANCES[kind];
  }

  /** The likelihood of any judge, given that of each kind. */
  static double atLarge(double[] likelihoods) {
    return dot(AT_LARGE, likelihoods);
  }

  /** The log-odds, from this judge alone, that the ranking is not upside down. */
  static double signOdds(Agreement judge) {
    double[] likelihoods = judge.likelihood;
    double turned = AT_LARGE[0] * likelihoods[0];
    for (int sound = 1; sound < KINDS; sound += 2) {
      turned += AT_LARGE[sound + 1] * likelihoods[sound] + AT_LARGE[sound] * likelihoods[sound + 1];
    }
    return PortableMath.log(atLarge(likelihoods) / turned);
  }

  /** The logarithm of the Bayes factor against its being careless. */
  static double responsiveness(Agreement judge) {
    return PortableMath.log(atLarge(judge.likelihood))
        - PortableMath.log(Math.max(1e-300, judge.likelihood[0]));
  }

  /** Sets what the judge's answers say of its sharpness, apart from the rest of the panel's. */
  static void measure(Habits judge, Agreement agreement) {
    double total = atLarge(agreement.likelihood);
    double precision = 0;
    double weighted = 0;
    for (int kind = 0; kind < KINDS; kind++) {
      double chance = AT_LARGE[kind] * agreement.likelihood[kind] / total;
      precision += chance * agreement.precision(kind);
      weighted += chance * agreement.weighted(kind);
    }
    judge.measuredPrecision = precision;
    judge.measured = weighted / (precision + 1e-9);
  }

  /**
   * Sets each judge's sharpness, and the one that is expected of a newcomer.
   *
   * @param trusted the place of the judge who is sound by definition, or -1
   * @param wary whether to drop the presumption that judges are alike
   */
  static void apply(
      List<Habits> judges, List<Agreement> agreements, int trusted, Strengths model, boolean wary) {
    Habits newcomer = model.newcomer;
    double[][] fits = new double[judges.size()][MIXES.size()];
    // Judges who repeat themselves have no noise to differ in.
    double alike = wary && model.anyAnswerChanged ? WARY_OF_ALIKE : model.repeaterOdds();
    double[] chances =
        MIXES.stream().mapToDouble(mix -> mix.prior * (mix.alike ? alike : 1)).toArray();
    for (int place = 0; place < fits.length; place++) {
      double[] likelihoods = agreements.get(place).likelihood;
      for (int kind = 0; kind < KINDS && place == trusted; kind += 2) {
        likelihoods[kind] = 0;
      }
      for (int mix = 0; mix < chances.length; mix++) {
        fits[place][mix] = dot(MIXES.get(mix).shares, likelihoods);
        chances[mix] *= fits[place][mix];
      }
      normalise(chances);
    }
    for (int place = 0; place < fits.length; place++) {
      Agreement agreement = agreements.get(place);
      summarise(
          judges.get(place),
          kinds(chances, fits[place], agreement.likelihood),
          agreement::precision,
          agreement::weighted);
    }
    double[] ones = new double[Math.max(KINDS, chances.length)];
    Arrays.fill(ones, 1);
    summarise(newcomer, kinds(chances, ones, ones), kind -> 0, kind -> 0);
  }

  /** A judge's posterior over the kinds. */
  private static double[] kinds(double[] chances, double[] fits, double[] likelihoods) {
    double[] kinds = new double[KINDS];
    for (int mix = 0; mix < chances.length; mix++) {
      if (chances[mix] > 1e-4) {
        double weight = chances[mix] / fits[mix];
        double[] shares = MIXES.get(mix).shares;
        for (int kind = 0; kind < KINDS; kind++) {
          kinds[kind] += weight * shares[kind] * likelihoods[kind];
        }
      }
    }
    return normalise(kinds);
  }

  private static void summarise(
      Habits judge, double[] kinds, IntToDoubleFunction precision, IntToDoubleFunction weighted) {
    double mean = 0;
    double squares = 0;
    for (int kind = 0; kind < KINDS; kind++) {
      double variance = 1 / (1 / VARIANCES[kind] + precision.applyAsDouble(kind));
      double centre = variance * (MEANS[kind] / VARIANCES[kind] + weighted.applyAsDouble(kind));
      mean += kinds[kind] * centre;
      squares += kinds[kind] * (centre * centre + variance);
    }
    judge.sharpness = mean;
    judge.sharpnessVariance = Math.max(1e-12, squares - mean * mean);
  }

  private static double[] shares(double centre, double spread, double careless, double inverted) {
    double[] rungs = new double[RUNGS];
    Arrays.setAll(rungs, rung -> bell(rung - centre, spread) + 1e-4);
    normalise(rungs);
    double[] shares = new double[KINDS];
    shares[0] = careless;
    for (int rung = 0; rung < RUNGS; rung++) {
      shares[1 + 2 * rung] = (1 - careless - inverted) * rungs[rung];
      shares[2 + 2 * rung] = inverted * rungs[rung];
    }
    return shares;
  }

  private static double bell(double distance, double spread) {
    return quickExp(-square(distance / spread) / 2);
  }

  static double[] normalise(double[] weights) {
    double total = 0;
    for (double weight : weights) {
      total += weight;
    }
    for (int index = 0; index < weights.length; index++) {
      weights[index] /= total;
    }
    return weights;
  }
}
