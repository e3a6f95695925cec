package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Member;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.SentContext;
import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Recommender;
import dev.soar.store.internal.MemoryRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.jspecify.annotations.Nullable;

/** One run of the product's own experiment against a world. */
final class Run implements Output {
  /** The intervals are judged this many times, at even steps, and where the run stops. */
  private static final int LOOKS = 5;

  private final Simulation simulation;
  private final World world;
  private final World.Episode episode;
  private final Experiment experiment;
  private final Learner learner;
  private final UniformRandomProvider random;
  private final long[] checkpoints;
  private final Queue<Answer> onTheWay =
      new PriorityQueue<>(
          Comparator.comparingLong(Answer::at).thenComparingLong(it -> it.decision.round()));

  /** The world's arm for each slot. Arms that join late get later slots. */
  private final List<Integer> joined = new ArrayList<>();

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

  /** {@code arm} is named only for a place in a list. */
  private record Answer(long at, Decision decision, @Nullable String arm, double value) {}

  Run(Simulation simulation, int number, long[] checkpoints) {
    this.simulation = simulation;
    this.checkpoints = checkpoints;
    world = simulation.world();
    long seed = RandomSource.SPLIT_MIX_64.create(simulation.seed()).nextLong() + number;
    random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
    Definition definition = simulation.definitionAt(1);
    learner = simulation.learner(definition, random.nextLong());
    experiment = Experiment.start(definition, 1, new MemoryRows(), learner);
    episode = world.start(simulation.rounds(), random);
    gaps = new double[world.armNames().size()];

    regrets = new double[checkpoints.length];
    queries = new long[checkpoints.length][world.sourceNames().size()];
    Scenario scenario = world.scenario();
    verdicts =
        new Verdicts(
            world, scenario == null ? 0 : Objects.requireNonNullElse(scenario.tolerance(), 0.0));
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
      if (simulation.isOnRequest() && !experiment.isFinished()) {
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
    List<Integer> slate =
        decision.details().slate().stream().map(entry -> armOf(entry.arm())).toList();
    Member against = decision.details().against();
    // A comparison serves nobody, so what it loses is what the arm now thought best would.
    int served =
        against != null && learner instanceof Recommender ranking
            ? joined.get(ranking.leader())
            : arm;
    double loss =
        !slate.isEmpty()
            ? world.regret(slate, rounds)
            : world.hasContexts() ? world.regret(arm, rounds) : gaps[served];
    regret += loss * episode.scale(rounds);
    queries[checkpoint][decision.source().slot()]++;
    if (rounds == checkpoints[checkpoint]) {
      regrets[checkpoint++] = regret;
    }
    if (against != null) {
      send(
          decision,
          arm,
          null,
          episode.compare(arm, armOf(against), decision.source().slot(), rounds));
    } else if (slate.isEmpty()) {
      send(decision, arm, null, episode.read(arm, decision.source().slot(), rounds));
    }
    for (int place = 0; place < slate.size(); place++) {
      int listed = slate.get(place);
      send(
          decision,
          listed,
          world.armNames().get(listed),
          episode.read(listed, decision.source().slot(), rounds, place));
    }
  }

  private void send(Decision decision, int arm, @Nullable String named, OptionalDouble reading) {
    Long window = simulation.window();
    if (reading.isEmpty() || (window != null && reading.getAsDouble() == 0)) {
      return;
    }
    long delay = window == null ? world.rewardDelay() : conversionDelay(arm);
    if (window == null || delay < window) {
      double told = simulation.isOracle() ? episode.addedLevel(rounds) : 0;
      onTheWay.add(
          new Answer(decision.decidedAt() + delay, decision, named, reading.getAsDouble() - told));
    }
  }

  private long conversionDelay(int arm) {
    double mean =
        Objects.requireNonNull(Objects.requireNonNull(world.scenario()).conversionDelay()).get(arm);
    return Math.round(-mean * StrictMath.log(1 - random.nextDouble()));
  }

  private int armOf(Member arm) {
    return joined.get(arm.slot());
  }

  private void adoptChanges(long round) {
    double best = world.bestValue(round);
    Arrays.setAll(gaps, arm -> best - world.trueValue(arm, round));
    Set<Integer> present = Set.copyOf(joined);
    IntStream.range(0, gaps.length)
        .filter(arm -> world.hasJoined(arm, round) && !present.contains(arm))
        .forEach(joined::add);
    experiment.redefine(simulation.definitionAt(round));
    changeAt = world.nextChange(round);
  }

  /** {@code soar-paper} refuses requests while it waits out a phase. */
  private void request(long now) {
    tolerating(
        Refusal.Kind.NOT_DECIDING,
        () ->
            experiment.request(
                new Event.Request("simulation", Event.Request.NO_ID, null, null, null)
                    .with(new SentContext(world.context(rounds + 1), null, false)),
                now,
                this));
  }

  private void deliver(Answer answer, long now) {
    tolerating(
        Refusal.Kind.OUT_OF_RANGE,
        () -> experiment.reward(answer.decision, answer.arm, Readings.of(answer.value), now, this));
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
