package dev.soar.screen.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.RepeatCounts;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import java.util.function.IntFunction;

/**
 * Tests whether a source's run of identical readings is too long for chance.
 *
 * <p>Chance is set by how often the other sources repeat, or this one did before its run, so clicks
 * and whole stars are not suspect. With a repeat rate that has a beta distribution of mean p and
 * concentration a, a run of n has the chance ∏ (a p + i) / (a + i), for i from 0 to n − 1. Each of
 * the two kinds of repeat in {@link RepeatCounts} has its own rate.
 */
public final class RunTest {
  /** The log odds against a run that fail it. Less catches a fault sooner, and sound raters too. */
  private static final double THRESHOLD = 20;

  /** Scales the concentration. Less lets a run argue that its own repeat rate is higher. */
  private static final double CONCENTRATION = 8;

  /** The trials at which another source's rate counts half. */
  private static final double HALF_WEIGHT_TRIALS = 4;

  /** A rate or a weight below this is zero but for rounding. */
  private static final double NEGLIGIBLE = 1e-9;

  /** A run longer than this is tested only now and then, since each reading adds little to it. */
  private static final int LONG_RUN = 32;

  private static final int LONG_RUN_TEST_INTERVAL = 16;

  private final Slots sources;
  private final IntFunction<SourceEvidence> evidence;
  private final ChangeRate echoes = new ChangeRate(true);
  private final ChangeRate coincidences = new ChangeRate(false);

  /** Reads every source once. Each test then takes constant time. */
  public RunTest(Slots sources, IntFunction<SourceEvidence> evidence) {
    this.sources = sources;
    this.evidence = evidence;
    for (int position = 0; position < sources.size(); position++) {
      SourceEvidence source = evidence.apply(sources.at(position));
      if (!source.isQuarantined()) {
        count(source.repeats(), 1);
      }
    }
  }

  /** Whether a run is worth testing at its present length. */
  public static boolean isDue(RepeatCounts run) {
    return run.isSuspect()
        && (run.runLength() < LONG_RUN || run.runLength() % LONG_RUN_TEST_INTERVAL == 0);
  }

  /** Tests a source that is not in quarantine. */
  public boolean isTooLong(int source) {
    RepeatCounts run = evidence.apply(source).repeats();
    boolean counted = sources.positionOf(source) >= 0;
    return minusLogChance(echoes.expectedOf(run, counted), run.repeats(true))
            + minusLogChance(coincidences.expectedOf(run, counted), run.repeats(false))
        > THRESHOLD;
  }

  /** Leaves a current source out of the rates, because it is about to be quarantined. */
  void exclude(int source) {
    count(evidence.apply(source).repeats(), -1);
  }

  private void count(RepeatCounts source, int sign) {
    echoes.count(source, sign);
    coincidences.count(source, sign);
  }

  private static double minusLogChance(double changeRate, long length) {
    if (changeRate < NEGLIGIBLE || length == 0) {
      return 0;
    }
    double concentration = CONCENTRATION / (changeRate * (1 - changeRate));
    return sumOfLogs(concentration, length) - sumOfLogs(concentration * (1 - changeRate), length);
  }

  /** The sum of ln(first + i), taken as an integral, less a term that cancels between two sums. */
  private static double sumOfLogs(double first, long terms) {
    double from = first - 0.5;
    return (from + terms) * log(from + terms) - from * log(from);
  }

  /** The sources' weighted average of how often a reading is not a repeat of one kind. */
  private static final class ChangeRate {
    private final boolean echo;
    private double weightedRates;
    private double weights;

    ChangeRate(boolean echo) {
      this.echo = echo;
    }

    void count(RepeatCounts source, int sign) {
      weightedRates += sign * weightedRate(source);
      weights += sign * weight(source);
    }

    /** The lesser of the other sources' rate and this one's before its run. */
    double expectedOf(RepeatCounts own, boolean counted) {
      double othersWeight = weights - (counted ? weight(own) : 0);
      if (othersWeight < NEGLIGIBLE) {
        return 0;
      }
      double othersRate = (weightedRates - (counted ? weightedRate(own) : 0)) / othersWeight;
      double trialsBefore = own.trials(echo) - (double) own.repeats(echo);
      double ownRate = (own.changes(echo) + 1) / (Math.max(trialsBefore, own.changes(echo)) + 1);
      return Math.min(othersRate, ownRate);
    }

    private double weight(RepeatCounts source) {
      return source.trials(echo) / (source.trials(echo) + HALF_WEIGHT_TRIALS);
    }

    private double weightedRate(RepeatCounts source) {
      return weight(source) * Math.max(0, source.changes(echo) - 0.5) / (source.trials(echo) + 0.5);
    }
  }
}
