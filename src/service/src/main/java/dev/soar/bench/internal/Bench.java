package dev.soar.bench.internal;

import dev.soar.http.internal.Metrics;
import dev.soar.local.internal.LocalCluster;
import dev.soar.streams.internal.FeedTopics;
import dev.soar.streams.internal.Service;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.HdrHistogram.Histogram;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;

/** The cases of {@code soar bench}. The broker, the topologies and the load share one JVM. */
public final class Bench {
  private static final int FEW_EXPERIMENTS = 100;
  private static final int YOUNG_EXPERIMENTS = 300;
  private static final int LIGHT_LOAD_PER_SECOND = 100;

  private static final String PER_SECOND = "rewards/s";

  /**
   * How long to measure.
   *
   * @param window the rewards on their way at once: enough that no part of the loop waits
   * @param turn one turn of a throughput case
   * @param trips one turn of a latency case
   * @param rounds one turn of a case in process
   * @param visits one turn of a case with requests
   * @param lightRewards the rewards whose bytes on disk are counted
   */
  public record Effort(
      int warmUpTurns,
      int turns,
      int window,
      Duration turn,
      int trips,
      int rounds,
      int manyExperiments,
      int visits,
      int lightRewards) {
    public static final Effort FULL =
        new Effort(10, 7, 20_000, Duration.ofSeconds(3), 60, 1_000_000, 100_000, 40_000, 4_500);
    public static final Effort QUICK =
        new Effort(2, 3, 1_500, Duration.ofMillis(400), 8, 100_000, 2_000, 1_000, 600);
  }

  private final LocalCluster cluster;
  private final Effort effort;
  private final Consumer<Measurement> results;
  private final BooleanSupplier stopped;
  private int rigs;

  /** A topology and the load on it. */
  private record Rig(AutoCloseable topology, Load load) implements AutoCloseable {
    @Override
    public void close() {
      load.close();
      Utils.closeQuietly(topology, "a topology");
    }
  }

  public Bench(
      LocalCluster cluster, Effort effort, Consumer<Measurement> results, BooleanSupplier stopped) {
    this.cluster = cluster;
    this.effort = effort;
    this.results = results;
    this.stopped = stopped;
  }

  /** The names by which cases are chosen, in the order in which they run. */
  public static List<String> cases() {
    return List.copyOf(table().keySet());
  }

  public void run(Collection<String> chosen) {
    table()
        .forEach(
            (name, measure) -> {
              if (chosen.contains(name) && !stopped.getAsBoolean()) {
                measure.accept(this);
              }
            });
  }

  private static Map<String, Consumer<Bench>> table() {
    Map<String, Consumer<Bench>> cases = new LinkedHashMap<>();
    cases.put("arms", Bench::arms);
    cases.put("fleet", Bench::fleet);
    cases.put("comparisons", bench -> bench.results.accept(ComparisonLoop.measure(bench.effort)));
    cases.put("changelog", Bench::changelog);
    cases.put("changelog-disk", Bench::changelogOnDisk);
    cases.put("throughput", Bench::throughput);
    cases.put("latency", bench -> bench.latency("latency", StreamsConfig.EXACTLY_ONCE_V2));
    cases.put(
        "latency-at-least-once",
        bench -> bench.latency("latency-at-least-once", StreamsConfig.AT_LEAST_ONCE));
    cases.put("feed", Bench::feed);
    cases.put("units", bench -> bench.visits("units-decisions", "units", false));
    cases.put("contextual", bench -> bench.visits("contextual", "contextual-rewards", true));
    cases.put("experiments", Bench::experiments);
    return cases;
  }

  private void arms() {
    InProcess many = new InProcess(10_000, 5);
    InProcess few = new InProcess(100, 5);
    many.nanosPerRound(effort.rounds);
    few.nanosPerRound(effort.rounds);
    results.accept(
        Measurement.alternating(
            "arms",
            "ns/round",
            effort.turns,
            () -> many.nanosPerRound(effort.rounds),
            () -> few.nanosPerRound(effort.rounds)));
  }

  private void fleet() {
    fleet("fleet", true);
    fleet("fleet-published", false);
  }

  /** 1,000 probes at 200 sites, against 10 at 2. */
  private void fleet(String name, boolean polled) {
    int events = effort.rounds / 10;
    FleetLoop many = new FleetLoop(200, polled);
    FleetLoop few = new FleetLoop(2, polled);
    many.nanosPerEvent(2 * events);
    few.nanosPerEvent(2 * events);
    results.accept(
        Measurement.alternating(
            name,
            "ns/event",
            effort.turns,
            () -> many.nanosPerEvent(events),
            () -> few.nanosPerEvent(events)));
  }

  private void changelog() {
    int rounds = effort.rounds / 10;
    results.accept(
        new Measurement(
            "changelog",
            new InProcess(500, 15).savedBytesPerReward(rounds),
            new InProcess(5, 15).savedBytesPerReward(rounds),
            Measurement.BYTES));
  }

  /** The changelog's growth, beside that of the outcomes, before any compaction. */
  private void changelogOnDisk() {
    SoarConfig config = config(Map.of());
    try (Rig rig = new Rig(Service.start(config, new Metrics()), new Load(config, effort.window))) {
      rig.load.define(YOUNG_EXPERIMENTS, 1);
      String changelog = new StreamsSettings(config).changelogTopic();
      long before = Disk.bytesOf(config, changelog);
      rig.load.trickle(effort.lightRewards, LIGHT_LOAD_PER_SECOND);
      results.accept(
          new Measurement(
              "changelog-disk",
              (double) (Disk.bytesOf(config, changelog) - before) / effort.lightRewards,
              (double) Disk.bytesOf(config, config.topics().outcomes()) / effort.lightRewards,
              Measurement.BYTES));
    }
  }

