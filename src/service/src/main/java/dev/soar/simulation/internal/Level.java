package dev.soar.simulation.internal;

import static dev.soar.simulation.internal.Checks.require;
import static dev.soar.simulation.internal.Checks.requireWithin;

import org.jspecify.annotations.Nullable;

/**
 * What all the arms of a scenario share. Its parts add up.
 *
 * @param cycle the amplitude of a sine wave, with a random phase and a {@code period} in rounds
 * @param trend the change over the run
 * @param step what is added from round {@code stepAt} on
 * @param walk the standard deviation of each round's random step
 */
public record Level(
    @Nullable Double cycle,
    @Nullable Double period,
    @Nullable Double trend,
    @Nullable Double step,
    @Nullable Long stepAt,
    @Nullable Double walk) {
  public Level {
    requireWithin("cycle", cycle, 0, 1e40);
    requireWithin("period", period, 1, 1e18);
    requireWithin("trend", trend, -1e40, 1e40);
    requireWithin("step", step, -1e40, 1e40);
    requireWithin("stepAt", stepAt, 0, 1e18);
    requireWithin("walk", walk, 0, 1e30);
    require((cycle == null) == (period == null), "cycle and period go together");
    require((step == null) == (stepAt == null), "step and stepAt go together");
  }

  /** All but the walk. */
  double at(long round, long rounds, double phase) {
    double level = trend == null ? 0 : trend * round / rounds;
    if (cycle != null && period != null) {
      level += cycle * StrictMath.sin(2 * Math.PI * (round / period + phase));
    }
    return step != null && stepAt != null && round >= stepAt ? level + step : level;
  }
}
