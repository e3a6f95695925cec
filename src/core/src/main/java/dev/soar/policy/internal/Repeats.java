package dev.soar.policy.internal;

import java.util.Arrays;

/**
 * One source's present run of identical readings, and how often its readings change.
 *
 * <p>There are two kinds of repeat. An <em>echo</em> is on an arm that the source has read before,
 * which a rater does by nature. On a new arm it is a <em>coincidence</em>.
 */
final class Repeats {
  /** A run is remembered on this many arms, which keeps its saved form small. */
  private static final int MAX_ARMS = 48;

  private static final int[] NONE = {};

  /** The value that the run repeats. */
  double value = Double.NaN;

  /** Whether the run fits no noiseless source: it spans arms, or a cell that has varied. */
  boolean suspect;

  long runEchoes;
  long runCoincidences;

  private int echoTrials;
  private int echoChanges;
  private int otherTrials;
  private int otherChanges;
  private int arms;

  /** Pairs of an arm's slot and the run's readings of it. */
  private int[] learned = NONE;

  /** Counts a reading that could have been a repeat of the given kind. */
  void tried(boolean echo, boolean repeated) {
    // Halving both counts now and then keeps their ratio, and keeps them from overflowing.
    int halvings = trials(echo) > 1_000_000 ? 1 : 0;
    if (echo) {
      echoTrials = (echoTrials >> halvings) + 1;
      echoChanges = (echoChanges >> halvings) + (repeated ? 0 : 1);
    } else {
      otherTrials = (otherTrials >> halvings) + 1;
      otherChanges = (otherChanges >> halvings) + (repeated ? 0 : 1);
    }
  }

  /** Whether it has only ever given one value, on one arm: it may be perfect, or frozen. */
  boolean untested() {
    return !suspect && runEchoes >= 2 && echoChanges + otherChanges == 0;
  }

  long runLength() {
    return runEchoes + runCoincidences;
  }

  double trials(boolean echo) {
    return echo ? echoTrials : otherTrials;
  }

  double changes(boolean echo) {
    return echo ? echoChanges : otherChanges;
  }

  /** Takes the run out of the rates, once it is known to be a fault. */
  void discountRun() {
    echoTrials = (int) Math.max(echoChanges, echoTrials - runEchoes);
    otherTrials = (int) Math.max(otherChanges, otherTrials - runCoincidences);
    arms = 0;
  }

  void startRun(double first) {
    value = first;
    suspect = false;
    runEchoes = 0;
    runCoincidences = 0;
    arms = 0;
  }

  /** Notes that a reading of the run went into this arm's evidence. */
  void learned(int arm) {
    int entry = 0;
    while (entry < arms && arm(entry) != arm) {
      entry++;
    }
    if (entry == MAX_ARMS) {
      return;
    }
    if (entry == arms) {
      if (2 * arms == learned.length) {
        learned = Arrays.copyOf(learned, Math.max(2, 4 * arms));
      }
      learned[2 * entry] = arm;
      learned[2 * entry + 1] = 0;
      arms++;
    }
    learned[2 * entry + 1] = Math.min(count(entry), Integer.MAX_VALUE - 1) + 1;
  }

  int arms() {
    return arms;
  }

  int arm(int entry) {
    return learned[2 * entry];
  }

  int count(int entry) {
    return learned[2 * entry + 1];
  }

  void write(ByteWriter out) {
    out.writeDouble(value);
    out.writeBoolean(suspect);
    out.writeLong(runEchoes);
    out.writeLong(runCoincidences);
    out.writeInt(echoTrials);
    out.writeInt(echoChanges);
    out.writeInt(otherTrials);
    out.writeInt(otherChanges);
    out.writeInt(arms);
    for (int index = 0; index < 2 * arms; index++) {
      out.writeInt(learned[index]);
    }
  }

  void read(ByteReader in) {
    value = in.readDouble();
    suspect = in.readBoolean();
    runEchoes = in.readLong();
    runCoincidences = in.readLong();
    echoTrials = in.readInt();
    echoChanges = in.readInt();
    otherTrials = in.readInt();
    otherChanges = in.readInt();
    arms = in.readInt();
    learned = new int[2 * arms];
    for (int index = 0; index < learned.length; index++) {
      learned[index] = in.readInt();
    }
  }
}
