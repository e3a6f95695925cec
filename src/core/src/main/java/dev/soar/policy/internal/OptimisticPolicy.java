package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.Belief;
import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.PooledFit;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.StoppingRule;
import java.util.BitSet;

/**
 * The policy {@code soar}: the arm with the greatest upper confidence bound, mean + √(V L), where
 * the level L grows as ln(t/n). Time moves only at a refit, so in between a bound changes only with
 * its own arm's evidence.
 *
 * <p>While the level moves, a challenger is read between readings of the anchor arm. In a race,
 * each decision is a coin toss between the leader and the best arm that it has yet to beat.
 */
final class OptimisticPolicy implements ArmPolicy {
  /** Scales the level. More finds an unlucky best arm sooner, and costs every run. */
  private static final double OPTIMISM = 1.45;

  /** Scales it again under a half-life, where exploring recurs and a mistake fades anyway. */
  private static final double FADING_SCALE = 0.45;

  /** How much less it is where readings differ by interaction, which a finite panel bounds. */
  private static final double INTERACTION_DISCOUNT = 0.3;

  /**
   * What is added to the level until an arm has about {@link #FEW_READINGS}, which is when a best
   * arm gets written off. It costs a tenth more regret, and makes that several times rarer.
   */
  private static final double SECOND_CHANCE = 3.8;

  private static final double FEW_READINGS = 60;

  /**
   * The level starts lower by this share, until each source has about {@link
   * #READINGS_TO_KNOW_SOURCE} readings. Exploring is cheaper once the best source is known, and
   * waiting prolongs a wrong lead.
   */
  private static final double EARLY_DISCOUNT = 0.3;

  private static final double READINGS_TO_KNOW_SOURCE = 20;

  /** The level in a race, in stopping thresholds. More gives the leader fewer of the rounds. */
  private static final double RACE_MARGIN = 2.5;

  /** The readings after which the leader is worth rounds that only get to know the sources. */
  private static final int TRY_SOURCES_AFTER = 6;

  /** While the main source's sign is in doubt, one round in this many checks it. */
  private static final int CHECK_EVERY = 8;

  /**
   * See {@link #turnsFor}. More turns make each reading count for more, and find a better arm
   * later.
   */
  private static final double MOST_TURNS = 12;

  private static final double TURNS_IF_LEVEL = 3;
  private static final double TURNS_PER_ERROR = 4;

  private final Slots arms;
  private final Tournament bounds;

  /** The positions of the arms whose bounds are out of date, unless all are. */
  private final BitSet stale = new BitSet();

  private boolean allStale = true;

  /** The parts of the level that change only at a refit. */
  private double levelScale;

  private double secondChance;

  OptimisticPolicy(Problem problem) {
    arms = problem.arms();
    bounds = new Tournament(arms.size());
  }

  @Override
  public Shares shares(Beliefs beliefs) {
    refresh(beliefs);
    Query query = beliefs.query();
    int leader =
        beliefs.leader() < 0 || beliefs.isResting(beliefs.leader())
            ? -1
            : positionIn(query, beliefs.leader());
    int toCheck = armToCheck(beliefs);
    int best = query.armsNamed() ? bestAmong(query.arms()) : bounds.winner();
    if (duels(beliefs) && leader >= 0 && query.arms().size() > 1) {
      boolean allBeaten = best == leader || beliefs.isBeaten(query.arms().at(best));
      int challenger =
          toCheck >= 0 && (allBeaten || beliefs.rounds() % CHECK_EVERY == 0) ? toCheck : best;
      if (challenger != leader
          && beliefs.of(query.arms().at(challenger)).known()
          && !beliefs.isResting(query.arms().at(challenger))) {
        return new Shares.Duel(leader, challenger);
      }
    }
    if (toCheck >= 0
        && beliefs.problem().strategy().floor() == 0
        && beliefs.rounds() % CHECK_EVERY == 1) {
      return new Shares.Single(toCheck);
    }
    int anchor = beliefs.anchor() < 0 ? -1 : positionIn(query, beliefs.anchor());
    if (anchor >= 0
        && anchor != best
        && beliefs.rounds() % turnsFor(query.arms().at(best), beliefs) != 0) {
      return new Shares.Beside(anchor, best);
    }
    return new Shares.Single(!query.armsNamed() && spareRoundForSources(beliefs) ? leader : best);
  }

  /**
   * While the level moves, a challenger gets one round in this many, and the anchor the rest. Its
   * reading is worth more beside several of the anchor's, which cost little if it is far behind.
   */
  private static int turnsFor(int challenger, Beliefs beliefs) {
    Belief belief = beliefs.of(challenger);
    double behind =
        beliefs.problem().sign()
            * (beliefs.of(beliefs.anchor()).mean() - belief.mean())
            / Math.sqrt(belief.variance());
    return (int) Math.max(2, Math.min(MOST_TURNS, TURNS_IF_LEVEL + TURNS_PER_ERROR * behind));
  }

