package dev.soar.policy.internal;

import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Strategy;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The published algorithm's confidence levels and warm-up lengths, for K arms and M sources.
 *
 * @param preprocessLevel ln(12M/δ)
 * @param armLevel ln(3KT/δ)
 * @param sourceLevel ln(3MT/δ)
 * @param tau readings of each source in preprocessing: ⌈1024 η⁴ preprocessLevel / c⁴⌉
 * @param alpha readings of each arm: ⌈η² armLevel / c²⌉
 * @param beta more readings of each kept source: ⌈2K + (4/ν + 16/c⁴) η⁴ sourceLevel⌉
 * @param fullPreprocessing whether {@code tau} is at least the formula's
 */
record PaperBudgets(
    double preprocessLevel,
    double armLevel,
    double sourceLevel,
    double tau,
    double alpha,
    double beta,
    boolean fullPreprocessing) {

  static PaperBudgets of(PaperParameters paper, int arms, int sources) {
    double preprocessLevel = StrictMath.log(12.0 * sources / paper.delta());
    double armLevel = StrictMath.log(3.0 * arms * paper.horizon() / paper.delta());
    double sourceLevel = StrictMath.log(3.0 * sources * paper.horizon() / paper.delta());
    double ratio = PortableMath.square(paper.noiseBound() / paper.cStar());
    double perSource = 4 * StrictMath.pow(paper.noiseBound(), 4) / paper.nu() + 16 * ratio * ratio;
    double tau = Math.ceil(1024 * ratio * ratio * preprocessLevel);
    return new PaperBudgets(
        preprocessLevel,
        armLevel,
        sourceLevel,
        overridden(paper.tauP(), tau),
        overridden(paper.alpha(), Math.ceil(ratio * armLevel)),
        overridden(paper.beta(), Math.ceil(2.0 * arms + perSource * sourceLevel)),
        overridden(paper.tauP(), tau) >= tau);
  }

  /** Refuses a problem that {@code soar-paper} cannot run as published. */
  static void validate(Problem problem) {
    Strategy strategy = problem.strategy();
    PaperParameters paper = strategy.paper();
    if (paper == null) {
      throw new IllegalArgumentException(
          "policy soar-paper needs \"paper\" with horizon, noiseBound, cStar and nu;"
              + " policy soar needs no parameters");
    }
    if (strategy.floor() > 0 || strategy.halfLife() > 0) {
      throw new IllegalArgumentException(
          "policy soar-paper runs as published, with no %s: remove it, or use policy soar"
              .formatted(strategy.floor() > 0 ? "floor" : "halfLife"));
    }
    int sources = problem.sources().size();
    validateRanges(paper, sources);
    of(paper, problem.arms().size(), sources).validateLength(paper, problem.arms().size(), sources);
  }

  private static void validateRanges(PaperParameters paper, int sources) {
    require(paper.delta() > 0 && paper.delta() < 1, "delta", "between 0 and 1", paper.delta());
    require(paper.horizon() >= 1, "horizon", "1 or more", paper.horizon());
    requirePositive("noiseBound", paper.noiseBound());
    requirePositive("cStar", paper.cStar());
    requirePositive("nu", paper.nu());
    int moments = paper.fourthMoments().size();
    require(
        moments == 0 || moments == sources,
        "fourthMoments",
        "a list of " + sources + ", one for each source",
        "a list of " + moments);
    for (double moment : paper.fourthMoments()) {
      require(moment >= 0 && moment <= 1e200, "fourthMoments", "0 or more", moment);
    }
    require(overridden(paper.tauP(), 2) >= 2, "tauP", "2 or more", paper.tauP());
    require(overridden(paper.alpha(), 1) >= 1, "alpha", "1 or more", paper.alpha());
    require(overridden(paper.beta(), 0) >= 0, "beta", "0 or more", paper.beta());
  }

  private void validateLength(PaperParameters paper, int arms, int sources) {
    // No source's variance exceeds the square of the noise bound, so below this none is noisy.
    boolean surelyQuiet = 2 * PortableMath.square(paper.noiseBound() / paper.cStar()) < 1;
    double sourceRounds = surelyQuiet ? 0 : beta;
    double warmUp = sources * (tau + sourceRounds) + arms * alpha;
    if (!(warmUp <= paper.horizon())) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "the warm-up of soar-paper takes up to %,.0f rounds, beyond its horizon of %,d:"
                  + " tauP %,.0f and beta %,.0f for each of %d sources, and alpha %,.0f for each of"
                  + " %d arms; set shorter paper.tauP, paper.alpha and paper.beta (such as 50, 2"
                  + " and 10), or use policy soar",
              warmUp,
              paper.horizon(),
              tau,
              sourceRounds,
              sources,
              alpha,
              arms));
    }
  }

  private static double overridden(@Nullable Long override, double formula) {
    return override == null ? formula : override.doubleValue();
  }

  private static void requirePositive(String key, double value) {
    require(value >= 1e-50 && value <= 1e50, key, "above 0 (from 1e-50 to 1e50)", value);
  }

  private static void require(boolean holds, String key, String right, @Nullable Object value) {
    if (!holds) {
      throw new IllegalArgumentException(
          "paper.%s must be %s, but is %s".formatted(key, right, value));
    }
  }
}
