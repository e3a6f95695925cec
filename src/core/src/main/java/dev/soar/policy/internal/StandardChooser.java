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
    Distribution distribution = cache == null ? null : cache.get(beliefs);
    if (distribution == null) {
      Shares shares = policy.shares(beliefs);
      if (shares instanceof Shares.Single single) {
        return drawAround(single.position(), query);
      }
      distribution = new Distribution(((Shares.Weighted) shares).probabilities(floor));
      if (cache != null) {
        cache.offer(distribution, beliefs);
      }
    }
    int position = distribution.draw(rng);
    return choice(query, position, distribution.probability(position), null);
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

  /** Draws in constant time, where one arm has all that the floor leaves. */
  private Choice drawAround(int favourite, Query query) {
    int arms = query.arms().size();
    double floors = floor * arms;
    if (floor > 0 && rng.nextDouble() < floors) {
      int drawn = rng.nextInt(arms);
      if (drawn != favourite) {
        return choice(query, drawn, floor, "floor");
      }
    }
    return choice(query, favourite, Math.min(1, 1 - floors + floor), null);
  }

  private Choice choice(Query query, int position, double probability, @Nullable String reason) {
    int arm = query.arms().at(position);
    int source = sourcePicker.pick(arm, query.sources());
    return new Choice(
        arm, source, probability, reason == null ? sourcePicker.reason(arm, source) : reason);
  }
}
