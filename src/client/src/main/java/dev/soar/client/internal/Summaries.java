package dev.soar.client.internal;

import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Event;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Readings;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gathers readings, and sends one summary a second for each arm and source that has any. */
public final class Summaries implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Summaries.class);
  private static final long INTERVAL_MILLIS = 1_000;

  private final Function<Reward, CompletableFuture<?>> sender;
  private final Map<Cell, Moments> waiting = new ConcurrentHashMap<>();
  private final Loop loop = new Loop("soar-summaries");

  private record Cell(String experiment, String arm, @Nullable String source) {}

  public Summaries(Function<Reward, CompletableFuture<?>> sender) {
    this.sender = sender;
    loop.start(
        () -> {
          if (loop.pause(INTERVAL_MILLIS)) {
            flush();
          }
        },
        this::flush);
  }

  public void add(String experiment, String arm, @Nullable String source, double value) {
    Event.Reward valid =
        new Event.Reward(experiment, null, arm, source, Readings.of(value), null, 0).checked();
    Moments one = new Moments();
    one.add(valid.readings().mean());
    waiting.merge(new Cell(experiment, arm, source), one, Moments::addAll);
  }

  @Override
  public void close() {
    loop.stop(() -> {});
  }

  /** A summary that Kafka never took waits for the next flush. One that it may have is let go. */
  @SuppressWarnings("FutureReturnValueIgnored") // The failure is logged.
  private void flush() {
    for (Cell cell : List.copyOf(waiting.keySet())) {
      Moments moments = waiting.remove(cell);
      if (moments == null) {
        continue;
      }
      CompletableFuture<?> sent = sender.apply(summary(cell, moments));
      if (sent.isCompletedExceptionally()) {
        waiting.merge(cell, moments, Moments::addAll);
        log.warn("Summaries for {} cannot be sent yet", cell.experiment);
        return;
      }
      sent.exceptionally(
          failure -> {
            log.warn(
                "{} results of {} may be lost: {}",
                (long) moments.count(),
                cell.experiment,
                failure.toString());
            return null;
          });
    }
  }

  private static Reward summary(Cell cell, Moments moments) {
    Reward reward = new Reward();
    reward.setExperiment(cell.experiment);
    reward.setArm(cell.arm);
    reward.setSource(cell.source);
    reward.setValue(moments.mean());
    reward.setCount((long) moments.count());
    reward.setVariance(moments.variance());
    return reward;
  }
}
