package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.quickExp;

import dev.soar.context.internal.ContextModel;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Picks the source for a {@link ContextModel}: the one that might give the most precision for its
 * price. With n readings of t, a source might be exp(√(4 ln(t/n) / (n + 3))) times as precise as it
 * was measured to be. Before that come the probes and checks that are due.
 *
 * <p>The pick takes no account of the arm, beyond the sources' reach, so the arms are compared
 * through the same sources.
 */
record ContextSourcePicker(ContextModel model, Usage usage, Rng rng) {
  private static final double OPTIMISM = 4;

  /** Of M sources, each is asked at least this many times √(t/M) in t rounds. */
  private static final double FORCED_EXPLORATION = 0.1;

  /** The reference is asked this many times √t, which sets the scale. */
  private static final double CALIBRATION = 2.5;

  /**
   * The checks of the main source's sign, in multiples of √t: until the others confirm it, and
   * while they seem to oppose it. One in three is on an arm drawn evenly, and costs its regret. The
   * others show what the checker reads of the best.
   */
  private static final double CHECKS = 1;

  private static final double CHECKS_IF_OPPOSED = 10;

  /** By this many readings, the sources' first trials have often settled the sign for nothing. */
  private static final double CHECKS_FROM = 150;

  /**
   * A check is not worth making where the checker's noise is more than this many times the variance
   * of the arms' values.
   */
  private static final double MOST_CHECK_NOISE = 60;

  /**
   * While the main source has shown nothing, the others are together asked this many times √t, up
   * to this share of the rounds.
   */
  private static final double SECOND_OPINION = 20;

  private static final double SECOND_OPINION_SHARE = 0.5;

  /**
   * The longest wait between probes, in rounds: at least the first, and the second for each source.
   */
  private static final long LONGEST_WAIT = 128;

  private static final long WAIT_PER_SOURCE = 32;

  boolean isProbed(int source) {
    return usage.source(source).isSilent() || model.source(source).suspended();
  }

  /**
   * The source that should now check the main one, or -1.
   *
   * @param spread gives the variance of the arms' values for this request
   */
  int checker(Slots sources, DoubleSupplier spread) {
    int main =
        sources.size() == 1 || model.seeksSecondOpinion() || model.problem().reach().isLimited()
            ? -1
            : model.unconfirmedSource();
    boolean due =
        main >= 0
            && model.count() >= CHECKS_FROM
            && usage.rounds() % 2 == 0
            && (double) usage.checks() + 1
                < (model.isOpposed() ? CHECKS_IF_OPPOSED : CHECKS)
                    * Math.sqrt((double) usage.rounds());

    List<Integer> able =
        !due
            ? List.of()
            : sources.stream()
                .filter(
                    source ->
                        source != main
                            && !isProbed(source)
                            && (model.isOpposed()
                                || model.source(source).noise()
                                    < MOST_CHECK_NOISE * spread.getAsDouble()))
                .toList();
    if (able.isEmpty()) {
      return -1;
    }
    // The quietest can bear the main one out, but it takes two to outvote it.
    return model.isOpposed()
        ? able.get((int) (usage.checks() / 3 % able.size()))
        : Collections.min(able, Comparator.comparingDouble(source -> model.source(source).noise()));
  }

  int pick(Slots sources) {
    if (sources.size() == 1) {
      return sources.at(0);
    }
    int passedOver = isSecondOpinionDue() ? model.unconfirmedSource() : -1;
    int best = -1;
    int ties = 0;
    double bestScore = -1;
    for (int source : sources) {
      if (isProbed(source)) {
        if (isProbeDue(source)) {
          return source;
        }
        continue;
      }
      double score =
          source == passedOver
              ? 0
              : isOwed(source)
                  ? Double.MAX_VALUE / (1 + (double) usage.source(source).asked())
                  : worth(source);
      if (score > bestScore) {
        bestScore = score;
        best = source;
        ties = 1;
      } else if (score == bestScore && rng.nextInt(++ties) == 0) {
        best = source;
      }
    }
    return best >= 0
        ? best
        : Collections.min(
            sources, Comparator.comparingLong(source -> usage.source(source).lastAsked()));
  }

  private boolean isSecondOpinionDue() {
    double rounds = (double) usage.rounds();
    return model.seeksSecondOpinion()
        && rounds - (double) usage.source(model.unconfirmedSource()).asked()
            < Math.min(SECOND_OPINION_SHARE * rounds, SECOND_OPINION * Math.sqrt(rounds));
  }

  private boolean isOwed(int source) {
    Problem problem = model.problem();
    double asked = (double) usage.source(source).asked();
    double rounds = (double) usage.rounds() * problem.inverseRelativeCost(source);
    return asked < SourceEvidence.TRIED_AFTER
        || asked < FORCED_EXPLORATION * Math.sqrt(rounds / problem.sources().size())
        || (source == problem.reference() && asked + 2 < CALIBRATION * Math.sqrt(rounds));
  }

  /** In units of the precision of a source that nothing is known of. */
  private double worth(int source) {
    ContextModel.Source fit = model.source(source);
    SourceEvidence record = usage.source(source);
    double tried = fit.count() + (double) fit.setAside() + record.open();
    double optimism =
        quickExp(
            Math.sqrt(
                OPTIMISM * Math.max(0, log((model.count() + 1) / (tried + 1))) / (tried + 3)));
    double usable =
        record.answerRate() * (fit.count() + 1) / (fit.count() + (double) fit.setAside() + 1);
    return optimism
        * usable
        * model.problem().inverseRelativeCost(source)
        * model.source(-1).noise()
        / fit.noise();
  }

  /** A source that was set aside early is probed soon, in case that was chance. */
  private boolean isProbeDue(int source) {
    SourceEvidence record = usage.source(source);
    long longest = Math.max(LONGEST_WAIT, WAIT_PER_SOURCE * model.problem().sources().size());
    return record.isSilent()
        ? record.probeDue(usage.rounds(), 4 * longest)
        : (record.open() == 0
            && usage.rounds() - record.lastAsked() >= Math.min(longest, 2 + usage.rounds() / 16));
  }
}