  /** A verdict needs random draws, unless the sources repeat themselves exactly. */
  private static boolean duels(Beliefs beliefs) {
    return beliefs.problem().racing() && !beliefs.isExact();
  }

  private int positionIn(Query query, int arm) {
    return query.armsNamed() ? query.arms().indexOf(arm) : arms.positionOf(arm);
  }

  /** The position of the arm on which the other sources should check the main one's sign, or -1. */
  private int armToCheck(Beliefs beliefs) {
    int arm = beliefs.responses().armToCheck(beliefs.problem(), beliefs.rounds());
    return arm >= 0 && beliefs.query().sources().size() > 1 ? positionIn(beliefs.query(), arm) : -1;
  }

  @Override
  public void armChanged(int arm) {
    int position = arms.positionOf(arm);
    if (position >= 0) {
      stale.set(position);
    }
  }

  @Override
  public void refitted() {
    allStale = true;
  }

  /** Whether to spend this round on the leader, where trying a new source costs least. */
  private static boolean spareRoundForSources(Beliefs beliefs) {
    return beliefs.rounds() % 2 == 0
        && beliefs.pooled().count() >= TRY_SOURCES_AFTER
        && beliefs.leader() >= 0
        && beliefs.hasUntriedSource()
        && !beliefs.isResting(beliefs.leader());
  }

  private int bestAmong(Slots eligible) {
    int best = 0;
    for (int index = 1; index < eligible.size(); index++) {
      int position = arms.positionOf(eligible.at(index));
      if (bounds.better(arms.positionOf(eligible.at(best)), position) == position) {
        best = index;
      }
    }
    return best;
  }

  private void refresh(Beliefs beliefs) {
    if (allStale) {
      setLevel(beliefs);
      for (int position = 0; position < arms.size(); position++) {
        enterBound(position, beliefs);
      }
      bounds.replayAll();
    } else {
      for (int position = stale.nextSetBit(0);
          position >= 0;
          position = stale.nextSetBit(position + 1)) {
        enterBound(position, beliefs);
        bounds.replay(position);
      }
    }
    allStale = false;
    stale.clear();
  }

  private void setLevel(Beliefs beliefs) {
    PooledFit pooled = beliefs.pooled();
    int sources = beliefs.problem().sources().size();
    double sourcesKnown = pooled.count() / (pooled.count() + READINGS_TO_KNOW_SOURCE * sources);
    double scale =
        (1 - EARLY_DISCOUNT * (1 - sourcesKnown))
            * (1 - INTERACTION_DISCOUNT * pooled.interactionShare());
    boolean fading = beliefs.problem().strategy().halfLife() > 0;
    levelScale = scale * OPTIMISM * (fading ? FADING_SCALE : 1);
    secondChance = fading ? 0 : scale * sourcesKnown * SECOND_CHANCE * FEW_READINGS;
  }

  private void enterBound(int position, Beliefs beliefs) {
    int arm = arms.at(position);
    Belief belief = beliefs.of(arm);
    double asked = belief.count() + beliefs.openDecisions(arm);
    double bound;
    if (beliefs.isResting(arm)) {
      bound = Double.NEGATIVE_INFINITY;
    } else if (asked == 0 || beliefs.leader() < 0) {
      bound = Double.POSITIVE_INFINITY;
    } else if (duels(beliefs) && (arm == beliefs.leader() || beliefs.isBeaten(arm))) {
      // A duel is between the leader and the best of those that it has yet to beat.
      bound = arm == beliefs.leader() ? -Double.MAX_VALUE : -Double.MAX_VALUE / 2;
    } else {
      double width = Math.sqrt(level(beliefs, belief, asked) * belief.pendingVariance());
      bound = beliefs.problem().sign() * belief.mean() + width;
    }
    bounds.enter(position, bound, asked + beliefs.unansweredInARow(arm));
  }

  /** The squared standard errors by which an arm might be better than it seems. */
  private double level(Beliefs beliefs, Belief belief, double asked) {
    PooledFit pooled = beliefs.pooled();
    // Readings from loud sources, and a rater's repeats, count for what they are worth.
    double effective = Math.min(asked, 2 * pooled.quietestVariance() / belief.pendingVariance());
    double level =
        levelScale * log(1 + pooled.count() / effective) + secondChance / (asked + FEW_READINGS);
    if (beliefs.problem().racing()) {
      level =
          Math.max(
              level, RACE_MARGIN * StoppingRule.squaredThreshold(beliefs.problem(), pooled, asked));
    }
    // Under heavy tails, one of the arm's readings may have been as far off as any seen so far.
    return Math.max(level, pooled.largestSquaredResidual() / Math.max(1, asked));
  }
}
