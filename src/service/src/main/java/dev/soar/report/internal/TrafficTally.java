package dev.soar.report.internal;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import java.util.Set;

/**
 * Counts each of an experiment's rounds once, from two topics that overlap. Decisions show at once,
 * but are kept for a shorter time and leave out exposures. Outcomes supply the rest, so they must
 * be added after the decisions.
 */
final class TrafficTally {
  /** A unit's later visit has one of these reasons, and may repeat a round of long ago. */
  private static final Set<String> MAY_REPEAT = Set.of("sticky", "holdout", "winner");

  private Traffic traffic = new Traffic();

  /** The start of every decision id, which is new when a deleted experiment is defined again. */
  private String incarnation = "";

  private long latestMillis = Long.MIN_VALUE;

  /** The rounds that are counted from decisions start here. */
  private long firstDecided = Long.MAX_VALUE;

  private long lastRound;

  void add(Decision decision, long millis, double weight) {
    long round = decision.getRound();
    if (!isCurrent(decision.getDecisionId(), millis) || round <= lastRound) {
      return;
    }
    if (round == 1 || !MAY_REPEAT.contains(decision.getReason())) {
      firstDecided = Math.min(firstDecided, round);
    }
    if (round >= firstDecided) {
      lastRound = round;
      traffic.add(millis, decision.getArm(), weight);
    }
  }

  void add(Outcome outcome, double weight) {
    if (outcome.getDecisionId() == null) {
      return;
    }
    long millis = outcome.getDecidedAt().toEpochMilli();
    if (isCurrent(outcome.getDecisionId(), millis)
        && (outcome.getRound() < firstDecided || "external".equals(outcome.getReason()))) {
      lastRound = Math.max(lastRound, outcome.getRound());
      traffic.add(millis, outcome.getArm(), weight);
    }
  }

  /** Rounds that a later status has not reached are those of a deleted experiment. */
  Traffic asOf(Status status) {
    boolean deleted =
        lastRound > status.getRounds() && latestMillis < status.getUpdatedAt().toEpochMilli();
    return deleted ? new Traffic() : traffic.copy();
  }

  private boolean isCurrent(String decisionId, long millis) {
    String prefix = decisionId.substring(0, decisionId.lastIndexOf('-') + 1);
    if (!prefix.equals(incarnation)) {
      if (millis < latestMillis) {
        return false;
      }
      incarnation = prefix;
      traffic = new Traffic();
      firstDecided = Long.MAX_VALUE;
      lastRound = 0;
    }
    latestMillis = Math.max(latestMillis, millis);
    return true;
  }
}
