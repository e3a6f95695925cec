package dev.soar.simulation.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Estimates;
import dev.soar.store.internal.MemoryRows;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The product's own monitor on one run of a fleet, and how it does. */
final class MonitorRun {
  private static final long ROUND_MILLIS = 1_000;

  private final FleetScenario scenario;
  private final FleetWorld world;
  private final Experiment experiment;
  private final List<Decision> made = new ArrayList<>(1);

  double squaredError;
  long covered;
  boolean falseAlarm;
  long found;
  long referencePolls;

  MonitorRun(FleetScenario scenario, Definition definition, FleetWorld world) {
    this.scenario = scenario;
    this.world = world;
    experiment = Experiment.start(definition, 1, new MemoryRows());
  }

  /** Lets it choose one reading. */
  void poll(long round) {
    long now = round * ROUND_MILLIS;
    experiment.advance(now, Integer.MAX_VALUE, made::add);
    made.clear();
    experiment.request(
        new Event.Request("simulation", Event.Request.NO_ID, null, null, null), now, made::add);
    Decision decision = made.get(0);
    referencePolls += decision.source().slot() == scenario.probeCount() ? 1 : 0;
    double value = world.poll(decision.arm().slot(), decision.source().slot());
    if (!Double.isNaN(value)) {
      experiment.reward(decision, Readings.of(value), now, made::add);
    }
  }

  /** Gives it what a probe reads in this round, unasked. */
  void publish(int probe, long round) {
    Definition definition = experiment.definition();
    if (!Double.isNaN(world.reading(probe))) {
      experiment.reward(
          new Event.Reward(
              "simulation",
              null,
              definition.arms().get(scenario.siteOf(probe)),
              definition.sources().get(probe),
              Readings.of(world.reading(probe)),
              null,
              0,
              Event.Tags.NONE.at(round * ROUND_MILLIS)),
          round * ROUND_MILLIS,
          made::add);
    }
  }

  /** A site with no value yet is judged as if that were 0. */
  void judge() {
    Estimates estimates = experiment.status().estimates();
    for (Estimates.Arm site : estimates.arms()) {
      double truth = world.truth(site.slot());
      squaredError += square(Objects.requireNonNullElse(site.mean(), 0.0) - truth);
      covered +=
          site.lower() != null
                  && site.upper() != null
                  && site.lower() <= truth
                  && truth <= site.upper()
              ? 1
              : 0;
    }
    found = 0;
    for (int probe = 0; probe < scenario.probeCount(); probe++) {
      boolean flagged = !estimates.sources().get(probe).flags().isEmpty();
      falseAlarm |= flagged && scenario.isSound(probe);
      found += flagged && !scenario.isSound(probe) ? 1 : 0;
    }
  }
}
