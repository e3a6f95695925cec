package dev.soar.local.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.avro.SlateEntry;
import dev.soar.avro.Status;
import dev.soar.client.internal.Gateway;
import dev.soar.client.internal.Publisher;
import dev.soar.client.internal.Records;
import dev.soar.client.internal.Tail;
import dev.soar.client.internal.TopicReader;
import dev.soar.experiment.internal.Limits;
import dev.soar.model.internal.Strategy;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.simulation.internal.Panel;
import dev.soar.simulation.internal.Scenario;
import dev.soar.simulation.internal.World;
import dev.soar.topics.internal.SoarConfig;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.simple.RandomSource;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** A world's sources, answering an experiment through the topics and nothing else. */
public final class Demo implements AutoCloseable {
  /**
   * About how many trips through Kafka a run takes. More would mean fewer decisions in flight, and
   * so a little less regret, but a longer wait.
   */
  private static final int TRIPS = 160;

  /**
   * The share of rated pairs below which a panel is sparse, and the timeouts that its run takes.
   */
  private static final double SPARSE = 0.8;

  private static final int SPARSE_TRIPS = 20;
  private static final int MAX_IN_FLIGHT = 1_000;

  private final World world;
  private final long rounds;
  private final Experiment experiment;
  private final int atOnce;
  private final Map<String, Integer> arms;
  private final Map<String, Integer> sources;
  private final World.Episode episode;
  private final DoubleAdder regret = new DoubleAdder();
  private final DoubleAdder evenSplitRegret = new DoubleAdder();
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private volatile @Nullable Status latest;

  /** Refuses a world that no experiment could hold. */
  public Demo(World world, long rounds, long seed) {
    this.world = world;
    this.rounds = Math.min(rounds, world.mostRounds());
    arms = positions(world.armNames());
    sources = positions(world.sourceNames());
    episode = world.start(this.rounds, RandomSource.XO_RO_SHI_RO_128_PP.create(seed));
    experiment = define(seed);
    atOnce = experiment.getInFlight();
    if (isOnRequest()) {
      experiment.setInFlight(0);
    }
    Inputs.definition(experiment);
  }

