package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Refusal;
import dev.soar.model.internal.Readings;
import dev.soar.store.internal.MemoryRows;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.Queue;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/** One run of the product's own experiment against a world. */
final class Run implements Output {
  private final World world;
  private final Experiment experiment;
  private final UniformRandomProvider random;
  private final long[] checkpoints;
  private final Queue<Decision> unanswered = new ArrayDeque<>();
  private final double[] gaps;
  private long gapsChangeAt = 1;
  private int checkpoint;
  private double regret;

  /** At each checkpoint, the regret so far, and each source's queries since the one before. */
  final double[] regrets;

  final long[][] queries;
  long rounds;

  Run(Simulation simulation, Definition definition, int number, long[] checkpoints) {
    world = simulation.world();
    this.checkpoints = checkpoints;
    long seed = RandomSource.SPLIT_MIX_64.create(simulation.seed()).nextLong() + number;
    random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
    experiment =
        Experiment.start(
            definition, 1, new MemoryRows(), simulation.learner(definition, random.nextLong()));
    gaps = new double[definition.arms().size()];
    regrets = new double[checkpoints.length];
    queries = new long[checkpoints.length][definition.sources().size()];
  }

  /** Plays until the experiment has nothing more to do. */
  Experiment play() {
    int delay = world.rewardDelay();
    for (long now = 0; experiment.wakeAt() != Experiment.NEVER; now++) {
      experiment.advance(now, Integer.MAX_VALUE, this);
      while (!unanswered.isEmpty() && unanswered.element().decidedAt() + delay <= now) {
        answer(unanswered.remove(), now);
      }
    }
    Arrays.fill(regrets, checkpoint, regrets.length, regret);
    return experiment;
  }

  @Override
  public void decided(Decision decision) {
    rounds = decision.round();
    if (rounds >= gapsChangeAt) {
      double best = world.bestValue(rounds);
      Arrays.setAll(gaps, arm -> best - world.trueValue(arm, rounds));
      gapsChangeAt = world.nextChange(rounds);
    }
    regret += gaps[decision.arm().slot()];
    queries[checkpoint][decision.source().slot()]++;
    if (rounds == checkpoints[checkpoint]) {
      regrets[checkpoint++] = regret;
    }
    unanswered.add(decision);
  }

  /** A decision that gets no reading is left to expire. */
  private void answer(Decision decision, long now) {
    OptionalDouble reading =
        world.read(decision.arm().slot(), decision.source().slot(), decision.round(), random);
    if (reading.isPresent()) {
      try {
        experiment.reward(decision, Readings.of(reading.getAsDouble()), now, this);
      } catch (Refusal refusal) {
        if (refusal.kind() != Refusal.Kind.OUT_OF_RANGE) {
          throw refusal;
        }
      }
    }
  }
}
