package dev.soar.policy.internal;

import org.jspecify.annotations.Nullable;

/**
 * The policy {@code soar}: the arm with the greatest upper bound, mean + √(V L), where the level L
 * grows as ln(t/n). Time moves only at a refit, so in between a bound changes only with its own
 * arm's evidence.
 */
final class OptimisticPolicy implements Policy {
  /** Scales the level. More finds an unlucky best arm sooner, and costs every run. */
  private static final double OPTIMISM = 1.6;

  /** Scales it again under a half-life, where exploring recurs and a mistake fades anyway. */
  private static final double FADING_SCALE = 0.45;

  /** How much less it is where readings differ by taste, which a finite panel bounds. */
  private static final double TASTE_DISCOUNT = 0.3;

  /**
   * What is added to the level until an arm has about {@link #FEW_READINGS}, which is when a best
   * arm gets written off. It costs a tenth more regret, and makes that several times rarer.
   */
  private static final double SECOND_CHANCE = 4.5;

  private static final double FEW_READINGS = 60;

  /**
   * The level starts lower by this share, until each source has about {@link #ACQUAINTED} readings.
   * Exploring is cheaper once the best source is known, and waiting prolongs a wrong lead.
   */
  private static final double EARLY_DISCOUNT = 0.3;

  private static final double ACQUAINTED = 20;

  /** The level in a race, in stopping thresholds. More gives the leader fewer of the rounds. */
  private static final double RACE_MARGIN = 2.5;

  /** The readings after which the leader is worth rounds that only get to know the sources. */
  private static final int INTRODUCE_AFTER = 6;

  private final Knowledge knowledge;
  private final SourcePicker sourcePicker;
  private final Tournament tournament;
  private boolean allStale = true;

  /** The parts of the level that change only at a refit. */
  private double levelScale;

  private double secondChance;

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
    return knowledge.evidence.rounds % 2 == 0
        && knowledge.model.count >= INTRODUCE_AFTER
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
      setLevel();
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

  private void setLevel() {
    Model model = knowledge.model;
    double acquainted = model.count / (model.count + ACQUAINTED * knowledge.roster.sources.length);
    double scale =
        (1 - EARLY_DISCOUNT * (1 - acquainted)) * (1 - TASTE_DISCOUNT * model.tasteShare);
    boolean fading = knowledge.roster.strategy.halfLife() > 0;
    levelScale = scale * OPTIMISM * (fading ? FADING_SCALE : 1);
    secondChance = fading ? 0 : scale * acquainted * SECOND_CHANCE * FEW_READINGS;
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
      double width = Math.sqrt(level(belief, asked) * belief.pendingVariance());
      bound = knowledge.roster.sign * belief.mean() + width;
    }
    tournament.enter(position, bound, asked + seen.missed);
  }

  /** The squared standard errors by which an arm might be better than it seems. */
  private double level(Belief belief, double asked) {
    Model model = knowledge.model;
    // Readings from loud sources, and a rater's repeats, count for what they are worth.
    double worth = Math.min(asked, 2 * model.quietestVariance / belief.pendingVariance());
    double level =
        levelScale * PortableMath.log(1 + model.count / worth)
            + secondChance / (asked + FEW_READINGS);
    if (knowledge.roster.racing) {
      level = Math.max(level, RACE_MARGIN * StoppingRule.squaredThreshold(knowledge, asked));
    }
    // Under heavy tails, one of the arm's readings may have been as far off as any seen so far.
    return Math.max(level, model.largestSurprise / Math.max(1, asked));
  }
}
