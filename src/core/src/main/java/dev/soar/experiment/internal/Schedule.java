package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When an experiment decides, and when it stops.
 *
 * @param inFlight how many decisions the closed loop keeps open; 0 decides only on request
 * @param interval the least time between two decisions of the closed loop
 * @param stickyFor how long a unit keeps its arm
 * @param rounds the most decisions to make
 * @param budget the most to spend on sources
 */
public record Schedule(
    int inFlight,
    Duration timeout,
    Duration interval,
    Duration stickyFor,
    @Nullable Long rounds,
    @Nullable Double budget,
    boolean stopOnWinner,
    boolean paused) {

  private static final Duration LONGEST = Duration.ofDays(366);

  public static final Schedule ON_REQUEST =
      new Schedule(
          0, Duration.ofSeconds(30), Duration.ZERO, Duration.ofHours(24), null, null, false, false);

  /** A closed loop in which each reward comes before the next decision. */
  public static final Schedule ONE_AT_A_TIME =
      new Schedule(1, LONGEST, Duration.ZERO, Duration.ZERO, null, null, false, false);

  void check() {
    if (inFlight < 0 || inFlight > Limits.IN_FLIGHT) {
      throw new Refusal(
          inFlight < 0 ? Kind.INVALID : Kind.LIMIT,
          "inFlight must be between 0 and " + Limits.IN_FLIGHT + ", but is " + inFlight);
    }
    check("timeout", timeout, 1);
    check("interval", interval, 0);
    check("stickyFor", stickyFor, 0);
    if (rounds != null && rounds < 1) {
      throw new Refusal(
          Kind.INVALID, "rounds must be 1 or more, or left out for no cap, but is " + rounds);
    }
    if (budget != null && !(budget > 0 && Double.isFinite(budget))) {
      throw new Refusal(
          Kind.INVALID, "budget must be above 0, or left out for no cap, but is " + budget);
    }
  }

  private static void check(String field, Duration value, long leastMillis) {
    if (value.compareTo(Duration.ofMillis(leastMillis)) < 0 || value.compareTo(LONGEST) > 0) {
      throw new Refusal(Kind.INVALID, field + " must be between " + leastMillis + "ms and 366d");
    }
  }
}