  private void throughput() {
    try (Rig soar = rig(true, StreamsConfig.EXACTLY_ONCE_V2, FEW_EXPERIMENTS);
        Rig forwarder = rig(false, StreamsConfig.EXACTLY_ONCE_V2, FEW_EXPERIMENTS)) {
      results.accept(compare("throughput", soar, forwarder));
    }
  }

  private void experiments() {
    try (Rig few = rig(true, StreamsConfig.EXACTLY_ONCE_V2, FEW_EXPERIMENTS);
        Rig crowd = rig(true, StreamsConfig.EXACTLY_ONCE_V2, effort.manyExperiments)) {
      results.accept(compare("experiments", crowd, few));
    }
  }

  /** Decisions on request, and then their rewards, each against the closed loops' rate. */
  private void visits(String decisions, String rewards, boolean contextual) {
    SoarConfig config = config(Map.of());
    try (Rig loops = rig(true, StreamsConfig.EXACTLY_ONCE_V2, FEW_EXPERIMENTS);
        Service service = Service.start(config, new Metrics());
        Visits visits = new Visits(config, effort.window, contextual)) {
      service.running().join();
      double[][] rates = new double[3][effort.turns];
      for (int turn = -effort.warmUpTurns / 2; turn < effort.turns; turn++) {
        int kept = Math.max(0, turn);
        rates[0][kept] = loops.load.rewardsPerSecond(effort.turn);
        rates[1][kept] = visits.decisionsPerSecond(effort.visits);
        rates[2][kept] = visits.rewardsPerSecond();
      }
      results.accept(Measurement.ofMedians(decisions, "decisions/s", rates[1], rates[0]));
      results.accept(Measurement.ofMedians(rewards, PER_SECOND, rates[2], rates[0]));
    }
  }

  /** JSON rewards through a feed, against the same on our own topic. */
  private void feed() {
    String topic = "bench.readings";
    try {
      Path file =
          Files.writeString(
              Files.createTempFile("soar-feed-", ".yaml"), Load.FEED.formatted(topic));
      try (Rig mapped = jsonRig(Map.of(SoarConfig.FEEDS, file.toString()), topics -> topic);
          Rig own = jsonRig(Map.of(), Topics::rewards)) {
        results.accept(compare("feed", mapped, own));
      } finally {
        Files.delete(file);
      }
    } catch (IOException noRoom) {
      throw new UncheckedIOException(noRoom);
    }
  }

  private Rig jsonRig(Map<String, String> more, Function<Topics, String> topic) {
    SoarConfig config = config(more);
    FeedTopics.createMissing(config);
    Rig rig =
        new Rig(
            Service.start(config, new Metrics()),
            new Load(config, effort.window, topic.apply(config.topics())));
    rig.load.define(FEW_EXPERIMENTS, Math.max(1, effort.window / FEW_EXPERIMENTS));
    return rig;
  }

  private void latency(String name, String guarantee) {
    try (Rig soar = rig(true, guarantee, FEW_EXPERIMENTS);
        Rig forwarder = rig(false, guarantee, FEW_EXPERIMENTS)) {
      for (int turn = 0; turn < effort.warmUpTurns / 4; turn++) {
        soar.load.rewardsPerSecond(effort.turn);
        forwarder.load.rewardsPerSecond(effort.turn);
      }
      latency(name, soar, forwarder);
    }
  }

  private Measurement compare(String name, Rig rig, Rig baseline) {
    for (int turn = 0; turn < effort.warmUpTurns; turn++) {
      rig.load.rewardsPerSecond(effort.turn);
      baseline.load.rewardsPerSecond(effort.turn);
    }
    return Measurement.alternating(
        name,
        PER_SECOND,
        effort.turns,
        () -> rig.load.rewardsPerSecond(effort.turn),
        () -> baseline.load.rewardsPerSecond(effort.turn));
  }

  private void latency(String name, Rig soar, Rig forwarder) {
    Histogram ours = new Histogram(3);
    Histogram theirs = new Histogram(3);
    for (int turn = -1; turn < effort.turns; turn++) {
      forwarder.load.timeTrips(effort.trips, turn < 0 ? new Histogram(3) : theirs);
      soar.load.timeTrips(effort.trips, turn < 0 ? new Histogram(3) : ours);
    }
    results.accept(new Measurement(name, millis(ours, 50), millis(theirs, 50), "ms, median"));
    results.accept(new Measurement(name + "-p99", millis(ours, 99), millis(theirs, 99), "ms"));
  }

  private static double millis(Histogram micros, double percentile) {
    return (double) micros.getValueAtPercentile(percentile) / 1_000;
  }

  private Rig rig(boolean soar, String guarantee, int experiments) {
    int inFlight = Math.max(1, effort.window / experiments);
    SoarConfig config = config(Map.of(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, guarantee));
    AutoCloseable topology =
        soar ? Service.start(config, new Metrics()) : Forwarder.start(config, inFlight);
    Rig rig = new Rig(topology, new Load(config, effort.window));
    rig.load.define(experiments, inFlight);
    return rig;
  }

  /** The default settings, with topics of their own. */
  private SoarConfig config(Map<String, String> more) {
    Map<String, String> settings = new HashMap<>(more);
    settings.put(SoarConfig.TOPIC_PREFIX, "bench" + rigs++ + ".");
    return new SoarConfig(cluster.settingsWith(settings));
  }
}
