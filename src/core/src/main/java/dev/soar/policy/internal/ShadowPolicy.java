package dev.soar.policy.internal;

import dev.soar.context.internal.ContextModel;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Showing;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.Strategy;
import java.util.Collections;
import java.util.stream.IntStream;

/**
 * {@code soar-contextual} as it would stand after learning a log's rows. It makes no decision, and
 * says what it would have done.
 */
public final class ShadowPolicy {
  private final ContextModel model;
  private final int sources;
  private final Usage usage = new Usage();

  /**
   * Arms and sources are numbered from 0.
   *
   * @param believesAll whether it has a valid range that holds every reading
   */
  public ShadowPolicy(int arms, int sources, boolean minimize, boolean believesAll) {
    this.sources = sources;
    model =
        new ContextModel(
            new Problem(
                IntStream.range(0, arms).boxed().toList(),
                IntStream.range(0, sources).boxed().toList(),
                Collections.nCopies(sources, 1.0),
                new Strategy(
                    Strategy.CONTEXTUAL_POLICY,
                    minimize,
                    null,
                    0,
                    0,
                    Strategy.DEFAULT_CONFIDENCE,
                    0),
                false,
                believesAll
                    ? new RewardRange(-Double.MAX_VALUE, Double.MAX_VALUE, null)
                    : RewardRange.ANY));
  }

  /** The readings that it has not learned, as far outside the others. */
  public long setAside() {
    return IntStream.range(0, sources).mapToLong(source -> model.source(source).setAside()).sum();
  }

  /** The probability that it would give each of these arms, with no floor. */
  public double[] chances(int[] arms, Features context) {
    Distribution first = new ContextRanking(model, usage, Slots.of(arms), context).first();
    return IntStream.range(0, arms.length).mapToDouble(first::probability).toArray();
  }

  /** The reward that it expects, or NaN until two rewards have differed. */
  public double forecast(int arm, Features context) {
    return model.forecast(context, arm);
  }

  public void learn(int arm, int source, Features context, double reward) {
    model.learn(
        new Observation(arm, source, Readings.of(reward)).shown(Showing.of(context, Double.NaN)));
  }
}
