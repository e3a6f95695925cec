package dev.soar.simulation.internal;

import static dev.soar.simulation.internal.Checks.require;
import static dev.soar.simulation.internal.Checks.requireWithin;

import org.jspecify.annotations.Nullable;

/**
 * One simulated source. A span of rounds includes its first and excludes its last.
 *
 * @param variance of its noise: 1 by default, and unused for {@code bernoulli} rewards
 * @param offset what it adds to every mean
 * @param stuckAt the value that it repeats from {@code stuckFrom} until {@code stuckUntil}
 * @param silence its chance of not answering, from {@code silentFrom} until {@code silentUntil}
 * @param spikeRate its chance of reading {@code spikeValue}, which is -9999 by default
 * @param cost the price of asking it, 1 by default
 * @param gain how much of a value's distance from the mean of all the arms it shows, 1 by default
 * @param autocorrelation of its noise from one round to the next, whether it is asked or not
 * @param drift how much its offset grows over the run
 * @param resolution it rounds to a multiple of this
 */
public record ScenarioSource(
    @Nullable Double variance,
    @Nullable Double offset,
    @Nullable Double stuckAt,
    @Nullable Long stuckFrom,
    @Nullable Long stuckUntil,
    @Nullable Double silence,
    @Nullable Long silentFrom,
    @Nullable Long silentUntil,
    @Nullable Double spikeRate,
    @Nullable Double spikeValue,
    @Nullable Double cost,
    @Nullable Double varianceAfter,
    @Nullable Double gain,
    @Nullable Double autocorrelation,
    @Nullable Double drift,
    @Nullable Double resolution) {

  /** A source that shows less of the signal than this has no say in an arm's true value. */
  private static final double LEAST_SOUND_GAIN = 0.5;

  public ScenarioSource {
    requireWithin("variance", variance, 0, 1e60);
    requireWithin("varianceAfter", varianceAfter, 0, 1e60);
    requireWithin("offset", offset, -1e40, 1e40);
    requireWithin("stuckAt", stuckAt, -1e50, 1e50);
    requireWithin("spikeValue", spikeValue, -1e50, 1e50);
    requireWithin("gain", gain, -1e6, 1e6);
    requireWithin("autocorrelation", autocorrelation, 0, 0.999999);
    requireWithin("drift", drift, -1e40, 1e40);
    requireWithin("resolution", resolution, 1e-40, 1e40);
    requireWithin("silence", silence, 0, 1);
    requireWithin("spikeRate", spikeRate, 0, 1);
    require(cost == null || (cost > 0 && cost <= 1e50), "cost must be above 0, but is " + cost);
    requireSpan("stuck", stuckFrom, stuckUntil, "stuckAt", stuckAt);
    requireSpan("silent", silentFrom, silentUntil, "silence", silence);
    require(spikeValue == null || spikeRate != null, "spikeValue needs spikeRate");
  }

  /** A sound source. */
  public static ScenarioSource of(double variance, double offset) {
    return new ScenarioSource(
        variance, offset, null, null, null, null, null, null, null, null, null, null, null, null,
        null, null);
  }

  boolean stuck(long round) {
    return stuckAt != null && within(round, stuckFrom, stuckUntil);
  }

  double silenceAt(long round) {
    return silence != null && within(round, silentFrom, silentUntil) ? silence : 0;
  }

  boolean sound(long round) {
    return !stuck(round) && silenceAt(round) < 1 && response() >= LEAST_SOUND_GAIN;
  }

  double response() {
    return gain == null ? 1 : gain;
  }

  double shift() {
    return offset == null ? 0 : offset;
  }

  private static boolean within(long round, @Nullable Long from, @Nullable Long until) {
    return (from == null || round >= from) && (until == null || round < until);
  }

  private static void requireSpan(
      String fault, @Nullable Long from, @Nullable Long until, String key, @Nullable Double set) {
    require(
        set != null || (from == null && until == null),
        "%sFrom and %sUntil need %s".formatted(fault, fault, key));
    require(from == null || from >= 0, fault + "From must be a round, but is " + from);
    require(
        until == null || until > (from == null ? 0 : from),
        "%sUntil must come after %sFrom, but is %d".formatted(fault, fault, until));
  }
}
