package dev.soar.client.internal;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A daemon thread that repeats one step until it is stopped, and outlasts the step's failures. */
final class Loop {
  private static final Logger log = LoggerFactory.getLogger(Loop.class);
  private static final long PAUSE_MILLIS = 500;
  private static final long STOP_MILLIS = 15_000;

  private final String name;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable Thread thread;
  private volatile String lastProblem = "";

  Loop(String name) {
    this.name = name;
  }

  void start(Runnable step, Runnable cleanUp) {
    Thread started = new Thread(() -> run(step, cleanUp), name);
    started.setDaemon(true);
    thread = started;
    started.start();
  }

  /** The last failure that it tried again after, or nothing. */
  String lastProblem() {
    return lastProblem;
  }

  boolean isStopped() {
    return stopped.getCount() == 0;
  }

  /** Within a step, repeats an action for as long as it fails in a way that may pass. */
  void retrying(Runnable action) {
    while (true) {
      try {
        action.run();
        return;
      } catch (RetriableException outage) {
        if (!pauseAfter(outage)) {
          throw new WakeupException();
        }
      }
    }
  }

  /** Asks the thread to end, and does not wait for it. */
  void requestStop() {
    stopped.countDown();
  }

  /** Waits for the thread to end, after {@code wakeUp} has cut short what it is waiting for. */
  void stop(Runnable wakeUp) {
    requestStop();
    wakeUp.run();
    Thread running = thread;
    try {
      if (running != null && running != Thread.currentThread()) {
        running.join(STOP_MILLIS);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run(Runnable step, Runnable cleanUp) {
    try {
      while (!isStopped()) {
        try {
          step.run();
        } catch (RuntimeException failure) {
          pauseAfter(failure);
        }
      }
    } finally {
      cleanUp.run();
    }
  }

  /** Returns whether to go on. */
  private boolean pauseAfter(RuntimeException failure) {
    if (!isStopped() && !failure.toString().equals(lastProblem)) {
      lastProblem = failure.toString();
      log.warn("{} will try again: {}", name, lastProblem);
    }
    return pause(PAUSE_MILLIS);
  }

  /** Sleeps unless it is stopped, and returns whether to go on. */
  boolean pause(long millis) {
    try {
      return !stopped.await(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }
}
