package dev.soar.bench.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Output;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.MemoryRows;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One closed loop of comparisons by five judges, with no Kafka around it. */
final class ComparisonLoop implements Output {
  private static final int JUDGES = 5;

  private final Workload workload;
  private final Experiment experiment;
  private long now = 1_800_000_000_000L;
  private @Nullable Decision open;

  ComparisonLoop(int arms) {
    workload = new Workload(arms, JUDGES);
    var definition = workload.experiment("bench", 1);
    definition.setFeedback("comparison");
    experiment = Experiment.start(Inputs.definition(definition), 1, new MemoryRows());
  }

  /**
   * A round at 1,000 arms against one at 10. Every turn starts afresh, so that it pays for the
   * refits of a young experiment.
   */
  static Measurement measure(Bench.Effort effort) {
    int rounds = effort.rounds() / 10;
    new ComparisonLoop(1_000).nanosPerRound(rounds);
    new ComparisonLoop(10).nanosPerRound(rounds);
    return Measurement.alternating(
        "comparisons",
        "ns/round",
        effort.turns(),
        () -> new ComparisonLoop(1_000).nanosPerRound(rounds),
        () -> new ComparisonLoop(10).nanosPerRound(rounds));
  }

  double nanosPerRound(int rounds) {
    long started = System.nanoTime();
    for (int round = 0; round < rounds; round++) {
      experiment.advance(now, 1, this);
      Decision decision = Objects.requireNonNull(open);
      int judge = decision.source().slot();
      boolean firstWins =
          workload.read(decision.arm().slot(), judge)
              > workload.read(Objects.requireNonNull(decision.details().against()).slot(), judge);
      experiment.reward(decision, Readings.of(firstWins ? 1 : 0), now++, this);
    }
    return (double) (System.nanoTime() - started) / rounds;
  }

  dev.soar.experiment.internal.Status status() {
    return experiment.status();
  }

  @Override
  public void decided(Decision decision) {
    open = decision;
  }
}
