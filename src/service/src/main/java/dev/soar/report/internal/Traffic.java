package dev.soar.report.internal;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Decisions by arm and time, in bounded memory: periods grow longer as the time span does. */
public final class Traffic {
  /** Stands for the arms that a period has no room to name. No arm has this name. */
  static final String OTHERS = "";

  private static final int MOST_PERIODS = 72;
  private static final int MOST_ARMS = 500;

  /** Each divides the next, so that periods merge exactly. Past a day they double. */
  private static final List<Long> PERIOD_SECONDS =
      List.of(
          1L, 2L, 10L, 30L, 60L, 120L, 600L, 1_800L, 3_600L, 10_800L, 21_600L, 43_200L, 86_400L);

  private NavigableMap<Long, Map<String, Double>> periods = new TreeMap<>();
  private long seconds = 1;
  private boolean sampled;

  /** A weight above 1 stands for decisions that were passed over. */
  void add(long millis, String arm, double weight) {
    sampled |= weight > 1;
    put(Math.floorDiv(millis, 1_000), arm, weight);
    while (periods.lastKey() - periods.firstKey() >= MOST_PERIODS * seconds) {
      long shorter = seconds;
      seconds = PERIOD_SECONDS.stream().filter(it -> it > shorter).findFirst().orElse(2 * shorter);
      refill(periods);
    }
  }

  Traffic copy() {
    Traffic copy = new Traffic();
    copy.seconds = seconds;
    copy.sampled = sampled;
    copy.refill(periods);
    return copy;
  }

  /** By the epoch second at which each starts. Those without traffic are missing. */
  NavigableMap<Long, Map<String, Double>> periods() {
    return Collections.unmodifiableNavigableMap(periods);
  }

  long periodSeconds() {
    return seconds;
  }

  boolean isSampled() {
    return sampled;
  }

  Map<String, Double> totals() {
    Map<String, Double> totals = new TreeMap<>();
    periods
        .values()
        .forEach(arms -> arms.forEach((arm, count) -> totals.merge(arm, count, Double::sum)));
    return totals;
  }

  private void refill(NavigableMap<Long, Map<String, Double>> from) {
    periods = new TreeMap<>();
    from.forEach((start, arms) -> arms.forEach((arm, count) -> put(start, arm, count)));
  }

  private void put(long second, String arm, double count) {
    Map<String, Double> arms =
        periods.computeIfAbsent(second - Math.floorMod(second, seconds), start -> new HashMap<>());
    arms.merge(arms.size() < MOST_ARMS || arms.containsKey(arm) ? arm : OTHERS, count, Double::sum);
  }
}
