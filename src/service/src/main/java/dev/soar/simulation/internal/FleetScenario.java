package dev.soar.simulation.internal;

import static dev.soar.simulation.internal.Checks.require;
import static dev.soar.simulation.internal.Checks.requireWithin;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Design;
import dev.soar.experiment.internal.FleetPlan;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.RewardRules;
import dev.soar.experiment.internal.Schedule;
import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Strategy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A made-up fleet to monitor. The components are the keys of its scenario file, and null is a key
 * left out. A round takes a second.
 *
 * @param sites how many there are. Each has a signal of its own, and its own copy of the probes
 * @param level how each site's signal moves
 * @param probes those of one site
 * @param reference one more source, which reads every site
 * @param pollShare the polls in a round, as a share of all the probes: 0.2 by default
 */
public record FleetScenario(
    String name,
    @Nullable String about,
    long rounds,
    int sites,
    Level level,
    List<ScenarioSource> probes,
    @Nullable ScenarioSource reference,
    @Nullable Double pollShare) {
  static final String REFERENCE = "reference";

  private static final double USUAL_POLL_SHARE = 0.2;
  private static final int MOST_READINGS = 100_000_000;

  public FleetScenario {
    require(
        sites >= 1 && sites <= Limits.SOURCES,
        "sites must be from 1 to " + Limits.SOURCES + ", but is " + sites);
    require(
        probes != null && !probes.isEmpty(),
        "probes must list at least one probe; write {} for a plain one");
    probes = List.copyOf(probes);
    require(
        rounds >= 10 && rounds <= MOST_READINGS / ((long) sites * probes.size()),
        "rounds must be 10 or more, and at most "
            + MOST_READINGS
            + " over the number of probes, but is "
            + rounds);
    requireWithin("pollShare", pollShare, 0.001, 1);
    require(
        Stream.concat(probes.stream(), Stream.ofNullable(reference))
            .allMatch(probe -> probe.varianceAfter() == null),
        "a fleet's probes take no varianceAfter");
  }

  double pollsPerRound() {
    return Objects.requireNonNullElse(pollShare, USUAL_POLL_SHARE) * probeCount();
  }

  int probeCount() {
    return sites * probes.size();
  }

  int siteOf(int probe) {
    return probe / probes.size();
  }

  /** Whether nothing is wrong with a probe, and it is no louder than twice the median one. */
  boolean isSound(int probe) {
    ScenarioSource own = source(probe);
    ToDoubleFunction<ScenarioSource> variance =
        it -> Objects.requireNonNullElse(it.variance(), 1.0);
    return own.shift() == 0
        && own.response() == 1
        && own.drift() == null
        && own.stuckAt() == null
        && own.silence() == null
        && variance.applyAsDouble(own)
            <= 2 * Consensus.median(probes.stream().mapToDouble(variance));
  }

  /** Sources are numbered site by site, and the reference comes last. */
  ScenarioSource source(int number) {
    return number < probeCount()
        ? probes.get(number % probes.size())
        : Objects.requireNonNull(reference);
  }

  /** The monitor that is run on it. An unanswered poll expires in the next round. */
  Definition definition() {
    List<String> arms = IntStream.rangeClosed(1, sites).mapToObj(site -> "site-" + site).toList();
    List<String> sources = new ArrayList<>();
    Map<String, List<String>> reach = new HashMap<>();
    for (int number = 0; number < probeCount(); number++) {
      sources.add("probe-" + (number + 1));
      reach.put(sources.get(number), List.of(arms.get(siteOf(number))));
    }
    if (reference != null) {
      sources.add(REFERENCE);
    }
    return new Definition(
            "simulation",
            arms,
            sources,
            IntStream.range(0, sources.size())
                .mapToObj(number -> Objects.requireNonNullElse(source(number).cost(), 1.0))
                .toList(),
            Strategy.of(Strategy.DEFAULT_POLICY),
            1L,
            new Schedule(
                0, Duration.ofMillis(1), Duration.ZERO, Duration.ZERO, null, null, false, false),
            RewardRules.NONE,
            Design.NONE,
            new FleetPlan(true, reach, reference == null ? null : REFERENCE, false, Duration.ZERO))
        .checked();
  }
}
