package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Member;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Refusal;
import dev.soar.model.internal.Readings;
import dev.soar.store.internal.MemoryRows;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/** One run of the product's own experiment against a world. */
final class Run implements Output {
  /** The intervals are judged this many times, at even steps, and where the run stops. */
  private static final int LOOKS = 5;

  private final Simulation simulation;
  private final World world;
  private final World.Episode episode;
  private final Experiment experiment;
  private final UniformRandomProvider random;
  private final long[] checkpoints;
  private final Queue<Answer> onTheWay =
      new PriorityQueue<>(
          Comparator.comparingLong(Answer::at).thenComparingLong(it -> it.decision.round()));

  /** The world's arm for each slot. Arms that join late get later slots. */
  private final int[] armOfSlot;

  private final double[] gaps;
  private long changeAt = 1;
  private int checkpoint;
  private double regret;
  private long nextLook;

  /** At each checkpoint, the regret so far, and each source's queries since the one before. */
  final double[] regrets;

  final long[][] queries;
  final Verdicts verdicts;
  long rounds;

  private record Answer(long at, Decision decision, double value) {}

  Run(Simulation simulation, int number, long[] checkpoints) {
    this.simulation = simulation;
    this.checkpoints = checkpoints;
    world = simulation.world();
    long seed = RandomSource.SPLIT_MIX_64.create(simulation.seed()).nextLong() + number;
    random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
    Definition definition = simulation.definitionAt(1);
    experiment =
        Experiment.start(
            definition, 1, new MemoryRows(), simulation.learner(definition, random.nextLong()));
    episode = world.start(simulation.rounds(), random);
    gaps = new double[world.armNames().size()];
    armOfSlot = new int[gaps.length];
    Arrays.fill(armOfSlot, -1);
    regrets = new double[checkpoints.length];
    queries = new long[checkpoints.length][world.sourceNames().size()];
    verdicts = new Verdicts(world, definition.strategy().tolerance());
    nextLook = Math.max(1, simulation.rounds() / LOOKS);
  }

  /** Plays until the experiment has nothing more to do. */
  Experiment play() {
    boolean deciding = true;
    for (long now = 0; deciding || experiment.wakeAt() != Experiment.NEVER; now++) {
      if (rounds + 1 >= changeAt) {
        adoptChanges(rounds + 1);
      }
      experiment.advance(now, Integer.MAX_VALUE, this);
      if (simulation.window() != null && !experiment.isFinished()) {
        request(now);
      }
      while (!onTheWay.isEmpty() && onTheWay.element().at <= now) {
        deliver(onTheWay.remove(), now);
      }
      verdicts.noteWinner(experiment.winner(), rounds);
      boolean stopped = deciding && experiment.isFinished();
      if ((stopped || rounds >= nextLook) && simulation.hasIntervals()) {
        verdicts.judgeIntervals(experiment.status(), rounds);
        nextLook += Math.max(1, simulation.rounds() / LOOKS);
      }
      deciding = !experiment.isFinished();
    }
    Arrays.fill(regrets, checkpoint, regrets.length, regret);
    return experiment;
  }

  /** A decision that gets no reading is left to expire. */
  @Override
  public void decided(Decision decision) {
    rounds = decision.round();
    int arm = armOf(decision.arm());
    regret += gaps[arm] * episode.scale(rounds);
    queries[checkpoint][decision.source().slot()]++;
    if (rounds == checkpoints[checkpoint]) {
      regrets[checkpoint++] = regret;
    }
    OptionalDouble reading = episode.read(arm, decision.source().slot(), rounds);
    Long window = simulation.window();
    if (reading.isEmpty() || (window != null && reading.getAsDouble() == 0)) {
      return;
    }
    long delay = window == null ? world.rewardDelay() : conversionDelay(arm);
    if (window == null || delay < window) {
      double told = simulation.isOracle() ? episode.addedLevel(rounds) : 0;
      onTheWay.add(
          new Answer(decision.decidedAt() + delay, decision, reading.getAsDouble() - told));
    }
  }

  private long conversionDelay(int arm) {
    double mean = Objects.requireNonNull(((Scenario) world).conversionDelay()).get(arm);
    return Math.round(-mean * StrictMath.log(1 - random.nextDouble()));
  }

  private int armOf(Member arm) {
    if (armOfSlot[arm.slot()] < 0) {
      armOfSlot[arm.slot()] = world.armNames().indexOf(arm.name());
    }
    return armOfSlot[arm.slot()];
  }

  private void adoptChanges(long round) {
    double best = world.bestValue(round);
    Arrays.setAll(gaps, arm -> best - world.trueValue(arm, round));
    experiment.redefine(simulation.definitionAt(round));
    changeAt = world.nextChange(round);
  }

  /** {@code soar-paper} refuses requests while it waits out a phase. */
  private void request(long now) {
    tolerating(
        Refusal.Kind.NOT_DECIDING,
        () ->
            experiment.request(
                new Event.Request("simulation", Event.Request.NO_ID, null, null, null), now, this));
  }

  private void deliver(Answer answer, long now) {
    tolerating(
        Refusal.Kind.OUT_OF_RANGE,
        () -> experiment.reward(answer.decision, Readings.of(answer.value), now, this));
  }

  private static void tolerating(Refusal.Kind expected, Runnable step) {
    try {
      step.run();
    } catch (Refusal refusal) {
      if (refusal.kind() != expected) {
        throw refusal;
      }
    }
  }
}
