package dev.soar.policy.internal;

import static dev.soar.policy.internal.PortableMath.log;

import java.util.Arrays;

/**
 * Quarantines a source whose run of identical readings is too long for chance, takes the run back
 * out of the evidence, and re-admits the source with its first different reading.
 *
 * <p>Chance is set by how often the other sources repeat, or this one did before, so clicks and
 * whole stars are not suspect. The last source that is believed is never quarantined.
 */
final class FreezeWatch {
  /** The log odds against a run that convict. Less catches a fault sooner, and sound raters too. */
  private static final double CONVICTION = 20;

  /** How firmly a repeat rate is held. Less lets a run argue that its own rate is higher. */
  private static final double FIRMNESS = 8;

  /** The repeats of a wild value that convict, whatever the rates. */
  private static final int WILD_REPEATS = 4;

  private FreezeWatch() {}

  /** Sees a reading before it is learned. Returns whether its source has just gone in or out. */
  static boolean observe(Knowledge knowledge, int arm, int slot, double value, boolean wild) {
    SourceEvidence source = knowledge.evidence.editSource(slot);
    Repeats repeats = source.repeats;
    boolean repeated = value == repeats.value;
    if (source.quarantined && repeated) {
      return false;
    }
    ArmEvidence seen = knowledge.evidence.arm(arm);
    int cell = seen.find(slot);
    boolean reread = cell >= 0 && seen.count(cell) > 0;
    boolean constant = reread && seen.squares(cell) == 0;
    boolean unchanged = constant ? seen.mean(cell) == value : repeated;
    if (!Double.isNaN(repeats.value)) {
      repeats.tried(reread, unchanged);
    }
    if (!repeated) {
      repeats.startRun(value);
      return readmit(source);
    }
    repeats.runEchoes += reread && unchanged ? 1 : 0;
    repeats.runCoincidences += reread && unchanged ? 0 : 1;
    repeats.suspect |= !(constant && unchanged);
    long length = repeats.runLength();
    // A long run is weighed now and then: each reading adds little to it.
    boolean due = length < 32 || length % 16 == 0;
    boolean errorCode = wild && length >= WILD_REPEATS && anyWitness(knowledge, slot);
    if (errorCode || (repeats.suspect && due && convicted(knowledge, slot))) {
      quarantine(knowledge.evidence, slot);
      retryOthers(knowledge);
      return true;
    }
    return false;
  }

  /** Ends a source's run and any quarantine, and returns whether there was one. */
  static boolean release(SourceEvidence source) {
    source.repeats.startRun(Double.NaN);
    return readmit(source);
  }

  /** Frozen sources vouch for each other, so one's conviction may settle another's case. */
  private static void retryOthers(Knowledge knowledge) {
    for (int other : knowledge.roster.sources) {
      SourceEvidence source = knowledge.evidence.source(other);
      if (source.repeats.suspect && !source.quarantined && convicted(knowledge, other)) {
        quarantine(knowledge.evidence, other);
      }
    }
  }

  private static boolean readmit(SourceEvidence source) {
    boolean wasQuarantined = source.quarantined;
    source.quarantined = false;
    return wasQuarantined;
  }

  private static boolean anyWitness(Knowledge knowledge, int slot) {
    return Arrays.stream(knowledge.roster.sources)
        .anyMatch(other -> other != slot && !knowledge.evidence.source(other).benched());
  }

  private static boolean convicted(Knowledge knowledge, int slot) {
    Repeats repeats = knowledge.evidence.source(slot).repeats;
    return surprise(changeRate(knowledge, slot, true), repeats.runEchoes)
            + surprise(changeRate(knowledge, slot, false), repeats.runCoincidences)
        > CONVICTION;
  }

  /** The lesser of the other sources' average rate of change and this one's before its run. */
  private static double changeRate(Knowledge knowledge, int slot, boolean echo) {
    double rates = 0;
    double weights = 0;
    for (int other : knowledge.roster.sources) {
      SourceEvidence witness = knowledge.evidence.source(other);
      if (other != slot && !witness.quarantined) {
        double trials = witness.repeats.trials(echo);
        double weight = trials / (trials + 4);
        rates += weight * Math.max(0, witness.repeats.changes(echo) - 0.5) / (trials + 0.5);
        weights += weight;
      }
    }
    if (weights == 0) {
      return 0;
    }
    Repeats own = knowledge.evidence.source(slot).repeats;
    double before = own.trials(echo) - (echo ? own.runEchoes : own.runCoincidences);
    double ownRate = (own.changes(echo) + 1) / (Math.max(before, own.changes(echo)) + 1);
    return Math.min(rates / weights, ownRate);
  }

  /**
   * Minus the log chance of so many repeats, where the repeat rate has a beta distribution about
   * the given one. The sum of ln((a + i) / (a p + i)) over the run is taken as an integral.
   */
  private static double surprise(double changeRate, long length) {
    if (changeRate < 1e-9 || length == 0) {
      return 0;
    }
    double all = FIRMNESS / (changeRate * (1 - changeRate));
    return sumOfLogs(all, length) - sumOfLogs(all * (1 - changeRate), length);
  }

  private static double sumOfLogs(double first, long terms) {
    double from = first - 0.5;
    return (from + terms) * log(from + terms) - from * log(from);
  }

  private static void quarantine(Evidence evidence, int slot) {
    SourceEvidence source = evidence.editSource(slot);
    Repeats repeats = source.repeats;
    for (int entry = 0; entry < repeats.arms(); entry++) {
      ArmEvidence arm = evidence.editArm(repeats.arm(entry));
      arm.merge(evidence.cellOf(arm, slot), -repeats.count(entry), repeats.value, 0);
    }
    repeats.discountRun();
    source.quarantined = true;
  }
}
