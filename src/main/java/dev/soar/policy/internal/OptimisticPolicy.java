package dev.soar.policy.internal;

import org.jspecify.annotations.Nullable;

/**
 * The policy {@code soar}: the arm with the greatest upper bound, mean + √(2 V ln(t/n)). Time moves
 * only at a refit, so in between a bound changes only with its own arm's evidence.
 */
final class OptimisticPolicy implements Policy {
  /** Scales the bound's logarithm. More finds an unlucky best arm sooner, and costs every run. */
  private static final double OPTIMISM = 2;

  private static final double LEVEL_SHIFT = 0;
  private static final double EFF = 1;
  private static final double TASTE_CALM = 0.3;
  private static final double FADING_OPTIMISM = 1.2;
  private static final double TAIL_WEIGHT = 1;
  private static final int INTRO_AFTER = 6;
  private static final int INTRO_EVERY = 2;

  private final Knowledge knowledge;
  private final SourcePicker sourcePicker;
  private final Tournament tournament;
  private boolean allStale = true;

  /** An arm whose bound is out of date, or -1. A round changes one arm three times. */
  private int staleArm = -1;

  OptimisticPolicy(Knowledge knowledge) {
    this.knowledge = knowledge;
    sourcePicker = new SourcePicker(knowledge);
    tournament = new Tournament(knowledge.roster.arms.length);
  }

  @Override
  public Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    refresh();
    Roster roster = knowledge.roster;
    int[] eligible = arms == null ? roster.arms : arms;
    int best = roster.arms[arms == null ? tournament.winner() : bestAmong(arms)];
    if (arms == null && introducing(sources)) {
      best = knowledge.model.leader;
    }
    double floor = roster.strategy.floor();
    double spread = floor * eligible.length;
    if (floor > 0 && knowledge.dice.nextDouble() < spread) {
      int drawn = eligible[knowledge.dice.nextInt(eligible.length)];
      if (drawn != best) {
        return sourcePicker.complete(drawn, sources, floor, "floor");
      }
    }
    return sourcePicker.complete(best, sources, Math.min(1, 1 - spread + floor), null);
  }

  @Override
  public void armChanged(int arm) {
    if (arm != staleArm && !allStale) {
      refresh();
      staleArm = arm;
    }
  }

  @Override
  public void refitted() {
    allStale = true;
    sourcePicker.refitted();
  }

  /** Whether to spend this round on the leader, where it costs least to get to know a source. */
  private boolean introducing(int @Nullable [] sources) {
    int leader = knowledge.model.leader;
    return knowledge.evidence.rounds % INTRO_EVERY == 0
        && knowledge.model.count >= INTRO_AFTER
        && leader >= 0
        && sourcePicker.anyStranger(sources)
        && !knowledge.resting(leader);
  }

  private int bestAmong(int[] arms) {
    int best = knowledge.roster.armPosition(arms[0]);
    for (int arm : arms) {
      best = tournament.better(best, knowledge.roster.armPosition(arm));
    }
    return best;
  }

  private void refresh() {
    if (allStale) {
      for (int position = 0; position < knowledge.roster.arms.length; position++) {
        enter(position);
      }
      tournament.replayAll();
    } else if (staleArm >= 0 && knowledge.roster.armPosition(staleArm) >= 0) {
      int position = knowledge.roster.armPosition(staleArm);
      enter(position);
      tournament.replay(position);
    }
    allStale = false;
    staleArm = -1;
  }

  private void enter(int position) {
    int arm = knowledge.roster.arms[position];
    ArmEvidence seen = knowledge.evidence.arm(arm);
    Belief belief = knowledge.belief(arm);
    double asked = belief.count() + seen.open;
    double bound;
    if (knowledge.resting(arm)) {
      bound = Double.NEGATIVE_INFINITY;
    } else if (asked == 0 || knowledge.model.leader < 0) {
      bound = Double.POSITIVE_INFINITY;
    } else {
      double optimism = knowledge.roster.strategy.halfLife() > 0 ? FADING_OPTIMISM : OPTIMISM;
      optimism *= 1 - TASTE_CALM * knowledge.model.tasteShare;
      double worth =
          Math.min(asked, EFF * knowledge.model.quietestVariance / belief.pendingVariance());
      double level = optimism * PortableMath.log(1 + knowledge.model.count / worth) + LEVEL_SHIFT;
      level = Math.max(level, TAIL_WEIGHT * knowledge.model.largestSurprise / asked);
      bound =
          knowledge.roster.sign * belief.mean()
              + Math.sqrt(Math.max(0, level) * belief.pendingVariance());
    }
    tournament.enter(position, bound, asked + seen.missed);
  }
}