  /** Completes when the experiment has finished and its last decision is settled. */
  public CompletableFuture<?> start(SoarConfig config, Consumer<Status> progress) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    Publisher publisher = new Publisher(config);
    parts.push(publisher);
    Codec<Status> statuses = config.codec(Status.class);
    parts.push(
        Tail.start(
            config,
            List.of(config.topics().status()),
            TopicReader.EVERYTHING,
            record -> {
              if (!done.isDone() && Records.key(record).equals(experiment.getId())) {
                Status status = Records.value(record, statuses);
                latest = status;
                progress.accept(status);
                admitLateArms(status, publisher);
                if (status.getState().equals("finished") && status.getOpen() == 0) {
                  done.complete(true);
                }
              }
            }));
    if (isOnRequest()) {
      Visitors visitors =
          new Visitors(
              world,
              experiment.getId(),
              rounds,
              config,
              publisher,
              (decision, round) -> answer(decision, round, publisher));
      parts.push(visitors);
      return publisher
          .define(experiment)
          .thenCompose(sent -> CompletableFuture.anyOf(visitors.start(atOnce), done));
    }
    Gateway gateway = Gateway.start(config, publisher, Set.copyOf(world.sourceNames()), this::read);
    parts.push(gateway);
    return gateway
        .joined()
        .thenCompose(joined -> publisher.define(experiment))
        .thenCompose(sent -> done);
  }

  public long rounds() {
    return rounds;
  }

  public @Nullable Status latest() {
    return latest;
  }

  public double regret() {
    return regret.sum();
  }

  public double evenSplitRegret() {
    return evenSplitRegret.sum();
  }

  public boolean compares() {
    return world.compares();
  }

  public boolean hasContexts() {
    return world.hasContexts();
  }

  public String trueBestArm() {
    return world.armNames().stream()
        .max(Comparator.comparingDouble(arm -> world.trueValue(arms.getOrDefault(arm, 0), rounds)))
        .orElseThrow();
  }

  @Override
  public void close() {
    while (!parts.isEmpty()) {
      Utils.closeQuietly(parts.pop(), "a part of the demo");
    }
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A definition that is lost is sent at the next status.
  private void admitLateArms(Status status, Publisher publisher) {
    List<String> joined = armsAt(status.getRounds() + 1);
    if (joined.size() > status.getArms().size() + status.getArmsOmitted()) {
      publisher.define(Experiment.newBuilder(experiment).setArms(joined).build());
    }
  }

  private List<String> armsAt(long round) {
    return IntStream.range(0, world.armNames().size())
        .filter(arm -> world.hasJoined(arm, round))
        .mapToObj(world.armNames()::get)
        .toList();
  }

  /** A closed loop has no contexts, and its sensors give one reading for each decision. */
  private boolean isOnRequest() {
    return world.hasContexts() || !world.positions().isEmpty();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A reward that is lost shows as an expiry.
  private void answer(Decision decision, long round, Publisher publisher) {
    List<String> shown =
        decision.getSlate() == null
            ? List.of(decision.getArm())
            : decision.getSlate().stream().map(SlateEntry::getArm).toList();
    List<Integer> slate = shown.stream().map(arm -> arms.getOrDefault(arm, 0)).toList();
    List<Integer> inTurn =
        IntStream.range(0, slate.size())
            .mapToObj(place -> (int) ((round + place) % arms.size()))
            .toList();
    boolean listed = decision.getSlate() != null;
    regret.add(listed ? world.regret(slate, round) : world.regret(slate.get(0), round));
    evenSplitRegret.add(listed ? world.regret(inTurn, round) : world.regret(inTurn.get(0), round));
    int source = sources.getOrDefault(decision.getSource(), 0);
    for (int place = 0; place < slate.size(); place++) {
      String arm = shown.get(place);
      OptionalDouble reading =
          listed
              ? episode.read(slate.get(place), source, round, place)
              : episode.read(slate.get(place), source, round);
      reading.ifPresent(
          value ->
              publisher.reward(
                  Reward.newBuilder(Inputs.answering(decision, value)).setArm(arm).build()));
    }
  }

  private double read(Decision decision) {
    Integer arm = arms.get(decision.getArm());
    Integer source = sources.get(decision.getSource());
    if (arm == null || source == null || !decision.getExperiment().equals(experiment.getId())) {
      return Double.NaN;
    }
    long round = decision.getRound();
    if (decision.getAgainst() != null) {
      return compare(arm, arms.getOrDefault(decision.getAgainst(), 0), source, round);
    }
    regret.add(world.regret(arm, round));
    evenSplitRegret.add(world.regret((int) (round % arms.size()), round));
    double reading = episode.read(arm, source, round).orElse(Double.NaN);
    return reading == 0 && experiment.getMissingReward() != null ? Double.NaN : reading;
  }

  /** Regret here is that of the latest status's best arm, against naming the arms in turn. */
  private double compare(int arm, int against, int source, long round) {
    Status status = latest;
    int inTurn = (int) (round % arms.size());
    regret.add(
        world.regret(
            status == null || status.getBestArm() == null
                ? inTurn
                : arms.getOrDefault(status.getBestArm(), inTurn),
            round));
    evenSplitRegret.add(world.regret(inTurn, round));
    return episode.compare(arm, against, source, round).orElse(Double.NaN);
  }

  private Experiment define(long seed) {
    Experiment defined = new Experiment();
    defined.setId(world.name().replaceAll("[^\\p{L}\\p{N}_-]", "-"));
    defined.setArms(armsAt(1));
    defined.setSources(world.sourceNames());
    defined.setCosts(
        sources.entrySet().stream()
            .filter(source -> world.cost(source.getValue()) != 1)
            .collect(Collectors.toMap(Map.Entry::getKey, source -> world.cost(source.getValue()))));
    defined.setSeed(seed);
    defined.setRounds(rounds);
    // A reward that comes d rounds late is d more decisions in flight.
    defined.setInFlight(
        (int) Math.max(world.rewardDelay(), Math.min(MAX_IN_FLIGHT, 1 + rounds / TRIPS)));
    defined.setTimeout("3s");
    if (world instanceof Panel panel && panel.coverage() < SPARSE) {
      // Most decisions go unanswered and wait out their timeout, so many must wait at once.
      defined.setInFlight((int) Math.min(MAX_IN_FLIGHT, 1 + rounds / SPARSE_TRIPS));
    }
    defined.setFeedback(world.compares() ? "comparison" : null);
    defined.setPolicy(world.hasContexts() ? Strategy.CONTEXTUAL_POLICY : null);
    defined.setSlate(world.positions().isEmpty() ? null : world.positions().size());
    Scenario scenario = world.scenario();
    if (scenario != null) {
      if (scenario.timeout() != null) {
        // Only conversions are sent, so the loop moves on as the other decisions expire.
        defined.setMissingReward(0.0);
        defined.setInFlight((int) Math.min(Limits.IN_FLIGHT, scenario.timeout()));
        defined.setTimeout("1s");
      }
      defined.setFloor(scenario.floor());
      defined.setHalfLife(scenario.halfLife());
      defined.setMinReward(scenario.minReward());
      defined.setMaxReward(scenario.maxReward());
      defined.setBudget(scenario.budget());
      defined.setConfidence(scenario.confidence());
      defined.setTolerance(scenario.experimentTolerance());
      defined.setStopOnWinner(scenario.stopOnWinner());
    }
    return defined;
  }

  private static Map<String, Integer> positions(List<String> names) {
    return IntStream.range(0, names.size()).boxed().collect(Collectors.toMap(names::get, at -> at));
  }
}
