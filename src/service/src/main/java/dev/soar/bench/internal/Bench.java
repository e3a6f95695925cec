package dev.soar.bench.internal;

import dev.soar.http.internal.Metrics;
import dev.soar.local.internal.LocalCluster;
import dev.soar.streams.internal.FeedTopics;
import dev.soar.streams.internal.Service;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;

/** The cases of {@code soar bench}. The broker, the topologies and the load share one JVM. */
public final class Bench {
  private static final int FEW_EXPERIMENTS = 100;

  /** Room for 100,000 young experiments, which the default, half of 1 GiB, just lacks. */
  private static final long CACHE_BYTES = 640L << 20;

  private static final String PER_SECOND = "rewards/s";

  /**
   * How long to measure.
   *
   * @param window the rewards on their way at once: enough that no part of the loop waits
   * @param turn one turn of a throughput case
   * @param trips one turn of a latency case
   * @param rounds one turn of a case in process
   */
  public record Effort(
      int warmUpTurns,
      int turns,
      int window,
      Duration turn,
      int trips,
      int rounds,
      int manyExperiments) {
    public static final Effort FULL =
        new Effort(16, 9, 5_000, Duration.ofSeconds(3), 60, 1_000_000, 100_000);
    public static final Effort QUICK =
        new Effort(2, 3, 1_500, Duration.ofMillis(400), 8, 100_000, 2_000);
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

  public void run() {
    Stream.<Runnable>of(
            this::arms,
            this::fleet,
            this::changelog,
            this::exactlyOnce,
            this::feed,
            this::atLeastOnce)
        .takeWhile(next -> !stopped.getAsBoolean())
        .forEach(Runnable::run);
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
            "bytes/reward"));
  }

  private void exactlyOnce() {
    String guarantee = StreamsConfig.EXACTLY_ONCE_V2;
    try (Rig soar = rig(true, guarantee, FEW_EXPERIMENTS)) {
      try (Rig forwarder = rig(false, guarantee, FEW_EXPERIMENTS)) {
        results.accept(compare("throughput", soar, forwarder, effort.warmUpTurns));
        latency("latency", soar, forwarder);
      }
      try (Rig crowd = rig(true, guarantee, effort.manyExperiments)) {
        results.accept(compare("experiments", crowd, soar, effort.warmUpTurns / 4));
      }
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
        results.accept(compare("feed", mapped, own, effort.warmUpTurns / 4));
      } finally {
        Files.delete(file);
      }
    } catch (IOException noRoom) {
      throw new UncheckedIOException(noRoom);
    }
  }

  private Rig jsonRig(Map<String, String> more, Function<Topics, String> topic) {
    Map<String, String> settings = new HashMap<>(more);
    settings.put(SoarConfig.TOPIC_PREFIX, "bench" + rigs++ + ".");
    SoarConfig config = new SoarConfig(cluster.settingsWith(settings));
    FeedTopics.createMissing(config);
    Rig rig =
        new Rig(
            Service.start(config, new Metrics()),
            new Load(config, effort.window, topic.apply(config.topics())));
    rig.load.define(FEW_EXPERIMENTS, Math.max(1, effort.window / FEW_EXPERIMENTS));
    return rig;
  }

  private void atLeastOnce() {
    try (Rig soar = rig(true, StreamsConfig.AT_LEAST_ONCE, FEW_EXPERIMENTS);
        Rig forwarder = rig(false, StreamsConfig.AT_LEAST_ONCE, FEW_EXPERIMENTS)) {
      latency("latency-at-least-once", soar, forwarder);
    }
  }

  private Measurement compare(String name, Rig rig, Rig baseline, int warmUpTurns) {
    for (int turn = 0; turn < warmUpTurns; turn++) {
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
    SoarConfig config =
        new SoarConfig(
            cluster.settingsWith(
                Map.of(
                    SoarConfig.TOPIC_PREFIX,
                    "bench" + rigs++ + ".",
                    StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
                    guarantee,
                    SoarConfig.CACHE_BYTES,
                    String.valueOf(CACHE_BYTES))));
    AutoCloseable topology =
        soar ? Service.start(config, new Metrics()) : Forwarder.start(config, inFlight);
    Rig rig = new Rig(topology, new Load(config, effort.window));
    rig.load.define(experiments, inFlight);
    return rig;
  }
}
