package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.RewardModel;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.RowSink;
import org.jspecify.annotations.Nullable;

/**
 * Runs an {@link ArmPolicy}: it shows the policy the eligible arms, puts the floor under its
 * shares, draws an arm, and picks a source for it. The logged probability is that of the draw.
 */
final class StandardChooser implements Chooser {
  private final RewardModel model;
  private final ArmPolicy policy;
  private final SourcePicker sourcePicker;
  private final Rng rng;
  private final double floor;
  private final @Nullable DistributionCache cache;

  StandardChooser(AdditiveModel model, Rng rng, ArmPolicy policy) {
    this.model = model;
    this.rng = rng;
    this.policy = policy;
    sourcePicker = new SourcePicker(model, rng);
    floor = model.problem().strategy().floor();
    cache = policy.reusesWeights() ? new DistributionCache() : null;
  }

  @Override
  public Choice choose(Query query) {
    Beliefs beliefs = model.beliefs(query);
    Lottery lottery = cache == null ? null : cache.get(beliefs);
    if (lottery != null) {
      return draw(beliefs, lottery, -1);
    }
    Shares shares = policy.shares(beliefs);
    int arms = query.arms().size();
    if (shares instanceof Shares.Weighted weighted) {
      Distribution distribution = new Distribution(weighted.probabilities(floor));
      if (cache != null) {
        cache.offer(distribution, beliefs);
      }
      return draw(beliefs, distribution, -1);
    }
    if (shares instanceof Shares.Duel duel) {
      Lottery pair = new Favourites(duel.leader(), duel.challenger(), arms, floor);
      // Where sources have tastes, the leader has usually been read by them all already.
      return draw(beliefs, pair, beliefs.pooled().interactionShare() > 0 ? duel.challenger() : -1);
    }
    if (shares instanceof Shares.Beside beside) {
      return draw(
          beliefs,
          new Favourites(beside.position(), beside.position(), arms, floor),
          beside.other());
    }
    int single = ((Shares.Single) shares).position();
    return draw(beliefs, new Favourites(single, single, arms, floor), -1);
  }

  @Override
  public void armChanged(int arm) {
    policy.armChanged(arm);
  }

  @Override
  public void refitted() {
    policy.refitted();
    sourcePicker.refitted();
  }

  @Override
  public void saveChangedRow(RowSink rows) {
    if (cache != null) {
      cache.saveChangedRow(rows);
    }
  }

  @Override
  public void restore(ByteReader row) {
    if (cache != null) {
      cache.restore(row);
    }
  }

  /**
   * Draws the arm, and picks its source. A draw can back a verdict only if the source does not
   * depend on it, so the source is picked for a second, independent draw. That is not done where
   * sources have tastes, since it then matters which of them has yet to read this arm.
   *
   * @param sourceFor the position of the arm to pick the source for, or -1 to leave that to chance
   */
  private Choice draw(Beliefs beliefs, Lottery lottery, int sourceFor) {
    Query query = beliefs.query();
    int position = lottery.draw(rng);
    int arm = query.arms().at(position);
    double probability = lottery.probability(position);
    // An arm that is being checked has its own source, so it cannot be compared with the others.
    int apart =
        lottery instanceof Favourites pair && pair.first() != pair.second()
            ? -1
            : beliefs.responses().armToCheck(beliefs.problem(), beliefs.rounds());
    boolean confined = beliefs.problem().reach().isLimited();
    boolean independent =
        !confined
            && probability < 1
            && arm != apart
            && (sourceFor >= 0
                || query.sources().size() == 1
                || beliefs.pooled().interactionShare() == 0);
    int pickedFor =
        sourceFor >= 0
            ? sourceFor
            : independent && query.sources().size() > 1 ? lottery.draw(rng) : position;
    int source = sourcePicker.pick(query.arms().at(pickedFor), beliefs);
    source =
        beliefs.problem().reach().covers(arm, source) ? source : sourcePicker.pick(arm, beliefs);
    boolean byFloor =
        lottery instanceof Favourites favourites
            && position != favourites.first()
            && position != favourites.second();
    return new Choice(
        arm,
        source,
        probability,
        byFloor ? "floor" : sourcePicker.reason(arm, source, beliefs),
        independent
            ? new Opponents(
                    query.arms(), lottery, beliefs.leader(), beliefs.problem().control(), apart)
                .of(position, rng)
            : null);
  }
}
