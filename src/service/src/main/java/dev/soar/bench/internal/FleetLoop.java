package dev.soar.bench.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Output;
import dev.soar.experiment.internal.Status;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.MemoryRows;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.jspecify.annotations.Nullable;

/**
 * One monitor with no Kafka around it, with five probes at each site. It saves after every reading,
 * as at light load, where no commit covers two of them.
 */
final class FleetLoop implements Output {
  private static final int PROBES_AT_A_SITE = 5;

  /**
   * Each probe reads this often on average, so a site moves as far between readings in any fleet.
   */
  private static final long MILLIS_PER_PROBE = 10_000;

  private static final double MILLIS_PER_RADIAN = 600_000;

  private final boolean polled;
  private final Experiment experiment;
  private final List<String> sites;
  private final List<String> probes;
  private final ByteWriter header = new ByteWriter();
  private final ContinuousSampler noise = Workload.noise();
  private long now = 1_800_000_000_000L;
  private int nextProbe;
  private @Nullable Decision open;

  /** Probes that are not polled publish in turn. */
  FleetLoop(int siteCount, boolean polled) {
    this.polled = polled;
    var definition =
        new Workload(siteCount, siteCount * PROBES_AT_A_SITE).experiment("bench", polled ? 1 : 0);
    sites = definition.getArms();
    probes = definition.getSources();
    definition.setGoal("monitor");
    definition.setReach(
        IntStream.range(0, probes.size())
            .boxed()
            .collect(
                Collectors.toMap(probes::get, probe -> List.of(sites.get(probe % siteCount)))));
    experiment = Experiment.start(Inputs.definition(definition), 1, new MemoryRows());
  }

  /** An event is a reading, with the poll that asked for it, if any. */
  double nanosPerEvent(int events) {
    long started = System.nanoTime();
    for (int event = 0; event < events; event++) {
      now += MILLIS_PER_PROBE / probes.size();
      if (polled) {
        poll();
      } else {
        publish();
      }
      experiment.save(header);
      header.finish();
    }
    return (double) (System.nanoTime() - started) / events;
  }

  Status status() {
    return experiment.status();
  }

  @Override
  public void decided(Decision decision) {
    open = decision;
  }

  private void poll() {
    experiment.advance(now, 1, this);
    Decision decision = Objects.requireNonNull(open);
    experiment.reward(decision, read(decision.source().slot()), now, this);
  }

  private void publish() {
    int probe = nextProbe;
    nextProbe = (probe + 1) % probes.size();
    String site = sites.get(probe % sites.size());
    experiment.reward(
        new Event.Reward("bench", null, site, probes.get(probe), read(probe), null, 0), now, this);
  }

  /** Each site follows a slow cycle, and its probes are of unequal noise. */
  private Readings read(int probe) {
    int site = probe % sites.size();
    int place = probe / sites.size();
    return Readings.of(
        8
            + Math.sin(site + (double) now / MILLIS_PER_RADIAN)
            + (0.2 + 0.02 * place) * noise.sample());
  }
}
