package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;

/**
 * One source's present run of identical readings, and how often its readings change.
 *
 * <p>There are two kinds of repeat. An <em>echo</em> is on an arm that the source has read before,
 * which a rater does by nature. On a new arm it is a <em>coincidence</em>.
 */
public final class RepeatCounts {
  /** A run is remembered on this many arms, which keeps its saved form small. */
  private static final int MAX_ARMS = 48;

  private static final int[] NONE = {};

  /** Past this many trials both counts are halved, which keeps their ratio and their range. */
  private static final int MAX_TRIALS = 1_000_000;

  private double value = Double.NaN;
  private boolean suspect;
  private long runEchoes;
  private long runCoincidences;
  private int echoTrials;
  private int echoChanges;
  private int otherTrials;
  private int otherChanges;
  private int arms;

  /** Pairs of an arm's slot and the run's readings of it. */
  private int[] learned = NONE;

  /** The value that the run repeats, or NaN before any reading. */
  public double value() {
    return value;
  }

  /** Whether the run fits no noiseless source: it spans arms, or a cell that has varied. */
  public boolean isSuspect() {
    return suspect;
  }

  /** Counts one more repeat of the run's value. */
  public void extendRun(boolean echo, boolean suspicious) {
    runEchoes += echo ? 1 : 0;
    runCoincidences += echo ? 0 : 1;
    suspect |= suspicious;
  }

  /** The run's repeats of one kind. */
  public long repeats(boolean echo) {
    return echo ? runEchoes : runCoincidences;
  }

  /** Counts a reading that could have been a repeat of the given kind. */
  public void tried(boolean echo, boolean repeated) {
    int halvings = trials(echo) > MAX_TRIALS ? 1 : 0;
    if (echo) {
      echoTrials = (echoTrials >> halvings) + 1;
      echoChanges = (echoChanges >> halvings) + (repeated ? 0 : 1);
    } else {
      otherTrials = (otherTrials >> halvings) + 1;
      otherChanges = (otherChanges >> halvings) + (repeated ? 0 : 1);
    }
  }

  /** Whether it has only ever given one value, on one arm: it may be perfect, or stuck. */
  public boolean untested() {
    return !suspect && runEchoes >= 2 && echoChanges + otherChanges == 0;
  }

  public long runLength() {
    return runEchoes + runCoincidences;
  }

  public double trials(boolean echo) {
    return echo ? echoTrials : otherTrials;
  }

  public double changes(boolean echo) {
    return echo ? echoChanges : otherChanges;
  }

  /** Takes the run out of the rates, once it is known to be a fault. */
  public void discountRun() {
    echoTrials = (int) Math.max(echoChanges, echoTrials - runEchoes);
    otherTrials = (int) Math.max(otherChanges, otherTrials - runCoincidences);
    arms = 0;
  }

  public void startRun(double first) {
    value = first;
    suspect = false;
    runEchoes = 0;
    runCoincidences = 0;
    arms = 0;
  }

  /** Notes that a reading of the run went into this arm's evidence. */
  public void learned(int arm) {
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

  public int arms() {
    return arms;
  }

  public int arm(int entry) {
    return learned[2 * entry];
  }

  public int count(int entry) {
    return learned[2 * entry + 1];
  }

  /**
   * Writes its part of the source's row.
   *
   * <pre>
   * value double, suspect boolean, runEchoes long, runCoincidences long,
   * ints: echoTrials, echoChanges, otherTrials, otherChanges
   * list of (arm int, the run's readings of it int)
   * </pre>
   */
  public void write(ByteWriter out) {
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

  public void read(ByteReader in) {
    value = in.readDouble();
    suspect = in.readBoolean();
    runEchoes = in.readLong();
    runCoincidences = in.readLong();
    echoTrials = in.readInt();
    echoChanges = in.readInt();
    otherTrials = in.readInt();
    otherChanges = in.readInt();
    arms = in.readSize();
    learned = new int[2 * arms];
    for (int index = 0; index < learned.length; index++) {
      learned[index] = in.readInt();
    }
  }
}
