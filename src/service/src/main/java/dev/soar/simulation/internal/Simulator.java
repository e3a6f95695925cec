package dev.soar.simulation.internal;

import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs simulations on several threads. The same seed gives the same result on any number. */
public final class Simulator {
  private final int threads;

  public Simulator(int threads) {
    if (threads < 1) {
      throw new IllegalArgumentException("threads must be 1 or more, but is " + threads);
    }
    this.threads = threads;
  }

  public Result run(Simulation simulation) {
    return run(simulation, () -> {});
  }

  /**
   * Plays every run, and returns when all are done.
   *
   * @param afterEachRun called once for each run, from any thread
   */
  public Result run(Simulation simulation, Runnable afterEachRun) {
    Tally tally = new Tally(simulation, simulation.definition());
    AtomicInteger next = new AtomicInteger();
    Callable<Integer> player =
        () -> {
          int played = 0;
          for (int run = next.getAndIncrement();
              run < simulation.runs() && !Thread.currentThread().isInterrupted();
              run = next.getAndIncrement()) {
            tally.play(run);
            afterEachRun.run();
            played++;
          }
          return played;
        };
    int players = Math.min(threads, simulation.runs());
    ExecutorService pool = Executors.newFixedThreadPool(players);
    try {
      for (Future<Integer> done : pool.invokeAll(Collections.nCopies(players, player))) {
        done.get();
      }
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException("a simulated run failed", failed);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the simulation was interrupted");
    } finally {
      pool.shutdownNow();
    }
    return tally.result();
  }
}
