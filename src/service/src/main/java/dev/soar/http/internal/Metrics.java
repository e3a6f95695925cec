package dev.soar.http.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Refusal;
import dev.soar.feeds.internal.Mapped;
import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.SourceFlag;
import dev.soar.streams.internal.Observer;
import dev.soar.streams.internal.Service;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** This instance's Prometheus metrics. No label holds a name that came in a record. */
public final class Metrics implements Observer, AutoCloseable {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Counter decisions = counter("decisions", "Decisions issued").register(registry);
  private final Counter rewards =
      counter("rewards", "Readings received and learned").register(registry);
  private final Counter timeouts = counter("timeouts", "Decisions that expired").register(registry);
  private final Counter quarantines =
      counter("quarantines", "Sources put in quarantine").register(registry);
  private final Counter cacheMisses =
      counter("cache.misses", "Experiments loaded from the store").register(registry);
  private final List<Counter> rejects =
      Arrays.stream(Refusal.Kind.values())
          .map(
              cause ->
                  counter("rejects", "Inputs rejected")
                      .tag("cause", cause.label())
                      .register(registry))
          .toList();
  private final Map<String, List<Counter>> feeds = new ConcurrentHashMap<>();
  private final Timer rewardDelay =
      Timer.builder("soar.reward.delay")
          .description("Time from a decision to its reward")
          .serviceLevelObjectives(
              LongStream.of(10, 50, 250, 1_000, 5_000, 30_000, 300_000, 3_600_000)
                  .mapToObj(Duration::ofMillis)
                  .toArray(Duration[]::new))
          .register(registry);

  @Override
  public void decided() {
    decisions.increment();
  }

  @Override
  public void settled(Outcome outcome) {
    Readings readings = outcome.readings();
    Decision decision = outcome.decision();
    if (outcome.kind() == Outcome.Kind.EXPIRED) {
      timeouts.increment();
    } else if (readings != null) {
      rewards.increment((double) readings.count());
      if (decision != null) {
        rewardDelay.record(
            Math.max(0, outcome.settledAt() - decision.decidedAt()), TimeUnit.MILLISECONDS);
      }
    }
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // The list was built from the same values.
  public void rejected(Refusal.Kind cause) {
    rejects.get(cause.ordinal()).increment();
  }

  @Override
  public void quarantined(int sources) {
    quarantines.increment(sources);
  }

  @Override
  public void missedCache() {
    cacheMisses.increment();
  }

  @Override
  public void fed(String feed, Mapped result) {
    List<Counter> counters =
        feeds.computeIfAbsent(
            feed,
            name ->
                Stream.of("mapped", "left-out", "failed")
                    .map(
                        label ->
                            counter("feed.events", "What each feed has made of its records")
                                .tag("feed", name)
                                .tag("result", label)
                                .register(registry))
                    .toList());
    counters
        .get(result instanceof Mapped.Made ? 0 : result instanceof Mapped.LeftOut ? 1 : 2)
        .increment();
  }

  void watch(Service service) {
    Gauge.builder("soar.lag.records", service::lag)
        .description("Records waiting on this instance's input and inbox partitions")
        .register(registry);
    Gauge.builder("soar.ready", () -> service.whyNotReady() == null ? 1 : 0)
        .description("1 while this instance is processing")
        .register(registry);
    Gauge.builder("soar.experiments.parked", () -> service.parked().size())
        .description("Experiments on this instance that an unexpected error has stopped")
        .register(registry);
    new JvmMemoryMetrics().bindTo(registry);
  }

  void watchFlags(ToDoubleFunction<String> sourcesWith) {
    for (String flag : SourceFlag.ALL) {
      Gauge.builder("soar.sources.flagged", () -> sourcesWith.applyAsDouble(flag))
          .description("Sources that have this flag, in the experiments of all instances")
          .tag("flag", flag)
          .register(registry);
    }
  }

  String scrape() {
    return registry.scrape();
  }

  @Override
  public void close() {
    registry.close();
  }

  private static Counter.Builder counter(String name, String description) {
    return Counter.builder("soar." + name).description(description);
  }
}
