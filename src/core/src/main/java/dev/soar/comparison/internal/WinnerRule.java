package dev.soar.comparison.internal;

import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import java.util.function.IntToDoubleFunction;

/**
 * Declares the leader the winner once it is ahead of every other arm, less the tolerance, by more
 * than Robbins' normal-mixture boundary, which holds however often it is looked at:
 *
 * <pre>
 * (gap + tolerance)² / variance &gt; log(1 + prior variance / variance) + 2 log(1 / risk)
 * </pre>
 *
 * This must hold with tastes as strong as they may well be, with the errors of the {@link
 * ComparisonGraph}, and with the ranking known to be the right way up.
 */
final class WinnerRule {
  private static final int SWEEPS = 6;

  /** The variance of a gap before any answer. */
  private static final double PRIOR_VARIANCE = 2;

  /** Widens variances while no answer has changed, as such judges seem sharper than they are. */
  private static final double REPEATERS_DOUBT = 1.5;

  private final Matchups evidence;
  private final Strengths model;
  private final Problem problem;
  private final double risk;

  WinnerRule(Matchups evidence, Strengths model, Problem problem) {
    this.evidence = evidence;
    this.model = model;
    this.problem = problem;
    risk = 1 - problem.strategy().confidence();
  }

  boolean hasWon(int leader, int armBound) {
    if (isUnanimous(leader)) {
      return true;
    }
    // The graph at most halves a variance, so this cheap test never turns a winner away.
    if (!beatsAll(model, leader, arm -> (model.variance(leader) + model.variance(arm)) / 2)
        || !SignCheck.isConfirmed(evidence, model, problem)) {
      return false;
    }
    Strengths cautious = model.copy();
    new PairFit(evidence, cautious, problem).fit(SWEEPS, true);
    ComparisonGraph graph = new ComparisonGraph(evidence, cautious, armBound);
    double doubt = model.anyAnswerChanged ? 1 : REPEATERS_DOUBT;
    return beatsAll(cautious, leader, arm -> doubt * graph.gapVariance(leader, arm))
        && !ComparisonGraph.areApart(graph.groups(problem.arms()));
  }

  /** Whether the leader is now ahead of an earlier winner by more than the tolerance allows. */
  boolean isOverturned(int winner, int leader) {
    double gap = problem.sign() * (model.strength(leader) - model.strength(winner));
    return gap - tolerance() > Math.sqrt(model.variance(leader) + model.variance(winner));
  }

  private boolean beatsAll(Strengths fit, int leader, IntToDoubleFunction gapVariance) {
    double tolerance = tolerance();
    for (int arm : problem.arms()) {
      if (arm != leader) {
        double gap = problem.sign() * (fit.strength(leader) - fit.strength(arm)) + tolerance;
        double variance = gapVariance.applyAsDouble(arm);
        double boundary =
            PortableMath.log(1 + PRIOR_VARIANCE / variance) - 2 * PortableMath.log(risk);
        if (evidence.arm(arm).answers == 0 || !(gap > Math.sqrt(variance * boundary))) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * In the model's unit. The scale is taken at its upper end, so that this errs on the low side.
   */
  private double tolerance() {
    if (problem.strategy().tolerance() == 0) {
      return 0;
    }
    LogOddsScale scale = LogOddsScale.of(evidence, model);
    return problem.strategy().tolerance() / (scale.factor() + 2 * Math.sqrt(scale.variance()));
  }

  /**
   * Judges who repeat themselves soon have no more to say. The leader then wins if every one of
   * them prefers it to every other arm, and tossed coins would seldom have agreed so well.
   */
  private boolean isUnanimous(int leader) {
    double byChance = problem.arms().size();
    for (int judge : problem.sources()) {
      if (evidence.judge(judge).isSilent()) {
        continue;
      }
      for (int arm : problem.arms()) {
        if (arm != leader) {
          Matchup matchup = evidence.find(leader, arm, judge);
          if (matchup == null || !alwaysWon(matchup, matchup.orderOf(leader))) {
            return false;
          }
          byChance /= 2;
        }
      }
    }
    return byChance <= risk;
  }

  private boolean alwaysWon(Matchup matchup, int whenFirst) {
    double won = problem.sign() > 0 ? 1 : 0;
    return Math.min(matchup.count[0], matchup.count[1]) >= 2
        && matchup.mean[whenFirst] == won
        && matchup.mean[1 - whenFirst] == 1 - won;
  }
}
